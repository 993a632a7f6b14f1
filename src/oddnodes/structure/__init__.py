"""General graph algorithms, which the estimators share and which depend on none of them."""
