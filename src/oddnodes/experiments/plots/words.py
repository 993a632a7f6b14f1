"""What the tables' columns and values are called in figures and in LaTeX."""

import re
from typing import Any

from oddnodes.experiments.metrics import METRICS

# Pandoc's rule, under which "$5 or $6" is no formula.
_FORMULA = re.compile(r"(\$(?!\s)[^$]+(?<![\s\\])\$(?!\d))")
_COLUMNS = {
    "kept": "Share of links kept",
    "network": "",
    "missing_pattern": "",
    "n": "Inliers n",
    "p": "p",
    "q": "q",
    "outliers": "Number of outliers",
    "lambda1": "λ₁",
    "lambda2": "λ₂",
    "lambda1_scale": "λ₁ / √d",
    "lambda2_scale": "λ₂ / √d",
    "case": "",
    "method": "",
}
_VALUES: dict[str, dict[Any, str]] = {
    "outlier_kind": {"hub": "Hubs", "mixed": "Mixed membership", "both": "Hubs and mixed members"},
    "strength_scale": {"caption": "ρ as in the captions", "text": "ρ as in the text"},
    "missing_pattern": {
        "uniform": "Missing uniformly",
        "block": "Missing by block",
        "node": "Missing by node",
        "edge": "Missing by edge",
        "degree": "Missing by degree",
        "outlier": "Missing by outlier",
        "star": "Star sampling",
        "snowball": "Snowball sampling",
    },
    "interactions": {True: "With direction, weights and times", False: "Edges alone"},
    "times": {"logged": "Times as logged", "shuffled": "Times shuffled"},
    "targets": {
        "uniform": "Uniform targets",
        "degree": "Targets in proportion to degree",
        "powers": "Targets by powers of degree",
    },
    "solver": {"mcgd": "mcgd (as printed)", "gsbm": "gsbm (R step rules)", "exact": "exact"},
}


class Words:
    """Our words for columns, metrics and values, with a plot's own `labels` in their place."""

    def __init__(self, labels: dict[str, str] | None = None) -> None:
        self._labels = labels or {}

    def metric(self, name: str) -> str:
        return self._labels.get(name, METRICS[name].label)

    def column(self, name: str) -> str:
        ours = METRICS[name].label if name in METRICS else name.replace("_", " ").capitalize()
        return self._labels.get(name, _COLUMNS.get(name, ours))

    def value(self, column: str, item: Any, alone: bool = True) -> str:
        """Return the label for a column's value. With `alone`, a number is written as "p = 0.1"."""
        if isinstance(item, str):
            return self._labels.get(item, _VALUES.get(column, {}).get(item, item))
        number = f"{item:g}"
        named = f"{self.column(column)} = {number}" if alone else number
        return self._labels.get(f"{column}={number}", _VALUES.get(column, {}).get(item, named))


def split_formulas(text: str) -> list[str]:
    """Split a label into plain text and `$`-delimited formulas, which alternate."""
    return _FORMULA.split(text)
