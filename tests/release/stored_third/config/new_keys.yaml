# Every key, task, method and metric that the third release added, at small sizes.
subfolder: stored
batch: 2
only: [first, borrowed, powers, hubs, merged, known, stability, forecast]
style: {dpi: 40}

datasets:
  mine:
    path: inputs/ratings.csv
    read: {nodes: inputs/people.csv, weight: rating, signed: true, time: when, directed: true}

sweeps:
  first:
    replications: 2
    design: {n: 90, p: 0.4, q: 0.05, outliers: 3}
    grid: {strength: [0.4, 0.6]}
    methods: [degree]
  borrowed:
    replications: 2
    designs_of: first
    methods: [participation, betweenness]
    plot: {x: strength, y: [auc, average_precision], colour: method}
  powers:
    <<: &mine {networks: [mine], replications: 2}
    task: spam
    design: {targets: powers, share: 0.05}
    methods: [degree]
    plot: {x: network, y: [power_below_1, power_above_1]}
  hubs:
    <<: *mine
    task: hubs
    design: {accounts: 2, links: 50, exponent: 0.5, placeholder: 0.02, leaves: 0.1, pairs: 0.1}
    methods: [degree]
    plot: {x: network, y: [power, others_flagged]}
  merged:
    <<: *mine
    task: merged
    design: {share: 0.05, min_degree: 10, kept: 0.8}
    methods: [{method: ranker, kind: merged}]
  known:
    <<: *mine
    task: known
    design: {known: 8}
    grid: {cases: [labelled, random]}
    methods: [ranker, {method: pagerank, per_link: true}]
    plot: {x: cases, y: [auc, own_auc], colour: method}
  stability:
    <<: *mine
    task: stability
    design: {spam: 3}
    methods: [degree]
    plot: {x: network, y: [top_shared, power]}
  forecast:
    <<: *mine
    task: forecast
    design: {last: 0.1, times: logged}
    methods: [{method: link_predictor, forecast: true}, recent_activity]
    plot: {x: method, y: average_precision}
