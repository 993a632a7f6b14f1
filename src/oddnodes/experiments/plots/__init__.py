"""Figures. Each `draw` takes result tables and returns a Matplotlib figure."""
