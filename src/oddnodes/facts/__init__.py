"""The facts about each node: what was observed, what is usual, and how to say so."""
