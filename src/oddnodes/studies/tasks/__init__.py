"""Each task makes one replicate of a problem, hands it to a method, and scores the answer."""
