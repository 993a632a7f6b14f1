"""`OutlierTest`, the public estimator for the test."""

from typing import Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from oddnodes.blockmodel.groups import read_groups
from oddnodes.constants import DEFAULT_FDR
from oddnodes.detection.procedure import find_outliers
from oddnodes.detection.result import Detection
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.estimators import OutlierEstimator, as_generator
from oddnodes.network.graph import as_network, name_index
from oddnodes.network.inputs import pair_positions


class OutlierTest(OutlierEstimator):
    """Find the nodes that fit no community, with a controlled false discovery rate.

    Parameters
    ----------
    fdr
        The expected share of ordinary nodes among those flagged, at most. Members of rings are
        found by another search, which has no error rate.
    n_communities
        The number of communities, at most 500. None chooses it.
    random_state
        A seed or a NumPy generator. None draws a fresh seed.
    verbose
        Show progress on standard error.

    Attributes
    ----------
    nodes_
        Node names, in the order that every array over the nodes follows.
    outliers_
        The names of the flagged nodes, in that same order.
    scores_
        Log likelihood ratios, outlier against ordinary. Higher is odder. Nodes that are not
        tested, such as leaves and those of small components, have the lowest score.
    pvalues_
        The chance that an ordinary node scores as high. For a member of a ring it is only an
        index of how dense the ring is, as it ignores that many groups were searched.
    stability_
        The share of the plausible partitions under which the node would be flagged.
    kinds_
        "hub", "mixed", "scattered" or "ring" for an outlier, "" for any other node.
    rings_
        An array of names for each dense group whose members have otherwise nothing in common.
    labels_
        The nearest community of the best partition, from 0; −1 for a node with no observed edge.
        With `groups`, the groups are the first communities, in the order of their labels.
    n_communities_
        The number of its communities.
    observed_links_, expected_links_
        Nodes × communities: a node's links to each community, and what an ordinary member of
        its own community would have over the same observed pairs.
    link_model_
        The form behind `predict_proba`: "block", "degree-corrected" or "low-rank".
    fit_warnings_
        Sentences on anything that makes the result less sure.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.planted_partition_graph(3, 60, 0.4, 0.01, seed=1)
    >>> graph.add_edges_from(("spam", node) for node in range(0, 180, 7))
    >>> test = OutlierTest(fdr=0.1).fit(graph)
    >>> test.outliers_.tolist(), test.n_communities_
    (['spam'], 3)
    >>> test.predict_proba([(0, 1), (0, 100)]).round(1).tolist()
    [0.4, 0.0]
    """

    def __init__(
        self,
        fdr: float = DEFAULT_FDR,
        n_communities: int | None = None,
        random_state: int | np.random.Generator | None = 0,
        verbose: bool = False,
    ) -> None:
        self.fdr = fdr
        self.n_communities = n_communities
        self.random_state = random_state
        self.verbose = verbose

    def fit(
        self, X: Any, y: None = None, *, missing: Any = None, groups: Any = None
    ) -> "OutlierTest":
        """Test each node of `X`, which is anything that `Network` accepts. `y` is ignored.

        `groups` gives the communities, such as classes or departments, in place of inferred
        ones: the name of a node attribute, one label per node, or a mapping from nodes to labels.
        """
        rng = as_generator(self.random_state)
        network = as_network(X, missing)
        groups = read_groups(groups, network, X)
        found = find_outliers(network, rng, self.fdr, self.n_communities, self.verbose, groups)
        self._detection = found
        self.nodes_ = network.nodes
        self.outliers_ = self.nodes_[found.is_outlier]
        self.scores_ = found.scores
        self.pvalues_ = found.pvalues
        self.stability_ = found.stability
        self.kinds_ = found.kinds
        self.rings_ = [self.nodes_[ring] for ring in found.rings]
        self.labels_ = found.labels
        self.n_communities_ = found.n_communities
        self.fit_warnings_ = list(map(str, found.fit_warnings))
        return self

    @property
    def observed_links_(self) -> Ints:
        return self._fitted().link_counts[0]

    @property
    def expected_links_(self) -> Floats:
        return self._fitted().link_counts[1]

    @property
    def link_model_(self) -> str:
        return self._fitted().links.form

    def predict_proba(self, pairs: Any) -> Floats:
        """The probability of a link for each pair of node names. The first call fits them."""
        found = self._fitted()
        return found.probability(*pair_positions(pairs, name_index(found.network)).T)

    def _fitted(self) -> Detection:
        check_is_fitted(self)
        return self._detection
