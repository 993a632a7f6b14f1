"""Rows of cells from text, Excel or Parquet, and the edges that they list."""
