"""Find the nodes whose partners changed over time, and when. docs/changes.md gives the method."""
