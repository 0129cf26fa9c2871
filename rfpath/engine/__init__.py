"""Routes, terms and their ledger, and the exact solver. It knows ports and S-parameters, and no more."""
