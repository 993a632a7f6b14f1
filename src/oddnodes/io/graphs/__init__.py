"""Formats that declare nodes and edges as such."""
