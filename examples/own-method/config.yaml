# Three methods of one's own against the paper's. docs/own-method.md goes through this file.
only: [mine]

methods:
  svd: {python: "mine/svd.py:residual", label: SVD residual}
  spread: {python: "mine/spread.py:Spread", label: Neighbours' spread}
  busiest: {command: "python3 mine/busiest.py {edges} {nodes} {out} {share}", label: Busiest nodes}

sweeps:
  mine:
    replications: 10
    design: {n: 300, p: 0.2, q: 0.03, outliers: 10, outlier_kind: both, strength_scale: text}
    grid: {strength: [1.0, 1.3, 1.6]}
    methods: [{method: svd, rank: 3}, spread, {method: busiest, share: 0.03}, mcgd]
    compare_to: mcgd
    plot:
      - {title: "", x: strength, x_label: $\rho$, y: [auc, power], colour: method}
      - {name: paired, title: "", table: differences, x: strength, x_label: $\rho$, y: auc, colour: method}
