"""What surrounds a run: its lock, its record, what it prints, and the check of its tables."""
