"""Design aids: which way the signal goes, what limits the uncertainty, and what a change is worth."""
