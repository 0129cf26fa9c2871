"""The rig: parts, wiring, assemblies and measurements, and the network that each stage makes of them."""
