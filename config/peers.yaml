# The R packages that the paper ran, on the very graphs of the sweeps `estimation` and `runtime`.
# `make peers` runs this where R has them. Other runs use the committed tables.
only: [peers, peers_runtime]

sweeps:
  peers:
    replications: 10
    cases:
      Hubs: {outlier_kind: hub, strength: 0.2}
      Mixed membership: {outlier_kind: mixed, strength: 0.3}
    grid: {outliers: [20, 50, 100]}
    methods:
      - &gsbm {method: r_gsbm, lambda1_scale: 2.2, lambda2_scale: 2.75}
      - exact_tuned
      - {method: r_misssbm, blocks: 3}
      - {method: r_softimpute, rank: 3, penalty: 0}
      - constant

  peers_runtime:
    replications: 1
    grid: {n: [3000]}
    methods: [*gsbm]
