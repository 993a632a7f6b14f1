# An R script against the paper's method: add `with-r.yaml` after `--configfile config.yaml`.
only: [with_r]

methods:
  r_degree: {command: "Rscript mine/degree.R {edges} {missing} {nodes} {out}", label: Link rate (R)}

sweeps:
  with_r:
    designs_of: mine
    replications: 10
    methods: [mcgd, r_degree]
    compare_to: mcgd
    plot: {title: "", table: differences, x: strength, x_label: $\rho$, y: auc, colour: method}
