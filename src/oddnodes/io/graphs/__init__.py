"""Graph file formats, which declare their nodes and edges: GraphML, GEXF, GML, Pajek, DL, JSON."""
