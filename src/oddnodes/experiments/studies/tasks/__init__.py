"""Each task's `prepare` makes one replicate of a problem, as a `Trial`."""
