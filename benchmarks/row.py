"""One row of the benchmark table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """`met` is None where there is no target, or its yardstick could not be measured."""

    case: str
    work: str
    seconds: float | None
    detail: str
    target: str = ""
    met: bool | None = None
    megabytes: float | None = None
    nodes: int | None = None
    edges: int | None = None
