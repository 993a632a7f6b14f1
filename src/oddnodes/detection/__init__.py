"""The outlier test with a controlled false discovery rate, and its link estimate."""
