"""Where each data set comes from, and how its files become a network."""
