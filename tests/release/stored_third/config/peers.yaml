# The R packages that the paper ran, on the very graphs of the sweeps `estimation` and `runtime`.
# `make peers` runs this where R has them. Other runs use the committed tables.
only: [peers, peers_gsbm, peers_runtime]

sweeps:
  peers:
    designs_of: estimation
    replications: 10
    methods:
      - &ours {method: gsbm, <<: &penalties {lambda1_scale: 2.2, lambda2_scale: 2.75}}
      - exact_tuned
      - {method: r_misssbm, blocks: 3}
      - {method: r_softimpute, rank: 3, penalty: 0}
      - constant

  # R's gsbm takes up to a minute a graph. This checks that our solver `gsbm` can stand for it.
  peers_gsbm:
    designs_of: estimation
    replications: 2
    batch: 2
    methods: [&theirs {method: r_gsbm, <<: *penalties}, *ours]

  peers_runtime:
    replications: 1
    grid: {n: [3000]}
    methods: [*theirs]
