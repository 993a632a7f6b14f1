"""Adjacency and incidence matrices, as tables or in the files of numerical software."""
