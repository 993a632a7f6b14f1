"""The outlier test from end to end."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from oddnodes.blockmodel.groups import Groups, place_by_links
from oddnodes.constants import DEFAULT_FDR, HUB_QUANTILE, MOST_COMMUNITIES, SMALLEST_GROUP
from oddnodes.detection.components import Component, extend_labels, tested_components
from oddnodes.detection.diagnostics import fit_warnings, small_group_warnings
from oddnodes.detection.ensemble import Ensemble, fit_ensemble, fit_groups
from oddnodes.detection.likelihood.em import PartitionFit
from oddnodes.detection.result import Detection
from oddnodes.detection.rings import Ring, confirmed_rings, find_rings, ring_links
from oddnodes.detection.significance import SMALLEST_PVALUE, check_fdr, discoveries, guarded_pvalues
from oddnodes.errors import checked_count, too_many_outliers
from oddnodes.network.arrays import Bools, Ints, renumbered
from oddnodes.network.graph import Network
from oddnodes.network.sides import sides_of
from oddnodes.structure.reproducibility import single_threaded

_MODEL_LACKS_STRUCTURE = "More likely the network has a structure that the model lacks."


@single_threaded()
def find_outliers(
    network: Network,
    rng: np.random.Generator,
    fdr: float = DEFAULT_FDR,
    n_communities: int | None = None,
    verbose: bool = False,
    groups: Groups | None = None,
) -> Detection:
    """Flag nodes at a false discovery rate of `fdr`. docs/outlier-test.md gives the method."""
    check_fdr(fdr)
    _check_communities(n_communities, network.n_nodes)
    if groups is not None and n_communities is not None:
        raise ValueError("groups already gives the communities, so leave out their number")
    size, sides = network.n_nodes, sides_of(network)

    # Every component starts from the same seed, so that none changes the scores of another.
    seed, link_seed = rng.integers(2**63, size=2).tolist()
    scores, pvalues, stability = np.zeros(size), np.ones(size), np.zeros(size)
    labels, kinds = np.full(size, -1), np.full(size, "", dtype="U9")
    fits, rings = list[tuple[Component, Ensemble]](), list[Ring]()
    in_small_group = np.zeros(size, dtype=bool)
    with tqdm(desc="Testing nodes", unit=" partitions", disable=not verbose) as progress:
        for component in tested_components(network, sides, as_one=n_communities is not None):
            nodes = component.nodes
            fit = partial(fit_ensemble, n_communities=n_communities, on_partition=progress.update)
            if groups is not None:
                given = _large_groups(groups.codes[nodes])
                in_small_group[nodes] = given != groups.codes[nodes]
                if (given >= 0).any():
                    placed = place_by_links(component.network.adjacency, given)
                    fit = partial(fit_groups, groups=np.where(placed < 0, given.max(), placed))
            found, component, ensemble = _fit_without_rings(component, seed, fit)
            rings += [Ring(np.sort(nodes[ring.members]), ring.score) for ring in found]
            fits.append((component, ensemble))
            scores[nodes] = ensemble.scores
            pvalues[nodes] = ensemble.pvalues(scores[None, nodes])[0]
            labels[nodes] = labels.max() + 1 + ensemble.best.labels

    tested, in_ring = labels >= 0, np.zeros(size, dtype=bool)
    for members, score in rings:
        scores[members], in_ring[members] = np.maximum(scores[members], score), True
        pvalues[members] = np.minimum(pvalues[members], max(np.exp(-score), SMALLEST_PVALUE))
    # Rings have no error rate, so their members must not loosen the threshold for the others.
    controlled, discovered = tested & ~in_ring, np.zeros(size, dtype=bool)
    if fits:
        discovered[controlled] = discoveries(scores[controlled], pvalues[controlled], fdr)
        scores[~tested] = scores[tested].min()
    flagged = discovered | in_ring
    # The p-value at which Benjamini-Hochberg would flag each node, given the other discoveries.
    cutoffs = fdr * (discovered.sum() + ~discovered) / max(controlled.sum(), 1)
    for component, ensemble in fits:
        nodes, rows = component.nodes, ensemble.by_partition
        is_flagged = guarded_pvalues(rows, ensemble.pvalues(rows)) <= cutoffs[nodes]
        stability[nodes] = is_flagged.mean(axis=0)
        kinds[nodes] = _outlier_kinds(component.network, ensemble.best, flagged[nodes])
    stability[in_ring], kinds[in_ring] = 1, "ring"

    labels = extend_labels(network, labels, sides, n_communities is None, rng)
    if groups is not None:
        labels = labels_by_group(network, groups, labels, sides)
    ensembles, n_linked = [ensemble for _, ensemble in fits], np.count_nonzero(network.degrees)
    return Detection(
        network,
        sides,
        scores,
        pvalues,
        flagged,
        tested,
        stability,
        labels,
        kinds,
        [ring.members for ring in rings],
        [
            *fit_warnings(network, ensembles, fdr, n_communities, groups is not None),
            *small_group_warnings(in_small_group[tested]),
            *too_many_outliers(int(flagged.sum()), int(n_linked), _MODEL_LACKS_STRUCTURE),
        ],
        len(ensembles[0].by_partition) if fits else 0,
        link_seed,
        _link_blocks(labels, fits),
    )


def _fit_without_rings(
    component: Component, seed: int, fit: Callable[..., Ensemble]
) -> tuple[list[Ring], Component, Ensemble]:
    """Return the rings, the component with their links hidden, and the ensemble fitted to that.

    Each ring is checked again without the clearest outliers. If one fails, its links are restored
    and the fit is repeated.
    """
    rings = find_rings(component, np.random.default_rng(seed))
    while True:
        rest = component.hiding(ring_links(component.network, rings)) if rings else component
        ensemble = fit(rest, rng=np.random.default_rng(seed))
        # The posterior odds of being an outlier exceed 1, even at prior odds of 1 in n.
        sure = ensemble.scores > np.log(len(rest.nodes))
        confirmed = confirmed_rings(component, rings, sure, np.random.default_rng(seed))
        if len(confirmed) == len(rings):
            return rings, rest, ensemble
        rings = confirmed


def _link_blocks(labels: Ints, fits: list[tuple[Component, Ensemble]]) -> Ints:
    """The blocks of the link estimate: the communities, and further ones for the untested nodes.

    A leaf has the community of its one partner, but its links are unlike that partner's. So it
    keeps the block in which the search for a partition put it.
    """
    blocks, linked = labels.copy(), labels >= 0
    for component, ensemble in fits:
        if ensemble.whole_labels is not None:
            untested = ~component.tested & linked[component.whole_nodes]
            first_free = blocks.max() + 1
            blocks[component.whole_nodes[untested]] = first_free + ensemble.whole_labels[untested]
    blocks[linked] = renumbered(blocks[linked])
    return blocks


def _large_groups(codes: Ints) -> Ints:
    """The same group codes, with −1 for the members of groups too small to model."""
    sizes = np.bincount(codes[codes >= 0])
    largest = np.argsort(-sizes, kind="stable")[:MOST_COMMUNITIES]
    return np.where(np.isin(codes, largest[sizes[largest] >= SMALLEST_GROUP]), codes, -1)


def labels_by_group(network: Network, groups: Groups, inferred: Ints, sides: Ints | None) -> Ints:
    """Label the nodes by group and side. Those that no group reaches keep an inferred community."""
    placed = place_by_links(network.adjacency, groups.codes)
    keys = np.where(placed >= 0, placed, len(groups.values) + inferred)
    if sides is not None:
        keys = 2 * keys + sides
    labels, linked = np.full(network.n_nodes, -1), network.degrees > 0
    labels[linked] = renumbered(keys[linked])
    return labels


def _outlier_kinds(network: Network, best: PartitionFit, flagged: Bools) -> NDArray[np.str_]:
    """Call each flagged node mixed if two communities explain it best, else a hub or scattered."""
    kinds, labels = np.full(len(flagged), "", dtype="U9"), best.labels
    # Each node's links per observed pair, as a multiple of the mean in its community.
    degrees = network.degrees / (network.n_nodes - np.diff(network.missing.indptr))
    usual = np.bincount(labels, degrees * ~flagged) / np.maximum(np.bincount(labels, ~flagged), 1)
    multiples = degrees / np.maximum(usual[labels], 1e-12)
    for nodes, model, _ in best.by_side:
        odd, ordinary = nodes[flagged[nodes]], multiples[nodes[~flagged[nodes]]]
        heavy = multiples[odd] > (np.quantile(ordinary, HUB_QUANTILE) if len(ordinary) else 0)
        count = len(model.profiles.own_columns)
        # With only two communities, mixed membership cannot be told from random attachment.
        mixed = best.is_mixed[odd] if count > 2 else ~heavy & (count == 2)
        kinds[odd] = np.select([mixed, heavy], ["mixed", "hub"], "scattered")
    return kinds


def _check_communities(count: int | None, n_nodes: int) -> None:
    if count is None:
        return
    checked_count("n_communities", count)
    if count > MOST_COMMUNITIES:
        raise ValueError(f"n_communities is {count}; the test takes at most {MOST_COMMUNITIES}")
    if count > max(n_nodes, 1):
        raise ValueError(f"n_communities is {count}, but the network has only {n_nodes} nodes")
