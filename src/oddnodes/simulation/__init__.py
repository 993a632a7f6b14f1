"""Random networks with known outliers, and the masks that hide pairs in them."""
