# The slower studies, most of them on real networks. `make large` runs this.
only:
  [baselines, not_at_random, structures, stability, stability_lesmis, rings, labels, removal, bands, refit_links,
   hubs, hubs_halfway, preferential_spam,
   forecast, spam_french, spam_eu_core, spam_otc, spam_simulated_two_mode, twitter_french,
   ranking_merged, ranking_spam, ranking_paper, ranking_mixed, ranking_known,
   ranking_chance, ranking_stability, ranking_behaviour, ranking_spam_in_logs, ranking_merged_in_logs,
   changes, changes_simulated, changes_burst, changes_shared, changes_football, changes_senate]

datasets:
  conover: {studies: [twitter, links]}
  french: {studies: [twitter, spam, links]}  # docs/data.md says where its files come from
  eu_core: {title: email-Eu-core, studies: [spam]}
  otc: {title: Bitcoin OTC, studies: [spam]}
  simulated_two_mode: {title: a simulated two-mode graph, studies: [spam]}

sweeps:
  # The scorecard shows the committed table.
  baselines:
    replications: 10
    designs_of: estimation
    methods:
      - {method: exact, lambda1_scale: 2.2, lambda2_scale: 2.75}
      - exact_tuned
      - constant
      - {method: soft_impute, penalty_scale: 2.2, label: Soft-impute at λ₁}
      - soft_impute_tuned
      - {method: sbm, blocks: 3, label: "SBM, 3 blocks"}
      - {method: sbm, max_blocks: 6, label: "SBM, ICL"}
    plot: {title: Stronger baselines (not from the paper), kind: box, x: outliers, y: mse, colour: method, panels: case, log_y: true}

  # The paper assumes that whether a pair is hidden does not depend on its edge.
  not_at_random:
    replications: 20
    design: {outlier_kind: both, strength: 3, strength_scale: text, missing_rate: 0.3, missing_bias: 3}
    grid: {missing_pattern: [uniform, edge, degree, outlier, star, snowball]}
    methods: [{method: mcgd, lambda1_scale: 2.2, lambda2_scale: 2.75}, test]
    compare_to: mcgd
    plot: {title: Pairs missing not at random (not from the paper), x: missing_pattern, y: [power, fdr, auc, mse], colour: method}

  structures:
    replications: 50
    design: {n: 2000, outliers: 0, missing_rate: 0}
    cases:
      Watts-Strogatz: {model: small_world}
      Geometric: {model: geometric}
      LFR: {model: lfr, mixing: 0.2}
      200 blocks: {n: 3000, blocks: 200, p: 0.7, q: 0.001}
      Overlapping communities: {model: overlapping, blocks: 12, p: 0.1, q: 0.002, mixing: 0.3}
      Two-mode: {model: two_mode, n: 1500, p: 0.1}
    methods: [&test {method: test, fdr: 0.1, links: false}]
    plot: {title: Other structures without outliers (not from the paper), x: case, y: [fdr, detected], mark_y: {fdr: 0.1}}

  stability:
    task: stability
    networks:
      [school, blogs, conover, french, eu_core, otc, amazon, tolokers, enron, football, polbooks,
       usair, ns, yeast, celegans, power_grid, router, ecoli]
    design: {spam: 25}
    replications: 3
    batch: 3
    methods: [*test]
    plot:
      title: The same flags with another seed and order, with 25 spam accounts added (not from the paper)
      x: network
      y: [jaccard, power, detected]
      mark_y: {jaccard: 0.8}

  stability_lesmis: {task: stability, networks: [lesmis], replications: 10, methods: [*test]}

  hubs:
    task: hubs
    networks: &hosts [eu_core, blogs, yeast, otc, french]
    replications: 2
    batch: 2
    cases:
      Nothing added: {accounts: 0}
      Spam: {}
      Spam with leaves: {leaves: 0.5}
      Spam beside pairs: {pairs: 1}
      Placeholder: {accounts: 0, placeholder: 0.04}
    methods: [*test]
    plot: {title: One false hub (not from the paper), x: network, y: [power, others_flagged], colour: case}

  hubs_halfway:
    task: hubs
    networks: [french]
    replications: 1
    batch: 1
    design: {accounts: 10, links: 300, exponent: 0.5}
    methods: [*test]

  preferential_spam:
    task: spam
    networks: *hosts
    replications: 3
    batch: 3
    design: {targets: powers}
    methods: [*test]
    plot:
      title: Spam whose targets go by degree to a power from 0 to 1.5 (not from the paper)
      x: network
      y: [power_below_1, power_above_1, real_flagged]
      mark_y: {power_below_1: 0.9}

  rings:
    task: rings
    networks: [blogs, yeast, otc, eu_core, conover]
    replications: 5
    batch: 5
    grid: {density: [0.8, 1]}
    methods: [*test, core]
    plot:
      title: Rings of 10, 20, 40 and 70 (not from the paper)
      x: network
      y: [power, precision, average_precision]
      colour: method
      mark_y: {power: 0.9, precision: 0.8}

  labels:
    task: labels
    networks: [amazon, tolokers, otc, polbooks, football]
    replications: 1
    batch: 1
    methods: [*test, {method: degree, label: Degree}, clustering, core, oddball, spectral_lof]
    plot: {title: Labelled outliers (not from the paper), x: network, y: auc, colour: method, mark_y: {auc: 0.5}}

  removal:
    task: removal
    networks:
      [usair, ns, pb, yeast, celegans, power_grid, router, ecoli,
       lesmis, school, conover, french]  # pb is the blogs
    replications: 5
    batch: 5
    methods:
      [link_predictor, test, mcgd, soft_impute_tuned, {method: sbm, max_blocks: 12, label: "SBM, ICL"},
       adamic_adar, resource_allocation]
    plot:
      title: A tenth of the edges removed (not from the paper)
      x: network
      y: [auc, average_precision, top_precision]
      colour: method

  forecast:
    task: forecast
    networks: [otc, alpha, messages, wikipedia, conover_mentions]
    replications: 3
    batch: 3
    grid: {times: [logged, shuffled]}
    methods:
      [{method: link_predictor, forecast: true, label: Forecast},
       {method: link_predictor, label: Plain}, recent_activity]
    plot:
      title: The last tenth of the links (not from the paper)
      x: network
      y: [average_precision, top_precision]
      colour: method
      panels: times

  changes:
    task: changes
    networks: [school_contacts, enron184, messages]
    replications: 5
    batch: 5
    methods: &over_time
      [change_detector, volume_change, partner_cosine, scan_statistic, unfolded_embedding, gsbm_by_window]
    plot: {title: Names swapped in real logs (not from the paper), x: network, y: [auc, average_precision], colour: method}

  changes_football:
    task: events
    networks: [college_football]
    design: {within: 47520000}  # 550 days
    replications: 1
    methods: *over_time

  changes_senate:
    task: events
    networks: [senate]
    design: {within: 30}  # roll calls
    replications: 1
    methods: *over_time

  # A burst of strength 0.03 reaches 20 of the 667 inliers of the other blocks, on average.
  changes_simulated:
    replications: 3
    batch: 3
    design: {periods: 10}
    cases:
      moved: {outlier_kind: moved}
      erratic: {outlier_kind: erratic}
    grid: {strength: [0.25, 0.5, 1]}
    methods: &quick_over_time [change_detector, volume_change, partner_cosine, scan_statistic, unfolded_embedding]
    plot: {title: Changes in the paper's graph over ten periods (not from the paper), x: strength, y: auc, colour: method, panels: case}

  changes_burst:
    replications: 3
    batch: 3
    design: {periods: 10, outlier_kind: burst}
    grid: {strength: [0.015, 0.03, 0.06]}
    methods: *quick_over_time
    plot: {title: Bursts in the paper's graph over ten periods (not from the paper), x: strength, y: auc, colour: method}

  changes_shared:
    replications: 5
    batch: 5
    design: {model: "oddnodes.experiments.tasks.changes:log_with_shared_change", missing_rate: 0}
    grid: {shared: [nothing, shuffled, seasons, growth, regrouping, merger]}
    methods: [change_detector]

  bands:
    task: bands
    networks: [usair, ns, yeast, celegans, ecoli, school, blogs]
    replications: 5
    methods: [link_predictor]

  refit_links:
    designs_of: estimation
    methods: [link_predictor]

  ranking_merged:
    task: merged
    networks: &ranked [eu_core, blogs, yeast]
    replications: 5
    batch: 5
    grid: {kept: [1, 0.5]}
    methods: [{method: ranker, kind: merged}, clustering, participation, betweenness]
    plot: {title: Merged nodes (not from the paper), x: network, y: [auc, average_precision], colour: method, panels: kept}

  ranking_spam:
    task: spam
    networks: [eu_core, blogs, otc]
    replications: 5
    grid: {targets: [uniform, degree]}
    methods: [ranker, *test]
    plot: {title: Planted spam (not from the paper), x: network, y: average_precision, colour: method, panels: targets}

  ranking_behaviour:
    task: labels
    networks: [otc, alpha, wikipedia, ethereum]
    replications: 3
    batch: 3
    grid: {interactions: [false, true]}
    methods: [ranker]
    plot:
      title: Labelled fraud, with no label given (not from the paper)
      x: network
      y: auc
      colour: interactions
      mark_y: {auc: 0.5}

  ranking_spam_in_logs:
    task: spam
    networks: [otc, messages]
    replications: 3
    batch: 3
    grid: {targets: [uniform, degree], interactions: [false, true]}
    methods: [ranker]

  ranking_merged_in_logs:
    task: merged
    networks: [otc, messages]
    replications: 3
    batch: 3
    grid: {interactions: [false, true]}
    methods: [ranker]

  ranking_paper:
    replications: 5
    batch: 5
    design: {strength_scale: text}
    grid: {outlier_kind: [hub, mixed], strength: [1.3, 2.0]}
    methods: [ranker, *test]
    plot:
      title: Ranking simulated hubs and mixed members (not from the paper)
      x: outlier_kind
      y: average_precision
      colour: method
      panels: strength

  ranking_mixed:
    task: labels
    networks: [polbooks, football, french]
    replications: 5
    batch: 5
    methods: [{method: ranker, kind: mixed}, participation]
    plot: {title: Labelled mixed members (not from the paper), x: network, y: auc, colour: method, mark_y: {auc: 0.5}}

  ranking_known:
    task: known
    networks: &fraud [otc, alpha, ethereum, wikipedia, tolokers]
    replications: 5
    batch: 5
    methods: [ranker, pagerank, {method: pagerank, per_link: true, label: PageRank / degree}]
    plot: {title: Given 20 known cases (not from the paper), x: network, y: auc, colour: method, mark_y: {auc: 0.5}}

  ranking_chance:
    task: known
    networks: *fraud
    replications: 5
    batch: 5
    design: {cases: random}
    methods: [ranker]

  ranking_stability: {task: stability, networks: *ranked, replications: 5, batch: 5, methods: [ranker]}
