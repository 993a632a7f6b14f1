"""What the reader tells its caller: notes on how an input was read, and errors."""

import sys
import warnings
from dataclasses import dataclass, field

from oddnodes.wording import as_keywords

MOST_BAD_ROWS = 1 / 3  # the share of the rows that may lack a node, or a time
# A larger input is refused before it can exhaust memory.
MAX_BYTES = 2 * 1024**3  # on disk, and again once decompressed
MAX_NODES = 20_000_000  # as declared by a file's header
MAX_DENSE_NODES = 20_000  # in a matrix with every cell written out


class ReadError(ValueError):
    """A file is broken or ambiguous, or an option does not fit it."""


@dataclass
class Notes:
    """How the input called `name` was read.

    `facts` are part of the command's summary, such as "no header". `cautions` tell what was
    guessed, merged or dropped, and the library gives them as a warning.
    """

    name: str
    facts: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    def fact(self, text: str) -> None:
        if text not in self.facts:
            self.facts.append(text)

    def caution(self, text: str) -> None:
        if text not in self.cautions:
            self.cautions.append(text)

    def error(self, cause: str, place: int | str | None = None) -> ReadError:
        """An error that names the input and any place in it: a line's number, or as "row 3"."""
        if not place:
            return ReadError(f"{self.name}: {cause}")
        place = place if isinstance(place, str) else f"line {place}"
        return ReadError(f"{self.name}, {place}: {cause}")

    def check_size(self, n_bytes: int) -> None:
        if n_bytes > MAX_BYTES:
            raise self.error(
                f"it holds more than the limit of {MAX_BYTES / 1024**3:g} GiB; keep only the "
                "columns needed, or build a Network from a sparse matrix in Python"
            )

    def check_node_count(self, count: int, is_dense: bool = False) -> None:
        limit = MAX_DENSE_NODES if is_dense else MAX_NODES
        if count > limit:
            raise self.error(
                f"{count:,} nodes are past the limit of {limit:,} for this format; use an edge list"
            )


@dataclass
class InputFile:
    """A file that was read. Its role is the option that gave it, such as "nodes", or "network"."""

    role: str
    sha256: str | None
    notes: Notes
    first_edges: list[list[str]] = field(default_factory=list)  # for the user to check


def warn(*inputs: Notes) -> None:
    """Give the cautions of all these inputs as one warning, at the line that called the library."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("oddnodes."):
        frame, level = frame.f_back, level + 1
    if lines := [f"{each.name}: {'; '.join(each.cautions)}" for each in inputs if each.cautions]:
        warnings.warn(as_keywords("\n".join(lines)), stacklevel=level)
