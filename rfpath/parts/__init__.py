"""Parts: what a user states about one, and the S-parameters that follow."""
