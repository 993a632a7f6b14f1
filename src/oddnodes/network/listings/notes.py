"""What a reader tells its caller: refusals, and an account of what it did.

Messages spell options as flags in backquotes, such as `--source 2`. `as_keywords` respells them
for callers of the library.
"""

import re
import sys
import warnings
from dataclasses import dataclass, field

_FLAG = re.compile(r"`--(no-)?([a-z-]+)(?: ([^`]+))?`")


class ReadError(ValueError):
    """A file is broken or ambiguous, or an option does not fit it."""


@dataclass
class Notes:
    """The account of one input. `cautions` is whatever was guessed, folded or dropped."""

    name: str
    facts: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    def error(self, cause: str, line: int | None = None) -> ReadError:
        place = self.name if line is None else f"{self.name}, line {line}"
        return ReadError(f"{place}: {cause}")

    def __str__(self) -> str:
        return f"{self.name}: {'; '.join(self.cautions)}"


def warn(*accounts: Notes) -> None:
    """Give all cautions as one warning, at the line that called the library."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("oddnodes."):
        frame, level = frame.f_back, level + 1
    if told := [str(notes) for notes in accounts if notes.cautions]:
        warnings.warn(as_keywords("\n".join(told)), stacklevel=level)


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
