"""Rings: dense groups of nodes that otherwise have nothing in common."""
