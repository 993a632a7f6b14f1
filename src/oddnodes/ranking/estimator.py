"""`OutlierRanker`, the public estimator for the ranking."""

import warnings
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from oddnodes.blockmodel.groups import read_groups
from oddnodes.errors import checked_count
from oddnodes.facts.sentences import Narrator
from oddnodes.facts.table import Flags, gather_facts
from oddnodes.network.arrays import Ints
from oddnodes.network.estimators import NetworkEstimator, as_generator
from oddnodes.network.graph import Network, as_network, name_index
from oddnodes.network.inputs import node_positions
from oddnodes.ranking.procedure import Ranking, rank_after_test, rank_by_likeness


class OutlierRanker(NetworkEstimator):
    """Say which nodes to look at first, having learnt from planted outliers or known cases.

    A high rank does not show that a node is an outlier, and has no error rate: some node comes
    first in any network. `OutlierTest` flags outliers at a stated false discovery rate.

    Parameters
    ----------
    random_state
        A seed or a NumPy generator. None draws a fresh seed.
    verbose
        Show progress on standard error.

    Attributes
    ----------
    nodes_
        Node names, in the order of the scores.
    scores_
        Higher is odder, and the nodes that `OutlierTest` flags come first. With known cases,
        higher is more like them.
    kind_scores_
        A column each for "hub", "scattered", "mixed" and "merged". Where the log has what they
        need, "sender", "receiver", "repetitive", "high_weight", "low_weight" and "brief" follow.
        Known cases play no part in them. After a fit with known cases they are learnt on first use.
    validation_
        For each kind, or for the known cases: the held-out AUC of "OutlierRanker" and of simple
        rivals. `nodes` counts the held-out cases, and the AUC is NaN if there were none.
    attributes_
        The node attributes that were learnt from. Check that none is the label itself.
    fit_warnings_
        Sentences on anything that makes the ranking less sure. Each is also issued as a warning.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.planted_partition_graph(8, 25, 0.5, 0.01, seed=1)
    >>> graph = nx.contracted_nodes(graph, 0, 100)
    >>> OutlierRanker().fit(graph).top(1, kind="merged")["node"].tolist()
    [0]
    """

    def __init__(
        self, random_state: int | np.random.Generator | None = 0, verbose: bool = False
    ) -> None:
        self.random_state = random_state
        self.verbose = verbose

    def fit(
        self,
        X: Any,
        y: None = None,
        *,
        missing: Any = None,
        known: Iterable[Any] | None = None,
        ordinary: Iterable[Any] | None = None,
        groups: Any = None,
    ) -> "OutlierRanker":
        """Rank the nodes of `X`, which is anything that `Network` accepts. `y` is ignored.

        `known` names at least 5 nodes of the sort that is sought, and `ordinary` any that are
        known not to be. Either may be a mapping from names to True or False. `groups` gives the
        communities, as in `OutlierTest.fit`.
        """
        rng, network = as_generator(self.random_state), as_network(X, missing)
        self._network, self._groups = network, read_groups(groups, network, X)
        self.__dict__.pop("_by_kind", None)
        if cases := read_cases(network, known, ordinary):
            facts, flags = gather_facts(network), Flags.none(network.n_nodes)
            ranking = rank_by_likeness(facts, flags, **cases, rng=rng, verbose=self.verbose)
        else:
            ranking = self._by_kind = rank_after_test(network, rng, self._groups, self.verbose)
        self._ranking = ranking
        self.nodes_ = network.nodes
        self.scores_ = ranking.scores
        self.validation_ = ranking.validation
        self.attributes_ = ranking.attributes
        self.fit_warnings_ = list(map(str, ranking.fit_warnings))
        for warning in ranking.fit_warnings:
            warnings.warn(warning, stacklevel=2)
        return self

    @property
    def kind_scores_(self) -> pd.DataFrame:
        return pd.DataFrame(self._by_kind.kind_scores, name_index(self._network))

    def top(self, k: int = 20, kind: str | None = None) -> pd.DataFrame:
        """`node`, `score`, `kind` and `reason` of the first k nodes.

        With `kind`, the nodes are ordered by that column of `kind_scores_`, and every row has
        that kind. Nodes that were given as known or ordinary are left out.
        """
        check_is_fitted(self)
        checked_count("k", k, least=0)
        ranking = self._ranking if kind is None else self._by_kind
        if kind is not None and kind not in ranking.kind_scores:
            allowed = ", ".join(ranking.kind_scores)
            raise ValueError(
                f"kind must be None or one of {allowed} for this network, got {kind!r}"
            )
        scores = ranking.scores if kind is None else ranking.kind_scores[kind]
        nodes = self._ranking.order(scores)[:k]
        return pd.DataFrame(
            {
                "node": self.nodes_[nodes],
                "score": scores[nodes],
                "kind": [kind or own for own in ranking.reasons.kinds[nodes]],
                "reason": Narrator(ranking.reasons).reasons(nodes),
            }
        )

    @cached_property
    def _by_kind(self) -> Ranking:
        """The ranking without labels. After a fit with known cases, it is learnt on first use."""
        check_is_fitted(self)
        rng = np.random.default_rng(self._ranking.seed_of_kinds)
        return rank_after_test(self._network, rng, self._groups, self.verbose)


def read_cases(network: Network, known: Any, ordinary: Any) -> dict[str, Ints]:
    """Look up the positions of the "known" and "ordinary" nodes. Empty without known cases."""
    if known is None:
        if ordinary is not None:
            raise ValueError("ordinary needs known: name the cases that are sought, too")
        return {}
    given = {"known": known, "ordinary": () if ordinary is None else ordinary}
    index = name_index(network)
    return {role: node_positions(_named(nodes), index, role) for role, nodes in given.items()}


def _named(nodes: Any) -> Any:
    """Reduce a mapping from names to True or False to its true names. Leave a list as it is."""
    is_named_mask = isinstance(nodes, pd.Series) and nodes.dtype.kind == "b"
    if is_named_mask and not isinstance(nodes.index, pd.RangeIndex):
        nodes = nodes.to_dict()
    if not isinstance(nodes, Mapping):
        return nodes
    return [name for name, value in nodes.items() if np.all(pd.notna(value)) and np.all(value)]
