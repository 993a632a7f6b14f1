"""Helpers for the sentences that the library prints: plurals, numbers, lists and option names.

Messages spell options as flags in backquotes, such as `--source 2`. The command prints them with
`as_flags`, and the library with `as_keywords`.
"""

import math
import re

_FLAG = re.compile(r"`--(no-)?([a-z-]+)(?: ([^`]+))?`")
_SECONDS = {"year": 365.25 * 86_400, "day": 86_400, "hour": 3_600, "minute": 60, "second": 1}


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, which gets an s unless the count is 1.

    >>> counted(1, "loop"), counted(1200, "loop")
    ('1 loop', '1,200 loops')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def measured(value: float, noun: str) -> str:
    """Write a quantity that need not be whole with its noun, such as "2.5 partners"."""
    text = number(value)
    return f"{text} {noun}{'' if text == '1' else 's'}"


def number(value: float) -> str:
    """Write a number to three significant digits, or to the nearest whole if that is finer.

    >>> number(1234.5678), number(12.345), number(-10.0), number(0.000224), number(3e20)
    ('1,235', '12.3', '-10', '0.000224', '3e+20')
    """
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value + 0.0:.3g}"


def percent(share: float) -> str:
    """Write a share as a percentage, with decimals if it would otherwise round to 0% or 100%.

    >>> percent(0), percent(0.00042), percent(0.314), percent(0.9993), percent(1)
    ('0%', '0.04%', '31%', '99.93%', '100%')
    """
    gap = 100 * min(share, 1 - share)
    decimals = math.ceil(-math.log10(gap)) if 1e-9 < gap < 1 else 0
    return f"{share:.{decimals}%}"


def duration(span: float, in_seconds: bool) -> str:
    """Write a length of time, given in seconds or else in a log's own unnamed units.

    >>> duration(5400, True), duration(86400 * 210, True), duration(0, True), duration(3, False)
    ('90 minutes', '210 days', '0 seconds', '3 time units')
    """
    if not in_seconds:
        return measured(span, "time unit")
    unit = next((unit for unit, length in _SECONDS.items() if span >= 2 * length), "second")
    return measured(span / _SECONDS[unit], unit)


def printable(text: str) -> str:
    """Spell out control characters, so that a node's name cannot drive the terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def shown(*cells: object) -> str:
    """Quote cells for a one-line message, cut short if they are long or many."""
    quoted = [
        repr(cell[:39] + "…" if isinstance(cell, str) and len(cell) > 40 else cell)
        for cell in cells[:6]
    ]
    return ", ".join(quoted) + (", …" if len(cells) > 6 else "")


def as_flags(message: str) -> str:
    """Spell a message's options for the command line, which only drops their backquotes."""
    return _FLAG.sub(lambda match: match[0].strip("`"), message)


def as_keywords(message: str) -> str:
    """Spell a message's options as the keyword arguments of Python.

    >>> as_keywords("pass `--no-header`, `--edge-above 3` or `--weight none`")
    "pass header=False, edge_above=3 or weight='none'"
    """

    def respell(match: re.Match[str]) -> str:
        negated, name, value = match.groups()
        if value is None:
            value = str(not negated)
        elif not (value.isdigit() or value.isupper() or value.startswith("'")):
            value = repr(value)
        return f"{name.replace('-', '_')}={value}"

    return _FLAG.sub(respell, message)
