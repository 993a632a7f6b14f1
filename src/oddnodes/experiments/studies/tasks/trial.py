"""One network that every method is given, and the way to score their answers."""

from collections.abc import Callable
from dataclasses import dataclass

from oddnodes.experiments.methods.outcome import Outcome
from oddnodes.network.graph import Network


@dataclass(frozen=True)
class Trial:
    network: Network
    score: Callable[[Outcome], dict[str, float]]
    # Shown to the oracle alone.
    truth: object = None
