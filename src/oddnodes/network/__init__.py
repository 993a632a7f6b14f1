"""`Network` as storage: edges, unobserved pairs, interactions, sides and held-out pairs."""
