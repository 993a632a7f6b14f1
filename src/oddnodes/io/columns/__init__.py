"""What the columns of a file or a data frame hold, and which are the ends and the times."""
