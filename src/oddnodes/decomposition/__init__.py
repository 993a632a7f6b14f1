"""The paper's estimator: a low-rank plus column-sparse decomposition of the adjacency matrix.

The notation is that of docs/method.md. A is the adjacency matrix, Ω marks the observed pairs, L is
the low-rank part, and S has a non-zero column for each outlier. The residual is
Y = Ω⊙(A − L − S − Sᵀ), and the objective is F = ½‖Y‖² + λ₁‖L‖* + λ₂‖S‖₂,₁ + (ε/2)(‖L‖² + ‖S‖²).
"""
