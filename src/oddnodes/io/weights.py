"""Read numbers and weights as people write them: decimal commas, thousands, NA, TRUE."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.io.notes import Notes, ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.network.arrays import Floats
from oddnodes.wording import shown

ErrorAt = Callable[[int, str], ReadError]  # makes an error from a weight's position and a cause
# NaN stands for an unobserved pair, so infinity stands for text that is not a number.
NOT_A_NUMBER = math.inf

# What a failed formula leaves in Excel and LibreOffice, in the commonest languages.
ERROR_VALUE = re.compile(
    r"#(?:N/[ABD]|NV|Н/Д|(?:NAME|NOM|NOME|NAAM|¿NOMBRE)\?|¡?(?:REF|VALUE|NUM|NULL|DIV/0|SPILL|CALC"
    r"|ERROR|BEZUG|WERT|VALEUR|VALOR)!)|Err:5\d\d"
)
_WORDS = {
    **dict.fromkeys(["", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "?"], math.nan),
    **dict.fromkeys(["true", "yes"], 1.0),
    **dict.fromkeys(["false", "no"], 0.0),
}
_GROUPED = r"[+-]?[1-9]\d{0,2}(?:[%s]\d{3})+"
_SPACED = re.compile(_GROUPED % " \xa0\u202f'’" + r"(?:[.,]\d*)?")
_THOUSANDS = {
    ".": re.compile(_GROUPED % "," + r"(?:\.\d*)?"),
    ",": re.compile(_GROUPED % "." + r"(?:,\d*)?"),
}
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def parse_number(word: str, decimal: str = ".") -> float:
    """Read one number. NA and its like give NaN, and any other text gives `NOT_A_NUMBER`.

    >>> parse_number("1.234,5", ","), parse_number("TRUE"), parse_number("NA"), parse_number("3B")
    (1234.5, 1.0, nan, inf)
    """
    if (known := _WORDS.get(word.lower())) is not None:
        return known
    word = word.replace("−", "-")
    if _SPACED.fullmatch(word):
        word = re.sub(r"[^\d.,+-]", "", word)
    other = "," if decimal == "." else "."
    if _THOUSANDS[decimal].fullmatch(word):
        word = word.replace(other, "")
    if other in word or "_" in word:
        return NOT_A_NUMBER
    try:
        value = float(word.replace(decimal, "."))
    except ValueError:
        return NOT_A_NUMBER
    return NOT_A_NUMBER if math.isinf(value) else value


def is_weight(word: str) -> bool:
    """Whether this could be a weight, NA included, with either decimal mark."""
    return parse_number(word) != NOT_A_NUMBER or parse_number(word, ",") != NOT_A_NUMBER


def is_numeral(word: str) -> bool:
    """Whether this is a number in digits, and not a word such as NA or TRUE."""
    return word.lower() not in _WORDS and is_weight(word)


def parse_weights(
    words: Sequence[str] | pa.Array,
    options: ReadOptions,
    notes: Notes,
    error: ErrorAt,
    delimiter: str | None = None,
) -> Floats:
    """Read a column of weights, with one decimal mark for all, and NaN for NA."""
    cells = words if isinstance(words, pa.Array) else pa.array(words, pa.large_string())
    decimal = options.decimal or _decimal_mark(cells, options, notes, error, delimiter)
    weights = parse_numbers(cells, decimal)
    if (wrong := np.flatnonzero(np.isinf(weights))).size:
        raise error(
            int(wrong[0]),
            f"the weight {shown(cells[wrong[0]].as_py())} is not a number or NA; correct it, or "
            "see `--weight COLUMN` and `--decimal MARK`",
        )
    return check_signs(weights, options, error)


def check_signs(weights: Floats, options: ReadOptions, error: ErrorAt) -> Floats:
    """Return the weights, and refuse negative ones unless an option allows them.

    With `weight="none"`, every nonzero weight becomes 1, and NaN stays.
    """
    if options.weight == "none":
        return np.abs(np.sign(weights))
    may_be_negative = options.signed or options.edge_above is not None
    if not may_be_negative and (negative := np.flatnonzero(weights < 0)).size:
        raise error(
            int(negative[0]),
            f"the weight {weights[negative[0]]:g} is negative: pass `--signed` to keep every pair "
            "as an edge with its signs, `--edge-above 0` to keep only the positive pairs, or "
            "`--weight none` to drop the weights",
        )
    return weights


def parse_numbers(cells: pa.Array, decimal: str) -> Floats:
    """Apply `parse_number` to a column. Arrow reads the usual spellings, which is much faster."""
    mark = re.escape(decimal)
    if decimal == ".":
        with suppress(pa.ArrowInvalid):
            return cells.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)
    is_usual = pc.match_substring_regex(cells, rf"^-?\d+(?:{mark}\d+)?(?:[eE][+-]?\d\d?)?$")
    usual = is_usual.to_numpy(zero_copy_only=False)
    values = np.empty(len(cells))
    values[usual] = pc.replace_substring(cells.filter(usual), decimal, ".").cast(pa.float64())
    others = cells.filter(~usual).dictionary_encode()
    parsed = np.array([parse_number(word, decimal) for word in others.dictionary.to_pylist()])
    values[~usual] = parsed[others.indices.to_numpy()]
    return values


def _decimal_mark(
    cells: pa.Array, options: ReadOptions, notes: Notes, error: ErrorAt, delimiter: str | None
) -> str:
    """Return "." or ",", by the first cell that can be read in only one way; "." if none can."""
    if delimiter != ";" and not pc.any(pc.match_substring(cells, ",")).as_py():
        return "."
    ambiguous = None
    for word in map(str, cells.filter(pc.match_substring_regex(cells, "[.,]"))):
        if _AMBIGUOUS.fullmatch(word):
            ambiguous = ambiguous or word
        else:
            fitting = [mark for mark in ".," if parse_number(word, mark) != NOT_A_NUMBER]
            if len(fitting) == 1:
                return fitting[0]
    if ambiguous is None or options.weight == "none":
        return "."
    # Without a threshold the edges depend only on the weights' signs, which both readings share.
    if options.edge_above:
        raise error(
            pc.index(cells, ambiguous).as_py(),
            f"{shown(ambiguous)} may hold a decimal mark or a thousands separator: pass "
            "`--decimal ','` or `--decimal '.'`",
        )
    notes.caution(
        f"the weight {shown(ambiguous)} is read as {parse_number(ambiguous):g}; if the decimal "
        "mark is a comma, pass `--decimal ','`"
    )
    return "."
