"""The `rfpath` command."""
