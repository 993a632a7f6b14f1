"""The paper's claims on Les Misérables (Section 1.1), the school (5.3) and Twitter (5.4).

Each decorated function checks the claim stated above it. It takes result tables, and returns our
value as text and whether the criterion holds, which is None if the evidence cannot tell.
"""

from functools import partial

import pandas as pd

from oddnodes.experiments.claims.claim import Finding, Subject, select, with_commas
from oddnodes.experiments.tasks.scoring import misplaced
from oddnodes.wording import counted

LESMIS = Subject("Les Misérables", "1.1")
SCHOOL = Subject("Primary school", "5.3")
TWITTER = Subject("Twitter", "5.4")

# The outliers that the paper names: characters, and pupils by its own numbers.
_CHARACTERS = {"Valjean", "Myriel", "Cosette", "Javert", "Marius"}
_PUPILS = [15, 30, 35, 94, 180]
_CLASSES = ["CE1 A", "CE1 B", "CE2 A", "CE2 B", "CM1 A", "CM1 B", "CM2 A", "CM2 B", "CP A", "CP B"]
# The paper's Table 1, in hundredths. It prints the two CM1 cells of the row CE1 B in each other's
# place, which is corrected here.
_TABLE_1 = pd.DataFrame.from_dict(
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
_MATCHED = "at the λ₂ that flags nearest 600, "
_ENRICHED = _MATCHED + "flagged more often than other profiles (Fisher's test, 5%)"


@LESMIS.claim(
    "Size of the network and its two largest degrees",
    paper="77 nodes, 254 edges; Valjean 36, Gavroche 22",
    criterion="equal",
    central=False,
)
def lesmis_counts(lesmis_nodes: pd.DataFrame) -> Finding:
    degrees = lesmis_nodes.set_index("node")["degree"]
    largest = with_commas(f"{name} {degree}" for name, degree in degrees.nlargest(2).items())
    ours = f"{len(degrees)} nodes, {degrees.sum() // 2} edges; {largest}"
    return ours, ours == "77 nodes, 254 edges; Valjean 36, Gavroche 22"


@LESMIS.claim("ICL chooses six blocks", paper="6 blocks", criterion="equal", central=False)
def lesmis_blocks(lesmis_nodes: pd.DataFrame) -> Finding:
    count = lesmis_nodes["block"].nunique()
    return f"{count} blocks", count == 6


@LESMIS.claim(
    "The plain block model leaves Valjean alone",
    paper="alone",
    criterion="no one else in his block",
    central=False,
)
def lesmis_valjean(lesmis_nodes: pd.DataFrame) -> Finding:
    block = lesmis_nodes.set_index("node")["block"]
    others = block[block == block["Valjean"]].index.drop("Valjean")
    return f"with him: {with_commas(others)}", others.empty


@LESMIS.claim(
    "One block holds the Thénardiers, Éponine and Javert",
    paper="1 block",
    criterion="equal",
    central=False,
)
def lesmis_main(lesmis_nodes: pd.DataFrame) -> Finding:
    block = lesmis_nodes.set_index("node")["block"]
    count = block[["Thenardier", "MmeThenardier", "Eponine", "Javert"]].nunique()
    return f"the four are in {counted(count, 'block')}", count == 1


@LESMIS.claim(
    "The outliers are central characters",
    paper=with_commas(sorted(_CHARACTERS)),
    criterion="all five are flagged, among at most ten",
    note="The paper does not state the penalties; these are from its R package's example.",
    headline="the outliers of Les Misérables",
)
def lesmis_outliers(lesmis_nodes: pd.DataFrame) -> Finding:
    found = lesmis_nodes.loc[lesmis_nodes["outlier"], "node"]
    return with_commas(found), set(found) >= _CHARACTERS and len(found) <= 10


@SCHOOL.claim(
    "Size of the network",
    paper="236 nodes, 2490 edges, 7054 missing entries",
    criterion="equal",
    central=False,
)
def school_counts(school_nodes: pd.DataFrame) -> Finding:
    nodes, edges = len(school_nodes), school_nodes["degree"].sum() // 2
    # The paper counts the entries of the matrix, its diagonal included.
    missing = school_nodes["unobserved"].sum() + nodes
    ours = f"{nodes} nodes, {edges} edges, {missing} missing entries"
    return ours, (nodes, edges, missing) == (236, 2490, 7054)


def _are_the_five(numbers: "pd.Series[int]") -> Finding:
    """Judge whether these are exactly the five pupils that the paper names as outliers."""
    return with_commas(sorted(numbers)), sorted(numbers) == _PUPILS


@SCHOOL.claim(
    "Five pupils are outliers at (λ₁, λ₂) = (8.5, 8), by the R package's step rules",
    paper=with_commas(_PUPILS),
    criterion="the same set (the text's 25 is a slip for 35)",
    headline="the school's five pupils, by the R package's solver",
)
def school_five(school_nodes: pd.DataFrame) -> Finding:
    return _are_the_five(school_nodes.query("outlier")["number"])


@SCHOOL.claim(
    "They are the outliers of the estimator itself, the optimum",
    paper=with_commas(_PUPILS),
    criterion="the same set",
    headline="those five pupils at the estimator's optimum",
)
def school_five_optimum(school_nodes: pd.DataFrame) -> Finding:
    return _are_the_five(school_nodes.query("outlier_at_optimum")["number"])


@SCHOOL.claim(
    "The set is stable around (8.5, 8)",
    paper="stable",
    criterion="Jaccard index of 0.5 or more with the five, at most grid points within 0.5",
)
def school_stable(school_grid: pd.DataFrame) -> Finding:
    """Judge whether most fits near the paper's penalties flag nearly its five pupils."""
    grid = select(school_grid, solver="gsbm")
    near = select(grid[grid["lambda1"].between(8, 9) & grid["lambda2"].between(7.5, 8.5)])
    found = [set(map(int, numbers.split())) for numbers in near["numbers"]]
    alike = sum(2 * len(nodes & set(_PUPILS)) >= len(nodes | set(_PUPILS)) for nodes in found)
    sizes = f"{near['outliers'].min()} to {near['outliers'].max()} outliers"
    return f"{sizes}; like the five at {alike} of {len(found)} points", 2 * alike > len(found)


@SCHOOL.claim(
    "They are flagged more often than others as the penalties vary",
    paper=with_commas(_PUPILS),
    criterion="the five most frequent",
    note="The paper does not state its grid of penalties.",
    at_our_penalties=True,
)
def school_frequent(school_frequency: pd.DataFrame) -> Finding:
    return _are_the_five(select(school_frequency, solver="gsbm").nlargest(5, "frequency")["number"])


@SCHOOL.claim(
    "Table 1, the frequencies of contact",
    paper="88 cells",
    criterion="equal to two decimals, but for two swapped cells",
    central=False,
)
def school_table(school_contacts: pd.DataFrame) -> Finding:
    ours = school_contacts.set_index("who").reindex_like(_TABLE_1)
    agree = ((100 * ours - _TABLE_1).abs() <= 0.5 + 1e-3).to_numpy()
    return f"{agree.sum()} of {agree.size} cells agree", bool(agree.all())


@SCHOOL.claim(
    "10-means recovers every inlier pupil's class",
    paper="0 misplaced",
    criterion="equal",
    headline="the recovery of the school's classes",
)
def school_classes(school_nodes: pd.DataFrame) -> Finding:
    pupils = school_nodes[~school_nodes["outlier"] & (school_nodes["group"] != "Teachers")]
    wrong, clusters = misplaced(pupils["cluster"], pupils["group"]), pupils["cluster"].nunique()
    ours = f"{wrong} of {len(pupils)} misplaced, in {clusters} clusters"
    return ours, wrong == 0 and clusters == 10


@SCHOOL.claim("Teachers map one to one onto classes", paper="10 clusters", criterion="equal")
def school_teachers(school_nodes: pd.DataFrame) -> Finding:
    count = select(school_nodes, group="Teachers")["cluster"].nunique()
    return f"the teachers fall in {count} clusters", count == 10


@TWITTER.claim(
    "Size of the subsample",
    paper="10000 nodes, 1562419 edges",
    criterion="edges within 1%",
    central=False,
)
def twitter_edges(twitter_elysee_counts: pd.DataFrame) -> Finding:
    nodes, edges = twitter_elysee_counts[["nodes", "edges"]].iloc[0]
    return f"{nodes} nodes, {edges} edges", nodes == 10_000 and abs(edges / 1_562_419 - 1) <= 0.01


_twitter_claim = partial(TWITTER.claim, at_our_penalties=True)


@_twitter_claim(
    "About 600 outliers are found",
    paper="about 600",
    criterion="450 to 750 at our automatic penalties",
    headline="the 600 outliers on Twitter",
)
def twitter_count(twitter_elysee_counts: pd.DataFrame) -> Finding:
    count = select(twitter_elysee_counts, point="rule")["outliers"].iloc[0]
    return f"{count} at our automatic penalties", 450 <= count <= 750


@_twitter_claim(
    "They are mainly hubs or mixed members", paper="mainly", criterion=_MATCHED + "more than half"
)
def twitter_kinds(twitter_elysee_crossed: pd.DataFrame) -> Finding:
    row = select(twitter_elysee_crossed, point="matched", by="all").iloc[0]
    explained = row["outliers"] - row["neither"]
    return f"{explained} of {row['outliers']}", explained > row["neither"]


@_twitter_claim(
    "Political figures and media are among them", paper="many named", criterion=_ENRICHED
)
def twitter_hubs(twitter_elysee_crossed: pd.DataFrame) -> Finding:
    return _flagged_more_often(twitter_elysee_crossed, "type", ["political", "media"])


@_twitter_claim(
    "Profiles with two parties are among them", paper="several named", criterion=_ENRICHED
)
def twitter_mixed(twitter_elysee_crossed: pd.DataFrame) -> Finding:
    return _flagged_more_often(twitter_elysee_crossed, "group", ["two parties"])


def _flagged_more_often(crossed: pd.DataFrame, attribute: str, values: list[str]) -> Finding:
    """Judge whether profiles with these values are flagged more often than the other profiles."""
    rows = select(crossed, point="matched", by=attribute)
    has_value = rows["value"].isin(values)
    flagged, size = select(rows[has_value])[["outliers", "nodes"]].sum()
    others, rest = select(rows[~has_value])[["outliers", "nodes"]].sum()
    ours = f"{flagged / size:.1%} flagged, against {others / rest:.1%} of the rest"
    if flagged / size <= others / rest:
        return ours, False
    from scipy.stats import fisher_exact  # 0.8 s to import, and these data are seldom there

    counts = [[flagged, size - flagged], [others, rest - others]]
    return ours, True if fisher_exact(counts, alternative="greater").pvalue < 0.05 else None
