"""Soft-impute matrix completion, the baseline that knows nothing of outliers."""
