"""One network that every method is given, and the way to score their answers."""

from collections.abc import Callable
from dataclasses import dataclass

from oddnodes.network import Network
from oddnodes.studies.methods.outcome import Outcome


@dataclass(frozen=True)
class Trial:
    network: Network
    score: Callable[[Outcome], dict[str, float]]
    # Shown to the oracle alone.
    truth: object = None
