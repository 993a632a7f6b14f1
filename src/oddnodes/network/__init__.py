"""`Network`, the checks on what users pass, and held-out pairs."""
