"""Rows of cells from text, Excel or Parquet, and the lists of edges that they hold."""
