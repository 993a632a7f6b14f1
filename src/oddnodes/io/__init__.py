"""Everything that turns a file, a data frame or a graph object into a `Network`.

1. `source` loads a file's bytes, and `formats` recognises its format.
2. `tables` splits it into rows of cells. `columns` finds the columns of the times and of the
   *ends*, which are the two nodes of an edge: its source and its target.
   Graph formats are parsed in `graphs`, and adjacency matrices in `matrices`.
3. Each reader returns `EdgeRecords`: the pairs as they were listed, with their weights and times.
4. `merging` turns those into edges and unobserved pairs.

`read` takes a file through these steps, and `objects` takes a Python object through them.
"""
