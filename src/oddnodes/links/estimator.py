"""`LinkPredictor`, the public estimator of link probabilities."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from oddnodes.errors import checked_count
from oddnodes.links.forecast.model import Forecast, learn_forecast
from oddnodes.links.model import LearntLinks, learn_links
from oddnodes.network.arrays import Floats
from oddnodes.network.estimators import NetworkEstimator, as_generator
from oddnodes.network.graph import as_network, name_index
from oddnodes.network.inputs import pair_positions
from oddnodes.network.log import Log


class LinkPredictor(NetworkEstimator):
    """Predict links, having learnt from edges hidden in the network itself.

    Parameters
    ----------
    random_state
        A seed or a NumPy generator. None draws a fresh seed.
    verbose
        Show progress on standard error.
    forecast
        Predict the links that come next, having learnt from earlier cuts of a log with times.
        If the times do not help, the plain predictor is used, with a `UserWarning`.

    Attributes
    ----------
    nodes_
        Node names.
    validation_
        `auc`, `average_precision` and `log_loss` on held-out pairs, and the number of `edges`
        among them, with a row each for "LinkPredictor", "resource allocation" and "block model".
        The scores are NaN if the network is too small to hold pairs out of.
        With `forecast` the pairs are those after the latest cut, and the rows are "forecast",
        "plain" and "recent activity". `used` marks the one that predicts, and `horizon` is the
        time since that cut.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.ring_of_cliques(30, 6)
    >>> graph.remove_edge(2, 3)
    >>> LinkPredictor().fit(graph).top(1)[["source", "target"]].to_numpy().tolist()
    [[2, 3]]
    """

    def __init__(
        self,
        random_state: int | np.random.Generator | None = 0,
        verbose: bool = False,
        forecast: bool = False,
    ) -> None:
        self.random_state = random_state
        self.verbose = verbose
        self.forecast = forecast

    def fit(self, X: Any, y: None = None, *, missing: Any = None) -> "LinkPredictor":
        """Learn from `X`, which is anything that `Network` accepts. `y` is ignored."""
        rng = as_generator(self.random_state)
        network = as_network(X, missing)
        if self.forecast not in (True, False):
            raise ValueError(f"forecast must be True or False, got {self.forecast!r}")
        self._links: LearntLinks | Forecast
        if self.forecast:
            self._links = learn_forecast(Log(network), rng, self.verbose)
            if self._links.caveat:
                warnings.warn(self._links.caveat, UserWarning, stacklevel=2)
        else:
            self._links = learn_links(network, rng, self.verbose)
        self._index = name_index(network)
        self.nodes_ = network.nodes
        self.validation_ = self._links.validation
        return self

    def predict_proba(self, pairs: Any) -> Floats:
        """Return the link probability of each pair of node names, given the rest of the network.

        An observed pair, edge or not, is judged as if it were unobserved. A node with itself
        gets 0, and so do two nodes of one side of a two-mode network.

        With `forecast` it is the probability that the pair is linked within the horizon: 1 for
        an edge, and 0 for a node that the log has not seen.
        """
        check_is_fitted(self)
        return self._links.probability(*pair_positions(pairs, self._index).T)

    def top(self, k: int) -> pd.DataFrame:
        """Return `source`, `target` and `probability` for the k likeliest links, or all if fewer.

        They are unobserved pairs if the network has any, and otherwise pairs without an edge.
        With `forecast` they are always the latter, and in a directed log the likelier sender is
        the `source`.
        """
        check_is_fitted(self)
        pairs, probabilities = self._links.top(checked_count("k", k, least=0))
        sources, targets = self.nodes_[pairs.T]
        return pd.DataFrame({"source": sources, "target": targets, "probability": probabilities})
