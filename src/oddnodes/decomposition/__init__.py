"""The paper's estimator: a low-rank plus column-sparse decomposition of the adjacency matrix."""
