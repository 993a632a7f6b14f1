# How much hangs on the two penalties? A list in a method's settings is swept.
only: [penalties]

sweeps:
  penalties:
    replications: 10
    design: {strength: 1.2, strength_scale: caption}
    methods:
      - {method: exact, lambda1_scale: [1.8, 2.2, 3], lambda2_scale: [2.25, 2.5, 2.75, 3, 3.25]}
    plot: {title: Sensitivity to the penalties, x: lambda2_scale, y: [power, fdr, mse], colour: lambda1_scale}
