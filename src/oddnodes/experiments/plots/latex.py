"""Result tables as LaTeX `tabular`s, which need the package booktabs."""

import math
import unicodedata
from collections.abc import Iterable, Sequence

import pandas as pd

from oddnodes.experiments.plots.words import Words, split_formulas

_ESCAPES = {character: f"\\{character}" for character in "&%$#_{}"}
_ESCAPES |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_ESCAPES |= {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "*": "{*}", "\n": " "}
_ESCAPES |= {"≤": r"$\leq$", "≥": r"$\geq$", "√": r"$\surd$", "×": r"$\times$", "−": "$-$"}
_ESCAPES |= {subscript: f"$_{digit}$" for digit, subscript in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_ESCAPES |= {
    letter: f"$\\{unicodedata.name(letter).split()[-1].lower().replace('lamda', 'lambda')}$"
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}


def sweep_table(table: pd.DataFrame, metrics: Sequence[str] = ()) -> str:
    """Typeset a row for each design and method, and a column for each of `metrics`, or of all."""
    words, keys = Words(), list(table.columns[: table.columns.get_loc("metric")])
    present = list(table["metric"].unique())
    shown = [metric for metric in metrics if metric in present] or present
    table = table.assign(largest=table["mean"].abs().groupby(table["metric"]).transform("max"))
    groups: dict[tuple[str, ...], list[list[str]]] = {}
    for _, rows in table.groupby(keys, sort=False, dropna=False):
        first, by_metric = rows.iloc[0], rows.set_index("metric")
        names = [
            "" if pd.isna(first[key]) else words.value(key, first[key], alone=False) for key in keys
        ]
        cells = [
            _estimate(*by_metric.loc[metric, ["mean", "se", "largest"]])
            if metric in by_metric.index
            else ""
            for metric in shown
        ]
        design = tuple(names[: keys.index("method")])
        groups.setdefault(design, []).append([*map(_with_formulas, names), *cells])
    header = [words.column(key) or key.capitalize() for key in keys] + [*map(words.metric, shown)]
    note = "Means over the replications, with standard errors in parentheses."
    if "compared_to" in table and len(table):
        reference = " ".join(table["compared_to"].iloc[0].split())
        note = f"Each method less {reference}, on the same graphs. {note}"
    columns = "l" * len(keys) + "r" * len(shown)
    return _tabular(note, columns, [*map(_with_formulas, header)], groups.values())


def contact_table(contacts: pd.DataFrame) -> str:
    """Typeset the paper's Table 1: each class that has outliers, and then those outliers."""
    groups: list[list[list[str]]] = []
    for who, *shares in contacts.itertuples(index=False):
        if not who.startswith("node "):
            groups.append([])
        groups[-1].append([_escaped(who), *(f"{share:.2f}" for share in shares)])
    header = ["", *map(_escaped, contacts.columns[1:])]
    note = "The paper's Table 1: the frequency of contacts with each class."
    return _tabular(note, "l" + "r" * (len(header) - 1), header, groups)


def _tabular(note: str, columns: str, header: list[str], groups: Iterable[list[list[str]]]) -> str:
    """Write a booktabs table, with a gap between `groups` of rows and `note` as a comment."""

    def line(cells: list[str]) -> str:
        return " & ".join(cells) + " \\\\\n"

    body = "\\addlinespace\n".join("".join(map(line, rows)) for rows in groups)
    return (
        f"% {note} Needs \\usepackage{{booktabs}}.\n\\begin{{tabular}}{{{columns}}}\n\\toprule\n"
        f"{line(header)}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}\n"
    )


def _estimate(mean: float, error: float, largest: float) -> str:
    """Format as 0.61 (0.04) or 3.74 (0.05) × 10⁻⁴, in the form that suits the `largest` mean."""
    exponent = math.floor(math.log10(largest)) if 0 < largest < 0.01 else 0
    digits = 3 if 0.01 <= largest < 0.1 else 2
    numbers = [f"{each / 10**exponent:.{digits}f}" for each in (mean, error)]
    text = numbers[0] if math.isnan(error) else "{}\\ ({})".format(*numbers)
    return f"${text} \\times 10^{{{exponent}}}$" if exponent else f"${text}$"


def _escaped(text: str) -> str:
    return "".join(_ESCAPES.get(character, character) for character in text)


def _with_formulas(text: str) -> str:
    """Escape text for LaTeX, but leave its `$`-delimited formulas as they are."""
    parts = split_formulas(text)
    return "".join(part if place % 2 else _escaped(part) for place, part in enumerate(parts))
