"""The statistical constants. docs/outlier-test.md says how those of the test were chosen.

Those that only steer a numerical search, or bound time, memory or the length of a sentence, stand
beside their code.
"""

import numpy as np

# The nodes under test

# A biconnected component of fewer nodes is too small to learn from what is ordinary in it.
SMALLEST_COMPONENT = 30
# Mixed membership counts as ordinary if more than this share of the nodes have it.
MOST_MIXED_SHARE = 0.15
# The same limit for nodes that pick their partners at random.
MOST_RANDOM_SHARE = 0.25
# A group that the user gives must have this many tested members for its links to be learnt.
SMALLEST_GROUP = 5
# The test learns the links of at most this many communities, or of the user's largest groups.
MOST_COMMUNITIES = 500

# Blocks of outliers

# A block with this many times the links within that chance would give is a community.
COMMUNITY_COHESION = 2
# A block is an outlier block if the divergence of its profile from an outlier's is this many times
# smaller than the median block's.
OUTLIER_BLOCK_CLOSENESS = 4

# The null

# Standard deviations of the log degree, and the shares of that variance in a Pareto tail.
DEGREE_SPREADS = np.append(0, np.geomspace(0.04, 3, 36))
TAIL_SHARES = np.array([0, 0.25, 0.5, 0.75, 0.9, 1])
# Stands in for a dispersion of 0, at which the Poisson and the multinomial are limits.
NEGLIGIBLE = 1e-7
# The dispersions of the links, low-degree partners and triangles are each chosen among these.
DISPERSIONS = np.append(NEGLIGIBLE, np.geomspace(1e-3, 3, 20))
# Each gamma component is as wide as this share of the step to the next, so mixtures have no gaps.
GAMMA_COMPONENT_WIDTH = 0.4
# At most this share of the nodes have a degree far below the others', as in a faint community.
MOST_LOW_DEGREE_SHARE = 0.25
# The prior on a node's community, given its degree, is shrunk to the sizes by this many nodes.
PRIOR_MEMBERS = 20
# If pairs could link more than once, a member of high degree would have at most this many times its
# links. Without a bound, linking to all of one community would explain any links elsewhere.
MOST_SATURATION = 4
# That is allowed for only if the node's own links are under this share of its community's links.
MOST_OWN_PROFILE_SHARE = 0.15
# A member may give a second community one of these shares of its links.
SECONDARY_SHARES = (0.2, 0.4)
# The shares of the nodes that may do so.
OVERLAP_SHARES = (0, 0.02, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85)
# A share above 0 is chosen only if it raises the log likelihood by this much.
OVERLAP_EVIDENCE = 2
# A node's two communities are among this many that suit it best.
TWO_COMMUNITY_CANDIDATES = 3
# No single partner may rule a hypothesis out: the chance that it has a low degree is in this range.
LOW_DEGREE_CHANCES = (0.01, 0.99)
# Fewer links than this tell little of a second community.
FEWEST_LINKS_FOR_SECONDARY = 10

# The alternative

# An outlier picks its partners in proportion to their degree to one of these powers.
DEGREE_POWERS = np.arange(-1, 2.1, 0.25)
# Their prior is normal, and spans the two usual models: uniform (0) and preferential (1).
LOG_POWER_PRIOR = -((DEGREE_POWERS - 0.5) ** 2) / (2 * 0.6**2)
# This share of the outliers have overdispersed counts, with this correlation between two links.
OVERDISPERSED_SHARE = 0.01
OUTLIER_DISPERSION = 0.02
# An outlier's degree follows the null with this prior probability. Otherwise it is around a
# multiple of the typical degree, whose logarithm is one of these.
ORDINARY_DEGREE_PRIOR = 0.3
LOG_DEGREE_MULTIPLES = np.array([0.3, 0.6, 0.95, 1.4, 1.9, 2.5, 3.3, 4.3, 5.5, 7.0, 9.0])
# EM starts from this share of outliers, and the priors on their kinds count as this many of them.
FIRST_OUTLIER_SHARE = 0.02
PRIOR_OUTLIERS = 2

# The ensemble of partitions

# A partition is plausible if its gain in evidence falls short of the best by at most this share.
PLAUSIBLE_SHORTFALL = 0.1
# The temperature of the soft minimum that combines a node's scores under the plausible partitions.
SOFTMIN_TEMPERATURE = 5.0
# The best quarter of the partitions always count, so that one lucky search does not decide alone.
PLAUSIBLE_QUANTILE = 0.75
# The ensemble doubles until its two halves' scores of the suspects differ on average by at most
# this share, or until it has this many partitions.
SETTLED_SCORE_GAP = 0.1
MOST_PARTITIONS = 32
# The suspects are the nodes that either half flags at this false discovery rate.
SUSPECT_FDR = 0.2

# Discoveries

DEFAULT_FDR = 0.1
# No p-value counts as less than 1 / (this × the likelihood ratio). At an FDR of 0.1, that leaves
# a discovery odds of at least 1 to 2 of being an outlier.
PVALUE_GUARD = 20
# A flagged node is a hub if its degree, relative to its community's mean, is above this quantile.
HUB_QUANTILE = 0.9

# Warnings on the fit

# Most nodes should have this many links, and the network this many nodes.
FEW_LINKS, FEW_NODES = 3, 100
# Past this dispersion of the links within a community, the test has little power.
HIGH_DISPERSION = 0.2
# The flags of the two halves of the ensemble should have at least this Jaccard index.
POOR_AGREEMENT = 0.6
# At most this share of the tested nodes should be in groups that are too small to learn from.
MOST_IN_SMALL_GROUPS = 0.15
# Outliers are exceptions: a method that flags more than this share of the nodes has gone wrong.
# In a tiny network even a few nodes are a large share, so this many are always plausible.
MOST_FLAGGED_SHARE, ALWAYS_PLAUSIBLE_FLAGS = 0.15, 3

# Rings

# A dense group grows from a core of at least this many of one node's partners, and this share.
SMALLEST_CORE, CORE_SHARE = 6, 0.25
# Smaller or sparser groups are everywhere in real networks.
SMALLEST_RING = 9
RING_DENSITY = 0.67
# A ring's log likelihood ratio per member must exceed log n, the cost of searching all groups, by
# this much, since real links cluster more than the degrees alone predict.
RING_EVIDENCE = 5
# Rank each member's number of links outside the ring among all degrees, from 0 to 1. The mean rank
# must reach half the share of the nodes that are in a dense group, or this if it is less.
ORDINARY_OUTSIDE_RANK = 0.4
# The share of the members with no outside link, at most. Co-authors of one paper have more.
MOST_CONFINED = 0.08
# The same once the outliers are taken away, which leaves their leaves with no link.
MOST_CONFINED_WITHOUT_OUTLIERS = 0.25
# In the permutation tests, members may share more partners than random nodes do by at most this
# many standard deviations of the mean rank: first against nodes of similar degree, then against all
# nodes. Ranks are skewed, so that margin is kept within this range.
RING_DEVIATIONS = (3, 2)
SHARED_PARTNER_MARGINS = (0.03, 0.1)

# Facts about a node. docs/facts.md explains these.

# A node is compared with at least this many nodes of like degree.
FEWEST_PEERS = 30
# Squared residuals are capped at this quantile before they are averaged into the peers' spread.
SPREAD_QUANTILE = 0.95
# No standard deviation counts as less than this, about 10% of a ratio or 10 points of a share, so
# that a difference too small to matter is never notable, however surely it is measured.
LEAST_SPREAD = 0.1
# A reason quotes a fact if it lies this many standard deviations from the usual. The smaller
# deviation is enough for a node that is flagged, or is among this first share of the ranking.
NOTABLE_DEVIATION, SLIGHT_DEVIATION = 2.5, 1.5
TOP_RANKED_SHARE = 0.05
# A community seldom links to another if it does so at under this multiple of chance.
SELDOM_LINKED_RATIO = 0.5
# Spans of activity below this share of the longest are all equally brief.
SHORTEST_SPAN = 1e-3
# An attribute's value describes a community if its share there exceeds its share elsewhere by this.
LEAST_ATTRIBUTE_CONTRAST = 0.5
# However rare an attribute's value is among a node's peers, it has at least this variance.
LEAST_INDICATOR_VARIANCE = 0.01
# The known cases share a trait if their mean deviation is this many standard errors from zero.
TRAIT_STANDARD_ERRORS = 2

# The ranking. docs/ranking.md says how these were chosen.

# A node with fewer links cannot be told from an ordinary one.
FEWEST_RANKED_LINKS = 3
# Learning takes this many nodes with such links, or planted nodes would all get the same controls.
FEWEST_RANKED_NODES = 100
# Each round plants this share of the nodes in each way.
PLANTED_SHARE = 0.05
# A planted random node picks its targets by their degree to one of these powers.
PLANTED_POWERS = (0, 0.5, 1)
# The share of a planted mixed member's links that go to its first community lies in this range.
PLANTED_BALANCE = (0.35, 0.65)
# A merged node keeps one of these shares of the links of its two nodes.
MERGED_LINKS_KEPT = (0.5, 1.0)
# A planted node is dropped if no control is within this factor of its degree.
CALIPER = 1.25
# The scales at which a network is described: Louvain's resolution, and the embedding's dimensions.
FEATURE_SCALES = {"coarse": (1.0, 4), "fine": (4.0, 16)}
# A community may be observed this many times as well as another before links to it are thinned.
MOST_UNEVENNESS = 2
# The odds that a random node is a hub are (its degree / HUB_QUANTILE of the degrees) to this power.
HUB_SHARPNESS = 4
# The classifier cannot use degree, so it enters as prior odds, to these powers for random, mixed
# and merged nodes: spam accounts tend to have many links, and two nodes have more than one.
DEGREE_PRIOR_POWERS = (0.5, 0, 0.5)
# Learning from known cases takes this many, and each fold samples this share of the other nodes.
FEWEST_KNOWN, UNLABELLED_SHARE = 5, 0.3
# The regression's C. The penalty is strong, as there are fewer known cases than features.
LIKENESS_INVERSE_PENALTY = 0.05
# Learning from known cases uses this many folds, and a forest of this many trees, whose leaves hold
# at least this many nodes.
LIKENESS_FOLDS, LIKENESS_TREES, LIKENESS_LEAF = 10, 40, 3
# Of a text attribute with more values than this, only those of this share of the nodes are kept.
MOST_LEVELS, COMMON_LEVEL_SHARE = 20, 0.02
# A deviation is weighed by its tail under Student's t with this many degrees of freedom.
TAIL_DEGREES_OF_FREEDOM = 4
# This share of the affinity among a node's partners is spread evenly before they are split in two,
# so that a lone partner does not count as a group.
SPLIT_REGULARISATION = 0.15

# The classifier that the ranking and link prediction share

# The regression's C, which is the inverse of its ridge penalty.
REGRESSION_INVERSE_PENALTY = 0.3
# The regression sees each feature turn logarithmic at these multiples of its median.
ARCSINH_SCALES = (1 / 3, 2)
# The settings of scikit-learn's HistGradientBoostingClassifier.
BOOSTING = {
    "max_iter": 60,
    "learning_rate": 0.2,
    "l2_regularization": 10.0,
    "max_features": 0.3,
    "max_bins": 63,
}
# An AUC beats chance if it exceeds ½ by this many standard errors: a one-sided test at 1%.
AUC_MARGIN = 2.33

# The automatic penalties of GSBM. docs/method.md says how these were chosen.

# λ₁ and λ₂ in units of √degree, if degrees are even. λ₁ is a tenth above the norm of pure noise.
LAMBDA1_FACTOR, LAMBDA2_FACTOR = 2.2, 2.75
# A log score is extreme if it is this many robust standard deviations above the median.
SCORE_FENCE = 2.5
# The rank of the pilot estimate of L, and a factor that makes up for its low eigenvalues.
PILOT_RANK, PILOT_MARGIN = 12, 1.05
# The share of a hub's excess that the ridge keeps out of S: ε/(2 + ε) at the default ε.
RIDGE_LEAK = 0.1 / 2.1
# This share of the variance counts as unexplained even if the pilot fits perfectly, as on a clique.
LEAST_UNEXPLAINED = 0.1
# The pilot leaves out components with under this share of the edges of the largest.
NEGLIGIBLE_COMPONENT = 0.1
# It also leaves out the nodes that link only to hubs, if they are over this share of all.
MOST_HUB_FOLLOWERS = 0.25

# The block model, and its link probabilities

# In the search for a partition, the shape of the rates' gamma prior is chosen among these.
RATE_PRIOR_SHAPES = np.geomspace(0.03, 300, 13)
# Each rate is shrunk toward the overall density by this many edges, so that none is 0 or 0/0.
RATE_PRIOR_EDGES = 0.1
# A node's mixture of communities is shrunk toward that of its community by this many links.
MIXTURE_PRIOR_LINKS = 4.0
# A product of node weights can exceed 1, but no link gets a higher probability than this.
HIGHEST_LINK_PROBABILITY = 0.99
# On this held-out share of the pairs, a richer model must gain this many standard errors.
FORM_HELD_OUT, FORM_MARGIN = 0.1, 2.0
# Node weights count as equal if their relative spread within communities is below this.
EQUAL_WEIGHT_SPREAD = 0.05
# That relative spread is chosen among these.
WEIGHT_SPREADS = np.geomspace(0.01, 2, 20)
# The low-rank form starts from the memberships, with this share of each replaced by their mean.
STARTING_BLUR = 0.2

# Link prediction. docs/links.md says how these were chosen.

# With the share k of the edges kept, a count is scaled up as if k to this power had been kept. A
# high count is partly luck, so scaling it by k itself would overshoot.
THINNING_POWER = 0.6
# Non-edges drawn for each edge: by degree alone, and as the ends of walks of two and three steps.
DRAWS_BY_DEGREE, DRAWS_BY_TWO_STEPS, DRAWS_BY_THREE_STEPS = 2.0, 1.5, 1.0
# A bipartite graph counts as two-mode if it has this many independent cycles. In a one-mode
# network, each would have been odd about half the time. A tree has none.
BIPARTITE_CYCLES = 7
# A model must lower a simpler one's held-out loss by this many standard errors.
LINK_MODEL_MARGIN = 1.5
# An expected number of links is ignored if it would shift the log-odds by more than this.
MOST_LOG_ODDS_SHIFT = 3
# A network with fewer edges is too small to hold any out.
FEWEST_VALIDATED_EDGES = 50
# The rank of the spectral features is this multiple of the mean degree, within this range.
RANK_BY_DEGREE, LOWEST_RANK, HIGHEST_RANK = 3, 16, 96

# The forecast. Time is told by the share of all links that were made in it.

# Looking back from the end, each cut in time has this share of the links of the one after it.
EARLIER_CUT_SHARE = 0.9
# In a node's recent activity, a row counts 1/e once this share of the links was made after it.
ACTIVITY_MEMORIES = {"short": 0.005, "medium": 0.03, "long": 0.15}
# The same, in judging how many of the coming links will go to newcomers.
NEWCOMER_MEMORY = 0.1
# Below this a count of recent rows, or an age, is as good as 0.
ACTIVITY_FLOOR = 0.01
# Learning and judging each need this many new links, and as many pairs that stayed apart.
FEWEST_NEW_LINKS = 10
# The times must lower the loss by this much per link. A smaller gain could be due to the seed.
LEAST_GAIN_FROM_TIMES = 0.05
# The least slope in calibrating the plain predictor, so that its order of pairs is never reversed.
LEAST_CALIBRATION_SLOPE = 0.01

# The warning on predicted probabilities

# Predictions are set against outcomes in the bands of probability between these edges.
BAND_EDGES = np.array([0, 0.001, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 1])
# The warning is given if, in a band with at least this many held-out pairs, the predicted and the
# observed shares of links differ by more than this factor,
FEWEST_BAND_PAIRS, MISCALIBRATION_FACTOR = 100, 1.5
# and the gap is significant at this level, which is strict because there are about ten bands.
MISCALIBRATION_LEVEL = 0.001

# Changes over time. docs/changes.md says how these were chosen.

# A log is divided into this many windows, if it has as many distinct times.
N_WINDOWS = 64
# A change is looked for in stretches of these shares of the windows.
MOVE_WIDTHS = (1 / 32, 1 / 8, 1 / 2)
BURST_WIDTHS = ERRATIC_WIDTHS = (1 / 32, 1 / 8)
# The dimensions of the embedding in which each node is a point.
EMBEDDING_DIMENSIONS = 32
# A node is compared only if it has this many partners in both stretches, and so have this many
# nodes of its side.
FEWEST_PARTNERS, FEWEST_COMPARED = 3, 12
# The ridge penalty of the regression that takes out a shared change, as a share of the variance.
SHARED_CHANGE_RIDGE = 0.1
# A node of this activity has half the weight of a very active one in that regression.
HALF_WEIGHT_ACTIVITY = 5
# The shifts of the partners' centroids are taken to spread at least this much.
LEAST_DISTANCE_SPREAD = 0.02
# They also spread at least this share of the residuals' spread along their widest direction.
LEADING_SPREAD_SHARE = 0.6
# The weight of the penalty on moves in short stretches.
MULTISCALE_PENALTY = 0.5
# The burst statistics are taken to follow the Student's t that matches them at this quantile.
BURST_TAIL_QUANTILE = 0.998
# Its degrees of freedom are sought along these, from nearly normal to very heavy tails.
BURST_DEGREES_OF_FREEDOM = np.geomspace(100, 2, 50)
# Residuals are capped at this multiple of this quantile of their sizes: 2.6 standard deviations.
RESIDUAL_CAP_MULTIPLE, RESIDUAL_CAP_QUANTILE = 2.5, 0.7
# A node needs this many active stretches for a burst, or steps between stretches to be erratic.
FEWEST_STRETCHES = 4
# A change with a lower score is not listed.
LEAST_CHANGE_SCORE = 2.0
# A node's further changes need this score, since a real change leaves weak false ones around it.
LEAST_FURTHER_SCORE = 3.0
# An apparent move is listed as a burst if strangers account for this share of its squared shift,
# and as erratic if the node's score for that kind reaches this share of the move's.
EXPLAINING_SHARE = 0.5
# A reason names communities if the share of a node's partners in one of them changed by this.
LEAST_QUOTED_SHIFT = 0.2

# The changes that are planted in a log, to validate the detector

# A change is planted after one of these shares of the rows.
PLANTING_TIMES = np.array([0.3, 0.4, 0.5, 0.6, 0.7])
# A node is eligible if it has this many partners both before and after. If fewer nodes than the
# second number have that many, FEWEST_PARTNERS are enough.
ELIGIBLE_PARTNERS, FEWEST_ELIGIBLE = 8, 30
# Each kind is planted in this share of the eligible nodes, and in at least this many.
CHANGED_SHARE, FEWEST_CHANGED = 0.02, 4
# A burst goes to this many strangers. An erratic node gets new partners in each of so many periods.
BURST_STRANGERS, ERRATIC_PERIODS = 20, 10
