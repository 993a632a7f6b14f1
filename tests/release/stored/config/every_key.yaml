# Every key, method, setting and metric of format 1, at small sizes.
format: 1
seed: 7
subfolder: stored
only: [designs, methods, lesmis, convergence, twitter_mine, spam_mine, links_mine]
style: {font: DejaVu Sans, font_size: 7, dpi: 40}

datasets:
  blogs: {title: blogs, mirror: "http://127.0.0.1:9", studies: []}
  mine:
    title: My network
    path: inputs/edges.csv
    read: {source: from, target: to, nodes: inputs/people.csv}
    group: team
    studies: [twitter, spam, links]
    twitter: {keep: 100, target: 3, communities: 3, hub_factor: 2, mixed_share: 0.3}

lesmis: {solver: exact, lambda1: 4, lambda2: 5, max_blocks: 4}
school:
  fit: {solver: mcgd, lambda1: 8.5, lambda2: 8}
  clusters: 10
  grid: {solvers: [exact], lambda1: [8], lambda2: [8, 9]}
twitter: {keep: 1000, target: 60, communities: 5, hub_factor: 4, mixed_share: 0.25}
convergence:
  replications: 1
  max_iter: 10
  design: {n: 60, p: 0.5, q: 0.05, outliers: 2}
  simulated: {lambda1_scale: 2, lambda2_scale: 2.5}
  lesmis: {lambda1: 4, lambda2: 5}
school_days: {fdr: 0.2, top: 10}
camps: {lambda1: 50, lambda2: 25}

spam:
  replications: 2
  design: {share: 0.05, min_degree: 5}
  grid: {targets: [degree]}
  methods: [degree]
  plot: {title: Spam, x: method, y: [average_precision, real_flagged], colour: targets}
links:
  replications: 2
  design: {held_out: 0.2}
  methods: [adamic_adar]
  plot: {title: Links, x: method, y: [auc, log_loss]}

sweeps:
  calibration: false
  designs:
    from_paper: false
    replications: 2
    design: {n: 90, outliers: 3, strength: 0.6, strength_scale: probability}
    cases:
      "=plain": {blocks: 3, p: 0.4, q: 0.05, outlier_kind: hub, missing_pattern: block}
      "007":
        block_sizes: [2, 1]
        block_matrix: [[0.4, 0.05], [0.05, 0.5]]
        degree_spread: 0.3
        degree_law: pareto
        outlier_kind: mixed
        missing_pattern: node
    grid: {missing_rate: [0.1]}
    methods: [{method: degree, sigmas: [2, 4], label: "NA"}]
    plot:
      title: Designs
      kind: line
      x: sigmas
      x_label: σ
      y: [power, fdr, fdr_paper, detected, seconds]
      colour: method
      panels: [case]
      log_x: true
      log_y: false
      mark_x: 3
      mark_y: {fdr: 0.1}
      slope: -1
  methods:
    replications: 2
    design: {n: 90, p: 0.4, q: 0.05, outliers: 3, strength: 0.6}
    methods:
      - {method: mcgd, lambda1: 7, lambda2: 9, epsilon: 0.2, tol: 1e-3, max_iter: 50}
      - {method: gsbm, lambda1_scale: 2.2, lambda2_scale: 2.75}
      - exact
      - {method: test, fdr: 0.2, communities: 3, links: true}
      - {method: oracle, fdr: 0.2}
      - {method: degree_test, fdr: 0.2}
      - clustering
      - oddball
      - {method: spectral_lof, dimensions: 4, neighbours: 10}
      - {method: soft_impute, penalty: 1, rank: 3}
      - {method: soft_impute, penalty_scale: 2, label: scaled}
      - soft_impute_tuned
      - {method: sbm, blocks: 3}
      - {method: sbm, max_blocks: 4, label: ICL}
      - adamic_adar
    plot:
      kind: box
      x: method
      y: [mse, auc, converged, p_below_0.1, p_below_0.01, p_below_0.001]
