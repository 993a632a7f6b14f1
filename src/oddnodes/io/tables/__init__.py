"""Rows of cells from text, Excel or Parquet."""
