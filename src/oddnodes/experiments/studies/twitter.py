"""The paper's Twitter analysis, for any network.

It finds the outliers among the nodes of highest degree, and classes them as hubs, or as mixed
members, whose links are divided between communities.
"""

import numpy as np
import pandas as pd

from oddnodes.decomposition.fit import Decomposition, decompose
from oddnodes.errors import PenaltyError
from oddnodes.experiments.jobs import seeded_generator
from oddnodes.network.arrays import Floats
from oddnodes.network.graph import Network, subnetwork
from oddnodes.structure.kmeans import kmeans
from oddnodes.structure.spectral import spectral_embedding, unit_rows

KINDS = ("hub", "mixed", "mixed hub", "neither")
_PATH_RATIO = 0.8
_BISECTIONS = 4
# The search starts from λ₂ = this multiple of √(largest degree), at which no node should be
# flagged.
_LAMBDA2_CEILING = 2.0


def analyse_twitter(
    network: Network,
    seed: int,
    keep: int,
    target: int,
    communities: int,
    hub_factor: float,
    mixed_share: float,
) -> dict[str, pd.DataFrame]:
    """Find the outliers among the `keep` best connected nodes, and say what kind each is.

    There are two fits: "rule" at the automatic penalties, and "matched" at the λ₂ that flags
    nearest to `target` nodes. config/README.md describes the other settings.
    """
    kept = subnetwork(network, np.sort(np.argsort(-network.degrees, kind="stable")[:keep]))
    automatic = decompose(kept)
    path = _lambda2_path(kept, automatic, target)
    # This fit is selected for its number of outliers, so agreement with `target` is no evidence.
    matched = min(path, key=lambda fit: abs(fit.is_outlier.sum() - target))
    second_share = _second_community_share(kept, communities, seeded_generator(seed, "twitter"))
    is_hub = kept.degrees >= hub_factor * np.median(kept.degrees)
    is_mixed = second_share >= mixed_share
    nodes = (
        kept.attributes.filter(["group", "type"])
        .reset_index(names="node")
        .assign(
            degree=kept.degrees,
            second_share=second_share,
            kind=np.select(
                [is_hub & is_mixed, is_hub, is_mixed], ["mixed hub", "hub", "mixed"], "neither"
            ),
            score=matched.scores,
            rule=automatic.is_outlier,
            matched=matched.is_outlier,
        )
    )
    on_path = [("matched" if fit is matched else "path", fit) for fit in path]
    counts = pd.DataFrame(
        {
            "point": name,
            "nodes": kept.n_nodes,
            "edges": kept.n_edges,
            "lambda1": fit.lambda1,
            "lambda2": fit.lambda2,
            "rank": len(fit.eigenvalues),
            "outliers": int(fit.is_outlier.sum()),
        }
        for name, fit in [("rule", automatic), *on_path]
    )
    return {
        "counts": counts.sort_values("lambda2", ascending=False, kind="stable"),
        "crossed": _cross_tabulate(nodes),
        "nodes": nodes.sort_values("score", ascending=False, kind="stable"),
    }


def _lambda2_path(network: Network, start: Decomposition, target: int) -> list[Decomposition]:
    """Return the fits made in a search for the λ₂ that flags `target` nodes, with λ₁ fixed.

    λ₂ falls by a constant factor until too many nodes are flagged, and is then bisected on a log
    scale. `too_few` and `too_many` are the values of λ₂ that bracket the target.
    """
    fits = [start]
    too_few = _LAMBDA2_CEILING * np.sqrt(max(network.degrees.max(), 1))
    too_many, bisections = None, 0
    while bisections < _BISECTIONS and too_few > 1:
        lambda2 = too_few * _PATH_RATIO if too_many is None else np.sqrt(too_few * too_many)
        bisections += too_many is not None
        try:
            fits.append(decompose(network, start.lambda1, float(lambda2), start=fits[-1]))
        except PenaltyError:
            too_many = lambda2
            continue
        count = fits[-1].is_outlier.sum()
        if count == target:
            break
        too_few, too_many = (lambda2, too_many) if count < target else (too_few, lambda2)
    return fits[1:] or [start]


def _second_community_share(network: Network, communities: int, rng: np.random.Generator) -> Floats:
    """Return the share of each node's links that go to the community it links to second most."""
    points = unit_rows(spectral_embedding(network, communities, rng))
    links = network.adjacency @ np.eye(communities)[kmeans(points, communities, rng)]
    return np.sort(links, axis=1)[:, -2] / np.maximum(network.degrees, 1)


def _cross_tabulate(nodes: pd.DataFrame) -> pd.DataFrame:
    """Count the outliers of each kind, by degree band, affiliation and profile type."""
    bands = pd.cut(
        nodes["degree"].rank(pct=True),
        [0, 0.5, 0.9, 0.95, 0.99, 1],
        labels=["lower half", "50–90%", "90–95%", "95–99%", "top 1%"],
    )
    splits = {"all": pd.Series("all", index=nodes.index), "degree": bands}
    for column in nodes.columns.intersection(["group", "type"]):
        values = nodes[column].fillna("").astype(str).replace("", "none")
        splits[column] = values.where(~values.str.fullmatch(r"\w\w/\w\w"), "two parties")
    rows = [
        {
            "point": point,
            "by": by,
            "value": value,
            "nodes": len(part),
            "outliers": part[point].sum(),
        }
        | {kind: (part[point] & (part["kind"] == kind)).sum() for kind in KINDS}
        for point in ("rule", "matched")
        for by, split in splits.items()
        for value, part in nodes.groupby(split, observed=True)
    ]
    return pd.DataFrame(rows)
