"""One analysis of a network: the fits, the facts about each node, the files and the report."""
