"""Soft-impute with its penalty and its rank chosen on held-out pairs."""

from dataclasses import dataclass

import numpy as np

from oddnodes.decomposition.lowrank import LowRank
from oddnodes.decomposition.observations import observe
from oddnodes.experiments.methods.completion.soft_impute import Descent
from oddnodes.network.graph import Network
from oddnodes.network.holdout import HeldOut, hold_out

_HELD_OUT_FRACTION = 0.1
_RANKS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
# In units of √(mean degree), in which pure noise has operator norm 2.
_PENALTIES = (2.0, 1.5, 1.0, 0.5, 0.0)
# Ranks tried past the best one before giving up.
_PATIENCE = 2
_SEARCH_TOL, _SEARCH_ROUNDS = 1e-4, 20
_FINAL_TOL, _FINAL_ROUNDS = 1e-6, 50


@dataclass(frozen=True)
class _Candidate:
    error: float
    level: int
    low_rank: LowRank


def tuned_soft_impute(network: Network, rng: np.random.Generator) -> LowRank:
    """Search ranks upward and penalties around the best so far, then refit on all pairs."""
    if not network.n_edges:
        return LowRank.zero(network.n_nodes)
    held_out = hold_out(network, _HELD_OUT_FRACTION, rng)
    search = _Search(held_out)
    best = latest = _Candidate(np.inf, len(_PENALTIES) // 2, LowRank.zero(network.n_nodes))
    best_rank, misses = _RANKS[0], 0
    for rank in _RANKS if len(held_out.pairs) else ():
        latest = search.best_at(rank, latest)
        if latest.error < best.error:
            best, best_rank, misses = latest, rank, 0
        elif (misses := misses + 1) == _PATIENCE:
            break
    penalty = _penalty(network, best.level)
    descent = Descent(observe(network), penalty, best_rank, best.low_rank)
    descent.run(_FINAL_TOL, _FINAL_ROUNDS)
    return descent.best


def _penalty(network: Network, level: int) -> float:
    return _PENALTIES[level] * float(network.degrees.mean()) ** 0.5


class _Search:
    def __init__(self, held_out: HeldOut) -> None:
        self._held_out, self._observations = held_out, observe(held_out.train)

    def best_at(self, rank: int, start: _Candidate) -> _Candidate:
        """Walk from `start`'s penalty in whichever direction lowers the held-out error."""
        first = best = self._fit(rank, start.level, start.low_rank)
        for direction in (-1, 1):
            while 0 <= best.level + direction < len(_PENALTIES):
                neighbour = self._fit(rank, best.level + direction, best.low_rank)
                if neighbour.error >= best.error:
                    break
                best = neighbour
            if best is not first:
                break
        return best

    def _fit(self, rank: int, level: int, start: LowRank) -> _Candidate:
        penalty = _penalty(self._held_out.train, level)
        descent = Descent(self._observations, penalty, rank, start)
        descent.run(_SEARCH_TOL, _SEARCH_ROUNDS)
        predicted = descent.best.probability(*self._held_out.pairs.T)
        return _Candidate(self._held_out.squared_error(predicted), level, descent.best)
