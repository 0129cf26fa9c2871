"""The edge: reading rig, Touchstone and table files into the objects that a Python user builds by hand."""
