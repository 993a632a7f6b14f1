"""Section 5.3: the primary school."""

from functools import partial

import pandas as pd

from oddnodes.experiments.claims.claim import Claim, Finding, listed, select
from oddnodes.experiments.studies.metrics import misplaced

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


def _counts(school: pd.DataFrame) -> Finding:
    counts = len(school), school["degree"].sum() // 2, school["unobserved"].sum() + len(school)
    return "{} nodes, {} edges, {} missing entries".format(*counts), counts == (236, 2490, 7054)


def _five(school: pd.DataFrame, column: str) -> Finding:
    found = school.loc[school[column], "number"].tolist()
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


def _classes(school: pd.DataFrame) -> Finding:
    pupils = school[~school["outlier"] & (school["group"] != "Teachers")]
    wrong, clusters = misplaced(pupils["cluster"], pupils["group"]), pupils["cluster"].nunique()
    return (
        f"{wrong} of {len(pupils)} misplaced, in {clusters} clusters",
        wrong == 0 and clusters == 10,
    )


def _teachers(school: pd.DataFrame) -> Finding:
    count = select(school, group="Teachers")["cluster"].nunique()
    return f"the teachers fall in {count} clusters", count == 10


CLAIMS = [
    Claim(
        "school_counts",
        "Size of the network",
        "236 nodes, 2490 edges, 7054 missing entries",
        "equal",
        _counts,
    ),
    Claim(
        "school_five",
        "Five pupils are outliers at (8.5, 8), by the R package's step rules",
        listed(_FIVE),
        "the same set (the text's 25 is a slip for 35)",
        partial(_five, column="outlier"),
    ),
    Claim(
        "school_five_optimum",
        "They are the outliers of the estimator itself, the optimum",
        listed(_FIVE),
        "the same set",
        partial(_five, column="outlier_at_optimum"),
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
        "The paper does not state its grid of penalties, and this verdict may turn on ours.",
    ),
    Claim(
        "school_table",
        "Table 1, the frequencies of contact",
        "88 cells",
        "equal to two decimals, but for two swapped cells",
        _table,
    ),
    Claim(
        "school_classes",
        "10-means recovers every inlier pupil's class",
        "0 misplaced",
        "equal",
        _classes,
    ),
    Claim(
        "school_teachers", "Teachers map one to one onto classes", "10 clusters", "equal", _teachers
    ),
]
