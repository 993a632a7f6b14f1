"""Find the edges in a table: its header, its ends and weights, and rows that list several."""
