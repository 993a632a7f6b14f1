"""Sections 1.1, 5.3 and 5.4: Les Misérables, the primary school and #Élysée2017fr."""

from functools import partial

import pandas as pd

from oddnodes.experiments.claims.claim import Claim, Finding, listed, select
from oddnodes.experiments.tasks.scoring import misplaced

_NAMED = {"Valjean", "Myriel", "Cosette", "Javert", "Marius"}
_MAIN = ["Thenardier", "MmeThenardier", "Eponine", "Javert"]
_FIVE = [15, 30, 35, 94, 180]
_CLASSES = ["CE1 A", "CE1 B", "CE2 A", "CE2 B", "CM1 A", "CM1 B", "CM2 A", "CM2 B", "CP A", "CP B"]
# Table 1 in hundredths, with the two CM1 cells of the CE1 B row swapped back.
_TABLE = pd.DataFrame.from_dict(
    {
        "CE1 A": [68, 7, 7, 1, 0, 0, 0, 0, 3, 3, 10],
        "node 30": [93, 30, 23, 8, 0, 0, 5, 0, 12, 15, 11],
        "node 35": [62, 24, 35, 0, 6, 0, 0, 5, 13, 22, 11],
        "node 180": [100, 43, 28, 0, 0, 0, 0, 0, 17, 12, 12],
        "CE1 B": [7, 83, 2, 0, 1, 0, 0, 0, 5, 8, 11],
        "node 94": [11, 95, 6, 0, 10, 0, 0, 0, 22, 38, 10],
        "CE2 B": [1, 0, 21, 94, 5, 3, 0, 3, 2, 0, 13],
        "node 15": [0, 0, 56, 100, 33, 9, 0, 12, 0, 0, 10],
    },
    orient="index",
    columns=[*_CLASSES, "Teachers"],
)


def _lesmis_counts(lesmis_nodes: pd.DataFrame) -> Finding:
    top = list(
        lesmis_nodes.nlargest(2, "degree")[["node", "degree"]].itertuples(index=False, name=None)
    )
    size = (len(lesmis_nodes), lesmis_nodes["degree"].sum() // 2)
    ours = f"{size[0]} nodes, {size[1]} edges; {listed(f'{n} {d}' for n, d in top)}"
    return ours, size == (77, 254) and top == [("Valjean", 36), ("Gavroche", 22)]


def _blocks(lesmis_nodes: pd.DataFrame) -> Finding:
    count = lesmis_nodes["block"].nunique()
    return f"{count} blocks", count == 6


def _valjean(lesmis_nodes: pd.DataFrame) -> Finding:
    block = lesmis_nodes.set_index("node")["block"]
    others = block[block == block["Valjean"]].index.drop("Valjean")
    return f"with him: {listed(others)}", others.empty


def _main_characters(lesmis_nodes: pd.DataFrame) -> Finding:
    count = lesmis_nodes.set_index("node").loc[_MAIN, "block"].nunique()
    return f"the four are in {count} block{'s' * (count > 1)}", count == 1


def _outliers(lesmis_nodes: pd.DataFrame) -> Finding:
    found = lesmis_nodes.loc[lesmis_nodes["outlier"], "node"]
    return listed(found), set(found) >= _NAMED and len(found) <= 2 * len(_NAMED)


LESMIS = [
    Claim(
        "lesmis_counts",
        "Size of the network and its two largest degrees",
        "77 nodes, 254 edges; Valjean 36, Gavroche 22",
        "equal",
        _lesmis_counts,
        central=False,
    ),
    Claim("lesmis_blocks", "ICL chooses six blocks", "6 blocks", "equal", _blocks, central=False),
    Claim(
        "lesmis_valjean",
        "The plain block model leaves Valjean alone",
        "alone",
        "no one else in his block",
        _valjean,
        central=False,
    ),
    Claim(
        "lesmis_main",
        "One block holds the Thénardiers, Éponine and Javert",
        "1 block",
        "equal",
        _main_characters,
        central=False,
    ),
    Claim(
        "lesmis_outliers",
        "The outliers are central characters",
        listed(sorted(_NAMED)),
        "all five are flagged, among at most ten",
        _outliers,
        "The paper does not state the penalties; these are from its R package's example.",
        headline="the outliers of Les Misérables",
    ),
]


def _school_counts(school_nodes: pd.DataFrame) -> Finding:
    counts = (
        len(school_nodes),
        school_nodes["degree"].sum() // 2,
        school_nodes["unobserved"].sum() + len(school_nodes),
    )
    return "{} nodes, {} edges, {} missing entries".format(*counts), counts == (236, 2490, 7054)


def _five(school_nodes: pd.DataFrame, column: str) -> Finding:
    found = school_nodes.loc[school_nodes[column], "number"].tolist()
    return listed(found), found == _FIVE


def _stable(school_grid: pd.DataFrame) -> Finding:
    grid = select(school_grid, solver="gsbm")
    near = grid[grid["lambda1"].between(8, 9) & grid["lambda2"].between(7.5, 8.5)]
    found = [set(map(int, numbers.split())) for numbers in select(near)["numbers"]]
    alike = sum(2 * len(nodes & set(_FIVE)) >= len(nodes | set(_FIVE)) for nodes in found)
    sizes = f"{near['outliers'].min()} to {near['outliers'].max()} outliers"
    return f"{sizes}; like the five at {alike} of {len(found)} points", 2 * alike > len(found)


def _most_frequent(school_frequency: pd.DataFrame) -> Finding:
    top = sorted(select(school_frequency, solver="gsbm").nlargest(5, "frequency")["number"])
    return listed(top), top == _FIVE


def _table(school_contacts: pd.DataFrame) -> Finding:
    ours = school_contacts.set_index("who").reindex_like(_TABLE)
    agree = ((100 * ours - _TABLE).abs() <= 0.5 + 1e-3).to_numpy()
    return f"{agree.sum()} of {agree.size} cells agree", bool(agree.all())


def _classes(school_nodes: pd.DataFrame) -> Finding:
    pupils = school_nodes[~school_nodes["outlier"] & (school_nodes["group"] != "Teachers")]
    wrong, clusters = misplaced(pupils["cluster"], pupils["group"]), pupils["cluster"].nunique()
    return (
        f"{wrong} of {len(pupils)} misplaced, in {clusters} clusters",
        wrong == 0 and clusters == 10,
    )


def _teachers(school_nodes: pd.DataFrame) -> Finding:
    count = select(school_nodes, group="Teachers")["cluster"].nunique()
    return f"the teachers fall in {count} clusters", count == 10


SCHOOL = [
    Claim(
        "school_counts",
        "Size of the network",
        "236 nodes, 2490 edges, 7054 missing entries",
        "equal",
        _school_counts,
        central=False,
    ),
    Claim(
        "school_five",
        "Five pupils are outliers at (λ₁, λ₂) = (8.5, 8), by the R package's step rules",
        listed(_FIVE),
        "the same set (the text's 25 is a slip for 35)",
        partial(_five, column="outlier"),
        headline="the school's five pupils, by the R package's solver",
    ),
    Claim(
        "school_five_optimum",
        "They are the outliers of the estimator itself, the optimum",
        listed(_FIVE),
        "the same set",
        partial(_five, column="outlier_at_optimum"),
        headline="those five pupils at the estimator's optimum",
    ),
    Claim(
        "school_stable",
        "The set is stable around (8.5, 8)",
        "stable",
        "Jaccard index of 0.5 or more with the five, at most grid points within 0.5",
        _stable,
    ),
    Claim(
        "school_frequent",
        "They are flagged more often than others as the penalties vary",
        listed(_FIVE),
        "the five most frequent",
        _most_frequent,
        "The paper does not state its grid of penalties.",
        at_our_penalties=True,
    ),
    Claim(
        "school_table",
        "Table 1, the frequencies of contact",
        "88 cells",
        "equal to two decimals, but for two swapped cells",
        _table,
        central=False,
    ),
    Claim(
        "school_classes",
        "10-means recovers every inlier pupil's class",
        "0 misplaced",
        "equal",
        _classes,
        headline="the recovery of the school's classes",
    ),
    Claim(
        "school_teachers", "Teachers map one to one onto classes", "10 clusters", "equal", _teachers
    ),
]


def _edges(twitter_elysee_counts: pd.DataFrame) -> Finding:
    nodes, edges = twitter_elysee_counts[["nodes", "edges"]].iloc[0]
    return f"{nodes} nodes, {edges} edges", nodes == 10_000 and abs(edges / 1_562_419 - 1) <= 0.01


def _count(twitter_elysee_counts: pd.DataFrame) -> Finding:
    count = select(twitter_elysee_counts, point="rule")["outliers"].iloc[0]
    return f"{count} at our automatic penalties", 450 <= count <= 750


def _kinds(twitter_elysee_crossed: pd.DataFrame) -> Finding:
    row = select(twitter_elysee_crossed, point="matched", by="all").iloc[0]
    explained = row["outliers"] - row["neither"]
    return f"{explained} of {row['outliers']}", explained > row["neither"]


def _enriched(crossed: pd.DataFrame, by: str, values: list[str]) -> Finding:
    rows = select(crossed, point="matched", by=by)
    (flagged, size), (others, rest) = (
        select(rows[rows["value"].isin(values) == side])[["outliers", "nodes"]].sum()
        for side in (True, False)
    )
    ours = f"{flagged / size:.1%} flagged, against {others / rest:.1%} of the rest"
    if flagged / size <= others / rest:
        return ours, False
    counts = [[flagged, size - flagged], [others, rest - others]]
    from scipy.stats import fisher_exact  # slow to import, and the data are seldom there

    return ours, True if fisher_exact(counts, alternative="greater").pvalue < 0.05 else None


def _public_figures(twitter_elysee_crossed: pd.DataFrame) -> Finding:
    return _enriched(twitter_elysee_crossed, "type", ["political", "media"])


def _two_parties(twitter_elysee_crossed: pd.DataFrame) -> Finding:
    return _enriched(twitter_elysee_crossed, "group", ["two parties"])


_MATCHED = "at the λ₂ that flags nearest 600, "
TWITTER = [
    Claim(
        "twitter_edges",
        "Size of the subsample",
        "10000 nodes, 1562419 edges",
        "edges within 1%",
        _edges,
        central=False,
    ),
    Claim(
        "twitter_count",
        "About 600 outliers are found",
        "about 600",
        "450 to 750 at our automatic penalties",
        _count,
        at_our_penalties=True,
        headline="the 600 outliers on Twitter",
    ),
    Claim(
        "twitter_kinds",
        "They are mainly hubs or mixed members",
        "mainly",
        _MATCHED + "more than half",
        _kinds,
        at_our_penalties=True,
    ),
    Claim(
        "twitter_hubs",
        "Political figures and media are among them",
        "many named",
        _MATCHED + "flagged more often than other profiles (Fisher's test, 5%)",
        _public_figures,
        at_our_penalties=True,
    ),
    Claim(
        "twitter_mixed",
        "Profiles with two parties are among them",
        "several named",
        _MATCHED + "flagged more often than other profiles (Fisher's test, 5%)",
        _two_parties,
        at_our_penalties=True,
    ),
]
