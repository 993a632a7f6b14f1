"""`analyse`, and the object that it returns."""

import warnings
from collections.abc import Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.analysis import summary, tables
from oddnodes.analysis.findings import Findings, examine
from oddnodes.analysis.outputs import fit_record, save_results
from oddnodes.analysis.report.page import framed, render
from oddnodes.analysis.request import Given, Settings, find_node
from oddnodes.blockmodel.groups import read_groups
from oddnodes.constants import DEFAULT_FDR
from oddnodes.network.estimators import as_generator
from oddnodes.network.graph import as_network
from oddnodes.ranking.estimator import read_cases


class Analysis:
    """What `analyse` found. Print it for a summary; in a notebook it shows the report."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """One row per node, in rank order. docs/api.md describes the columns."""
        return tables.analysis_table(self._findings)

    def explain(self, node: Any) -> pd.DataFrame:
        """One row for each fact about the node, those of its reason first.

        The columns are `signal`, `observed`, `usual`, `sentence` and `deviation`, which is in
        standard deviations of comparable nodes.
        """
        return self._findings.narrator.facts(find_node(self._findings.network, node))

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the files that the command writes. This predicts links, which takes a while."""
        save_results(self._findings, Path(folder).expanduser())

    def __repr__(self) -> str:
        return summary.findings_text(self._findings)

    def _repr_html_(self) -> str:
        """The report, for a notebook. Like `save`, it predicts links the first time."""
        return framed(render(self._findings, fit_record(self._findings)))


def analyse(
    network: Any,
    groups: Any = None,
    known: Iterable[Any] | None = None,
    ordinary: Iterable[Any] | None = None,
    fdr: float = DEFAULT_FDR,
    random_state: int | np.random.Generator | None = 0,
) -> Analysis:
    """Flag the outliers of a network, rank all its nodes, and give a reason for each.

    Parameters
    ----------
    network
        Anything that `Network` accepts.
    groups
        The communities to judge nodes against, such as classes or departments: the name of a node
        attribute, one label per node, or a mapping from nodes to labels. None infers them.
    known, ordinary
        The names of at least 5 nodes of the sort that is sought, and of any known not to be. The
        other nodes are then ranked by likeness to the known ones.
    fdr
        The test's false discovery rate.
    random_state
        A seed or a NumPy generator. None draws a fresh seed.

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.planted_partition_graph(3, 60, 0.4, 0.01, seed=1)
    >>> graph.add_edges_from(("spam", node) for node in range(0, 180, 2))
    >>> analysis = analyse(graph, groups="block")
    >>> analysis.nodes.loc[0, ["node", "rank", "outlier", "kind"]].tolist()
    ['spam', np.int64(1), np.True_, 'hub']
    >>> analysis.explain("spam").set_index("signal").loc["communities", "observed"].item()
    3.0
    """
    graph, rng = as_network(network), as_generator(random_state)
    if not graph.n_nodes:
        raise ValueError("the network has no node")
    # fit.json records a seed, so a generator is turned into one.
    seed = random_state if isinstance(random_state, int | np.integer) else rng.integers(2**31)
    given = Given(graph, read_groups(groups, graph, network), read_cases(graph, known, ordinary))
    findings = examine(given, Settings(fdr=fdr, seed=int(seed)))
    assert findings.ranking is not None
    for warning in (*findings.verdict.fit_warnings, *findings.ranking.fit_warnings):
        warnings.warn(warning, stacklevel=2)
    return Analysis(findings)
