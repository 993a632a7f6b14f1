"""Pairs as a file or a Python object lists them, and the rules that make a graph of either."""
