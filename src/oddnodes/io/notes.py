"""What a reader tells its caller: refusals, and an account of what it did."""

import sys
import warnings
from dataclasses import dataclass, field

from oddnodes.wording import as_keywords

MOST_BAD_ROWS = 1 / 3  # the share of the rows that may lack an end, or a time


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
