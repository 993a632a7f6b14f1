"""Find the nodes whose company changed over time, and when. docs/changes.md gives the method."""
