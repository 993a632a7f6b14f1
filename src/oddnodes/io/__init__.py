"""Everything that turns a file, a data frame or a graph object into a `Network`.

A file goes one way: `source` (bytes and text), `formats` (which reader), `tables` (rows of cells),
`columns` (which are the ends and the times), `records` (pairs as they were given), `fold` (edges
and unobserved pairs). `read` leads files along it, and `objects` leads Python objects.
"""
