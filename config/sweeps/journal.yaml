# Figures for one column of a journal, and a heat map. Its LaTeX table is made on request:
#   snakemake results/journal/summary.tex --configfile config/sweeps/journal.yaml
only: [journal]

style: {width: 3.3, formats: [pdf, svg], rc: {axes.grid: false}}

sweeps:
  journal:
    replications: 10
    design: {n: 300, p: 0.2, q: 0.03, outliers: 10, strength_scale: text}
    grid:
      strength: [1.2, 1.6, 2.0]
      missing_rate: [0.2, 0.4]
    methods: [exact, degree_test]
    plot:
      - title: ""
        x: strength
        y: power
        colour: method
        panels: missing_rate
        x_label: Signal $\rho$
        y_label: Power $1-\beta$
        labels: {exact: GSBM, missing_rate=0.2: 20% missing, missing_rate=0.4: 40% missing}
        colours: ["#1b9e77", "#7570b3"]
        note: ""
      - name: journal_phases
        title: ""
        kind: heatmap
        x: strength
        rows: missing_rate
        y: power
        panels: method
        labels: {exact: GSBM, strength: Signal $\rho$}
