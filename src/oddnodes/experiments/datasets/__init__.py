"""The real networks that the studies use: where each comes from, and how it is read."""
