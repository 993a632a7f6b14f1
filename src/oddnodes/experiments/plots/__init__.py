"""Figures and LaTeX tables. Each function takes result tables, and computes nothing else."""
