# Corollary 1 bounds the squared error by a multiple of n when the link probabilities, the blocks
# and the outliers stay fixed. The MSE divides that by n², so it should fall with slope -1.
# The corollary has no ridge; the default one adds a bias that does not shrink with n.
only: [network_size]

sweeps:
  network_size:
    replications: 5
    grid: {n: [500, 1000, 2000, 4000, 8000]}
    methods: [{method: exact, lambda1_scale: 2.2, lambda2_scale: 2.75, epsilon: [1e-3, 0.1]}]
    plot: {title: Error against size, x: n, y: mse, colour: epsilon, log_x: true, log_y: true, slope: -1}
