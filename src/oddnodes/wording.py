"""Small helpers for the sentences that the library prints.

Messages spell options as flags in backquotes, such as `--source 2`. The command prints them with
`as_flags`, and the library with `as_keywords`.
"""

import re

_FLAG = re.compile(r"`--(no-)?([a-z-]+)(?: ([^`]+))?`")


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "loop"), counted(1200, "loop")
    ('1 loop', '1,200 loops')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shown(*cells: object) -> str:
    """Cells quoted for a one-line message, cut short if they are long or many."""
    quoted = [
        repr(cell[:39] + "…" if isinstance(cell, str) and len(cell) > 40 else cell)
        for cell in cells[:6]
    ]
    return ", ".join(quoted) + (", …" if len(cells) > 6 else "")


def as_flags(message: str) -> str:
    return _FLAG.sub(lambda match: match[0].strip("`"), message)


def as_keywords(message: str) -> str:
    """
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
