# The paper at full size, and the studies that go past it. README.md in this folder explains every key.
format: 1
seed: 1911

style: {font: DejaVu Sans, font_size: 8, dpi: 200}

datasets:
  lesmis: {title: Les Misérables, studies: [links]}
  school: {title: primary school, studies: [links]}
  school_day2: {title: "primary school, day 2"}
  elysee: {title: "#Élysée2017fr mentions", studies: [twitter]}
  conover: {title: US political Twitter of 2010, studies: [twitter], twitter: {communities: 2}}
  blogs: {title: US political blogs, studies: [twitter, spam, links], twitter: {communities: 2, target: 73}}  # 6% of its nodes
  french: {title: French follow graph of 2017}

lesmis: {solver: gsbm, lambda1: 4, lambda2: 5, max_blocks: 12}

school:
  fit: {solver: gsbm, lambda1: 8.5, lambda2: 8}
  clusters: 10
  grid:
    solvers: [gsbm, exact]
    lambda1: [7, 7.5, 8, 8.5, 9, 9.5, 10]
    lambda2: [6.5, 7, 7.5, 8, 8.5, 9, 9.5]

twitter: {keep: 10000, target: 600, communities: 5, hub_factor: 4, mixed_share: 0.25}

convergence:
  replications: 3
  max_iter: 100
  long_run: 4000
  design: &paper_graph {n: 1000, blocks: 3, p: 0.05, q: 0.01, outliers: 20, missing_rate: 0.2}
  # The paper does not state its constants. These, times √(median degree), behave as it describes.
  simulated: &penalties {lambda1_scale: 2.2, lambda2_scale: 2.75}
  lesmis: {lambda1: 4, lambda2: 5}

sweeps:
  detection:
    from_paper: true
    replications: 10
    design: *paper_graph
    grid:
      strength_scale: [caption, text]
      outlier_kind: [hub, mixed]
      strength: [0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0]
    methods:
      - &mcgd {method: mcgd, <<: *penalties}
      - &exact {method: exact, <<: *penalties}
      - {method: degree, sigmas: 4}
    plot:
      title: Detection of outliers
      x: strength
      x_label: ρ
      y: [power, fdr, fdr_paper]
      colour: method
      panels: [outlier_kind, strength_scale]
      mark_x: 1

  estimation:
    from_paper: true
    replications: 10
    design: *paper_graph
    cases: &strong_outliers
      Hubs: {outlier_kind: hub, strength: 0.2}
      Mixed membership: {outlier_kind: mixed, strength: 0.3}
    grid: &outlier_counts {outliers: [20, 50, 100]}
    methods:
      - *mcgd
      - *exact
      - constant
      - {method: soft_impute, rank: 3, penalty: 0, label: "Soft-impute, rank 3"}
      - {method: sbm, blocks: 3, label: "SBM, 3 blocks"}
    # figures/estimation.png is the paper's own comparison, from the table of peers.yaml.
    # The tuned methods and the stronger baselines are in large.yaml.
    plot:
      <<: &mse_boxes {kind: box, x: outliers, y: mse, colour: method, panels: case, log_y: true}
      name: estimation_ours
      title: Estimation by our own implementations (not from the paper)

  theoretical:
    from_paper: true
    replications: 10
    design: *paper_graph
    cases: *strong_outliers
    methods: [{method: mcgd, lambda1_scale: 84, lambda2_scale: 19}]

  runtime:
    from_paper: true
    replications: 2
    design: *paper_graph
    grid: {n: [3000]}
    methods: [*mcgd]

  # From here on, nothing is from the paper.
  power:
    replications: 50
    batch: 50
    design: {<<: *paper_graph, strength_scale: text}
    grid:
      outlier_kind: [hub, mixed]
      strength: [0.6, 1.0, 1.3, 1.6, 2.0]
    methods:
      - *mcgd
      - &test {method: test, fdr: 0.1, links: false}
      - {method: degree_test, fdr: 0.1}
      - {method: oracle, fdr: 0.1}
    plot:
      title: Power at a false discovery rate of 10% (not from the paper)
      x: strength
      x_label: ρ as in the text
      y: [power, fdr]
      colour: method
      panels: outlier_kind
      mark_y: {fdr: 0.1}

  calibration:
    replications: 100
    batch: 50
    design: {<<: *paper_graph, outliers: 0}
    cases:
      The paper's blocks: {}
      Unequal blocks: {block_sizes: [0.6, 0.3, 0.1]}
      Log-normal degrees: {degree_spread: 0.5}
      Pareto degrees: &pareto {degree_spread: 0.5, degree_law: pareto}
      Disassortative: {p: 0.01, q: 0.04}
      Nothing missing: {missing_rate: 0}
      40% missing: {missing_rate: 0.4}
      60% missing: {missing_rate: 0.6}
      Missing by block: {missing_rate: 0.3, missing_pattern: block}
      Missing by node: &by_node {missing_rate: 0.3, missing_pattern: node}
      Pareto degrees, 20 outliers:
        <<: [*pareto, &planted {outliers: 20, outlier_kind: mixed, strength: 2, strength_scale: text}]
      Missing by node, 20 outliers: {<<: [*by_node, *planted]}
    methods: [*test]
    plot:
      title: Calibration, against the dotted nominal levels (not from the paper)
      x: case
      y: [fdr, p_below_0.1, p_below_0.01, p_below_0.001]
      mark_y: {fdr: 0.1, p_below_0.1: 0.1, p_below_0.01: 0.01, p_below_0.001: 0.001}

  refit:
    replications: 10
    design: *paper_graph
    cases: *strong_outliers
    grid: *outlier_counts
    methods: [*exact, test]
    plot: {<<: *mse_boxes, title: Link probabilities after dropping the outliers (not from the paper)}

spam:
  replications: 5
  design: {share: 0.02, min_degree: 10}
  grid: {targets: [uniform, degree]}
  methods: [*test, {method: degree, label: Degree}, clustering, oddball, spectral_lof]
  plot: {title: Planted spam, x: method, y: [auc, average_precision], colour: targets}

links:
  replications: 5
  design: {held_out: 0.1}
  methods:
    [link_predictor, test, mcgd, soft_impute_tuned, {method: sbm, max_blocks: 12, label: "SBM, ICL"},
     adamic_adar, resource_allocation]
  plot: {title: Held-out links, x: method, y: [auc, log_loss]}

school_days: {fdr: 0.1, top: 24}  # a tenth of the school

# The authors' penalties for the blogs: 10 and 5 times √(mean degree).
camps: {lambda1: 52.30216, lambda2: 26.15108}
