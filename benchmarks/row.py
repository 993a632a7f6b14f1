"""One row of the benchmark table."""

from dataclasses import dataclass, replace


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

    def judged(self, seconds: float, gigabytes: float | None = None) -> "Row":
        if self.seconds is None:
            return self
        target, met = f"{seconds} s", self.seconds < seconds
        if gigabytes:
            target += f", {gigabytes} GB"
            met = met and (self.megabytes or 0) < 1000 * gigabytes
        return replace(self, target=target, met=met)
