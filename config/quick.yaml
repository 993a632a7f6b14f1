# Every rule of the workflow, in a minute or two. The sizes are too small to judge the paper by.
subfolder: quick
batch: 1
style: {dpi: 80}

datasets:
  school: {studies: []}
  conover: {studies: []}
  blogs: {studies: [twitter, spam], twitter: {keep: 400, target: 20}}

school:
  grid: {lambda1: [8, 8.5], lambda2: [8, 8.5]}

convergence: {replications: 1, max_iter: 40, long_run: 40, design: &small {n: 150, p: 0.3, q: 0.05}}

sweeps:
  detection:
    replications: 1
    design: *small
    grid: {strength_scale: [caption], outlier_kind: [hub], strength: [1.0, 1.2]}
  estimation:
    replications: 1
    design: *small
    grid: {outliers: [20]}
  theoretical: {replications: 1, design: *small}
  runtime: {replications: 1, grid: {n: [300]}}
  power:
    replications: 1
    batch: 1
    design: *small
    grid: {outlier_kind: [mixed], strength: [1.6]}
    compare_to: mcgd
  stability: {task: stability, networks: [lesmis], replications: 2, methods: [test]}
  calibration: false
  refit: false

spam:
  replications: 1
  grid: {targets: [degree]}
  methods: [clustering]

links: {replications: 1, methods: [link_predictor, adamic_adar]}
