"""Spectral clustering, and variational block models with unobserved pairs."""
