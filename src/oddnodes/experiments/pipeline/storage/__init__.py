"""The files that pass between steps."""
