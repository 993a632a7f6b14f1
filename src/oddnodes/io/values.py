"""Weights as people write them: decimal commas, thousands, NA, TRUE."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.io.notes import ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.network.arrays import Floats
from oddnodes.wording import shown

# NaN stands for an unobserved pair, so infinity stands for text that is no number.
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
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def number(word: str, decimal: str = ".") -> float:
    """
    >>> number("1.234,5", ","), number("TRUE"), number("NA"), number("3B")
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


def is_value(word: str) -> bool:
    """Whether this could be a weight, NA included, with either decimal mark."""
    return number(word) != NOT_A_NUMBER or number(word, ",") != NOT_A_NUMBER


def is_numeral(word: str) -> bool:
    return word.lower() not in _WORDS and is_value(word)


def parse_weights(
    words: Sequence[str] | pa.Array,
    options: ReadOptions,
    error: Callable[[int, str], ReadError],
    delimiter: str | None = None,
) -> Floats:
    """The values of one column. `error` makes a refusal that points at one of the words."""
    cells = words if isinstance(words, pa.Array) else pa.array(words, pa.large_string())
    weights = numbers(cells, options.decimal or _decimal_mark(cells, options, error, delimiter))
    if (wrong := np.flatnonzero(np.isinf(weights))).size:
        raise error(
            int(wrong[0]),
            f"the weight {shown(cells[wrong[0]].as_py())} is not a number or NA; mend it, or see "
            "`--weight COLUMN` and `--decimal MARK`",
        )
    return check_signs(weights, options, error)


def check_signs(
    weights: Floats, options: ReadOptions, error: Callable[[int, str], ReadError]
) -> Floats:
    """The weights to use: only whether they are zero, if the options ignore them."""
    if options.ignores_weights:
        return np.abs(np.sign(weights))
    is_settled = options.signed or options.edge_above is not None
    if not is_settled and (negative := np.flatnonzero(weights < 0)).size:
        raise error(
            int(negative[0]),
            f"the weight {weights[negative[0]]:g} is negative: pass `--signed` to keep every pair "
            "as an edge with its signs, `--edge-above 0` to keep only the positive pairs, or "
            "`--weight none` to drop the weights",
        )
    return weights


def numbers(cells: pa.Array, decimal: str) -> Floats:
    """`number` of each cell. Arrow reads the usual spellings, and others are read once each."""
    mark = re.escape(decimal)
    if decimal == ".":
        with suppress(pa.ArrowInvalid):
            return cells.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)
    is_usual = pc.match_substring_regex(cells, rf"^-?\d+(?:{mark}\d+)?(?:[eE][+-]?\d\d?)?$")
    usual = is_usual.to_numpy(zero_copy_only=False)
    values = np.empty(len(cells))
    values[usual] = pc.replace_substring(cells.filter(usual), decimal, ".").cast(pa.float64())
    others = cells.filter(~usual).dictionary_encode()
    spelt = np.array([number(word, decimal) for word in others.dictionary.to_pylist()])
    values[~usual] = spelt[others.indices.to_numpy()]
    return values


def _decimal_mark(
    cells: pa.Array,
    options: ReadOptions,
    error: Callable[[int, str], ReadError],
    delimiter: str | None,
) -> str:
    if delimiter != ";" and not pc.any(pc.match_substring(cells, ",")).as_py():
        return "."
    doubtful = None
    for word in map(str, cells.filter(pc.match_substring_regex(cells, "[.,]"))):
        if _EITHER_WAY.fullmatch(word):
            doubtful = doubtful or word
        else:
            fitting = [mark for mark in ".," if number(word, mark) != NOT_A_NUMBER]
            if len(fitting) == 1:
                return fitting[0]
    # Without a threshold only the sign of a weight matters, which both readings share.
    if doubtful is not None and options.edge_above:
        raise error(
            pc.index(cells, doubtful).as_py(),
            f"{shown(doubtful)} may hold a decimal mark or a thousands separator: pass "
            "`--decimal ','` or `--decimal '.'`",
        )
    return "."
