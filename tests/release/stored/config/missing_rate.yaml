# How much can be missing, and does it matter where?
only: [missing_rate]

sweeps:
  missing_rate:
    replications: 10
    design: {outlier_kind: mixed, strength: 2, strength_scale: text}
    grid:
      missing_pattern: [uniform, block, node]
      missing_rate: [0, 0.2, 0.4, 0.6]
    methods: [{method: exact, lambda1_scale: 2.2, lambda2_scale: 2.75}, test]
    plot: {title: Missing pairs, x: missing_rate, y: [power, fdr, mse], colour: method, panels: missing_pattern}
