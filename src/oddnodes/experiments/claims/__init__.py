"""The paper's empirical claims, each with a criterion that is computed from result tables."""
