"""Section 1.1: Les Misérables."""

import pandas as pd

from oddnodes.experiments.claims.claim import Claim, Finding, listed

_NAMED = {"Valjean", "Myriel", "Cosette", "Javert", "Marius"}
_MAIN = ["Thenardier", "MmeThenardier", "Eponine", "Javert"]


def _counts(lesmis: pd.DataFrame) -> Finding:
    top = list(lesmis.nlargest(2, "degree")[["node", "degree"]].itertuples(index=False, name=None))
    size = (len(lesmis), lesmis["degree"].sum() // 2)
    ours = f"{size[0]} nodes, {size[1]} edges; {listed(f'{n} {d}' for n, d in top)}"
    return ours, size == (77, 254) and top == [("Valjean", 36), ("Gavroche", 22)]


def _blocks(lesmis: pd.DataFrame) -> Finding:
    count = lesmis["block"].nunique()
    return f"{count} blocks", count == 6


def _valjean(lesmis: pd.DataFrame) -> Finding:
    block = lesmis.set_index("node")["block"]
    others = block[block == block["Valjean"]].index.drop("Valjean")
    return f"with him: {listed(others)}", others.empty


def _main_characters(lesmis: pd.DataFrame) -> Finding:
    count = lesmis.set_index("node").loc[_MAIN, "block"].nunique()
    return f"the four are in {count} block{'s' * (count > 1)}", count == 1


def _outliers(lesmis: pd.DataFrame) -> Finding:
    found = lesmis.loc[lesmis["outlier"], "node"]
    return listed(found), set(found) >= _NAMED and len(found) <= 2 * len(_NAMED)


CLAIMS = [
    Claim(
        "lesmis_counts",
        "Size of the network and its two largest degrees",
        "77 nodes, 254 edges; Valjean 36, Gavroche 22",
        "equal",
        _counts,
    ),
    Claim("lesmis_blocks", "ICL chooses six blocks", "6 blocks", "equal", _blocks),
    Claim(
        "lesmis_valjean",
        "The plain block model leaves Valjean alone",
        "alone",
        "no one else in his block",
        _valjean,
    ),
    Claim(
        "lesmis_main",
        "One block holds the Thénardiers, Éponine and Javert",
        "1 block",
        "equal",
        _main_characters,
    ),
    Claim(
        "lesmis_outliers",
        "The outliers are central characters",
        listed(sorted(_NAMED)),
        "all five are flagged, among at most ten",
        _outliers,
        "The paper does not state the penalties; these are from its R package's example.",
    ),
]
