"""The paper's method as a scikit-learn estimator."""

import warnings
from contextlib import suppress
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from oddnodes.decomposition.eigensolvers import leading_eigenpair
from oddnodes.decomposition.fit import (
    Stopping,
    chosen_penalties,
    decompose,
)
from oddnodes.decomposition.result import Decomposition
from oddnodes.errors import PenaltyError, checked_count, checked_number, too_many_outliers
from oddnodes.network.arrays import Floats
from oddnodes.network.estimators import OutlierEstimator, as_generator
from oddnodes.network.graph import Network, as_network, name_index
from oddnodes.network.holdout import hold_out
from oddnodes.network.inputs import pair_positions

_PATH_LENGTH = 10
_GRID_FACTORS = (2.0, 1.4, 1.0, 0.7)
_HELD_OUT_FRACTION = 0.1
_SCORES = ["squared_error", "log_loss", "rank", "n_outliers"]


class GSBM(OutlierEstimator):
    """Split a network into a low-rank part L and a few outlier columns S.

    Minimises, over the observed pairs and with S ≥ 0,
    F = ½‖A − L − S − Sᵀ‖² + λ₁‖L‖* + λ₂‖S‖₂,₁ + (ε/2)(‖L‖² + ‖S‖²).

    Parameters
    ----------
    lambda1, lambda2
        A larger `lambda1` lowers the rank of L; a larger `lambda2` gives fewer outliers.
        None chooses from the network.
    epsilon
        The ridge ε. At 0 the minimum of F is still found, but the minimiser may not be unique.
    solver
        "exact" finds the minimiser. "mcgd" is the paper's Algorithm 1, and "gsbm" follows the
        authors' R package; both stop short of the minimum.
    tol
        The relative duality gap at which "exact" stops, or the relative change of the objective
        in one round at which the others do. None means 1e-6.
    max_iter
        The most rounds. None means 1000 for "exact", 300 for "mcgd" and 100 for "gsbm".
    warm_start
        Start from the previous fit, if it was on the same nodes.
    verbose
        Show progress on stderr.

    Attributes
    ----------
    nodes_, outliers_
        The names of all nodes, and of those whose column of S is not zero.
    scores_
        One per node; higher is odder. At the minimum, outliers are those above `lambda2_ / 2`.
    eigenvalues_, eigenvectors_
        L = V diag(w) Vᵀ, by falling magnitude of w.
    sparse_
        S, a SciPy sparse array.
    lambda1_, lambda2_
        The penalties used.
    objective_, gap_
        F, and a bound on how far it is above its minimum.
    n_iter_, converged_
        Rounds taken, and whether the solver met its stopping rule.
    trace_
        A DataFrame with one row per round: `iteration`, `seconds`, `objective` (F) and
        `monitored` (the objective that the solver itself watches).

    Examples
    --------
    >>> import networkx as nx
    >>> fit = GSBM(lambda1=4, lambda2=7).fit(nx.les_miserables_graph())
    >>> fit.outliers_.tolist()
    ['Valjean']
    """

    def __init__(
        self,
        lambda1: float | None = None,
        lambda2: float | None = None,
        epsilon: float = 0.1,
        solver: str = "exact",
        *,
        tol: float | None = None,
        max_iter: int | None = None,
        warm_start: bool = False,
        verbose: bool = False,
    ) -> None:
        self.lambda1 = lambda1
        self.lambda2 = lambda2
        self.epsilon = epsilon
        self.solver = solver
        self.tol = tol
        self.max_iter = max_iter
        self.warm_start = warm_start
        self.verbose = verbose

    def fit(self, X: Any, y: None = None, *, missing: Any = None) -> Self:
        """Fit to anything that `Network` accepts; `missing` gives more unobserved pairs."""
        network = as_network(X, missing)
        start = None
        if self.warm_start and hasattr(self, "_fit") and self._index.equals(name_index(network)):
            start = self._fit
        fit = self._decompose(network, self.lambda1, self.lambda2, start)
        advice = f"A lambda2 above {fit.lambda2:.4g} flags fewer."
        for warning in too_many_outliers(fit.is_outlier.sum(), (network.degrees > 0).sum(), advice):
            warnings.warn(warning, stacklevel=2)
        return self._adopt(network, fit)

    def predict_proba(self, pairs: Any, *, disjoint: bool = False) -> Floats:
        """Return link probabilities for pairs of node names: L + S + Sᵀ, clipped to [0, 1].

        With `disjoint`, L counts only between inliers, as in the paper's Remark 1.
        """
        check_is_fitted(self)
        rows, columns = pair_positions(pairs, self._index).T
        return self._fit.probability(rows, columns, disjoint)

    def path(
        self, X: Any, lambda1: Any = None, lambda2: Any = None, *, missing: Any = None
    ) -> list[Self]:
        """Return fitted copies along a sequence of penalties, each started from the one before.

        Give a sequence for either penalty, or two of one length, best in falling order. With
        neither, both fall in ten steps from where L and S are zero to this estimator's own.
        """
        network = as_network(X, missing)
        if lambda1 is None and lambda2 is None:
            own = chosen_penalties(network, self.lambda1, self.lambda2, self.epsilon)
            lambda1, lambda2 = np.outer(own, _falling_factors(network, *own))
        lambda1, lambda2 = self._sequences(network, lambda1, lambda2, (1.0,))
        if len(lambda1) != len(lambda2) and 1 not in (len(lambda1), len(lambda2)):
            raise ValueError(
                f"lambda1 has {len(lambda1)} values and lambda2 has {len(lambda2)}: "
                "give equally many, or a single value for one of them"
            )
        copies, fit = [], None
        for first, second in np.broadcast(lambda1, lambda2):
            fit = self._decompose(network, first, second, fit)
            copy = clone(self).set_params(lambda1=fit.lambda1, lambda2=fit.lambda2)
            copies.append(copy._adopt(network, fit))
        return copies

    def cross_validate(
        self,
        X: Any,
        lambda1: Any = None,
        lambda2: Any = None,
        *,
        missing: Any = None,
        n_splits: int = 3,
        random_state: Any = 0,
    ) -> pd.DataFrame:
        """Judge every pair of penalties by how well it predicts held-out pairs of nodes.

        Each split hides a tenth of the observed pairs of nodes. A penalty not given takes 2,
        1.4, 1 and 0.7 times this estimator's own. The table has a row for each pair of penalties,
        best first: `lambda1`, `lambda2`, and the means of `squared_error`, `log_loss`, `rank` and
        `n_outliers`, which are NaN where a penalty is too small to fit.
        """
        network = as_network(X, missing)
        sequences = self._sequences(network, lambda1, lambda2, _GRID_FACTORS)
        first, second = (sorted(set(values), reverse=True) for values in sequences)
        # Back and forth along λ₂, so that each fit starts from a neighbour.
        grid = [(a, b) for row, a in enumerate(first) for b in second[:: -1 if row % 2 else 1]]
        rng = as_generator(random_state)
        n_splits = checked_count("n_splits", n_splits)
        means = np.mean([self._score_split(network, grid, rng) for _ in range(n_splits)], axis=0)
        table = pd.DataFrame(np.hstack([grid, means]), columns=["lambda1", "lambda2", *_SCORES])
        return table.sort_values("squared_error", kind="stable", ignore_index=True)

    def _score_split(
        self, network: Network, grid: list[tuple[float, float]], rng: np.random.Generator
    ) -> Floats:
        """Hold pairs out once, and return a row of _SCORES for each pair of penalties."""
        held_out = hold_out(network, _HELD_OUT_FRACTION, rng)
        if not len(held_out.pairs):
            raise ValueError(f"{network} has too few observed pairs to hold some out")
        # The noise that the penalties must exceed grows as the root of the observed share.
        scale = (1 - _HELD_OUT_FRACTION) ** 0.5
        scores, fit = np.full((len(grid), len(_SCORES)), np.nan), None
        for row, (lambda1, lambda2) in enumerate(grid):
            with suppress(PenaltyError):
                fit = self._decompose(held_out.train, scale * lambda1, scale * lambda2, fit)
                predicted = fit.probability(*held_out.pairs.T)
                errors = held_out.squared_error(predicted), held_out.log_loss(predicted)
                scores[row] = *errors, len(fit.eigenvalues), fit.is_outlier.sum()
        return scores

    def _sequences(
        self, network: Network, lambda1: Any, lambda2: Any, factors: tuple[float, ...]
    ) -> tuple[list[float], list[float]]:
        """Return both penalties as lists, with multiples of the estimator's own for None."""
        if lambda1 is None or lambda2 is None:
            own = chosen_penalties(network, self.lambda1, self.lambda2, self.epsilon)
            lambda1 = np.multiply(own[0], factors) if lambda1 is None else lambda1
            lambda2 = np.multiply(own[1], factors) if lambda2 is None else lambda2
        return _checked_sequence("lambda1", lambda1), _checked_sequence("lambda2", lambda2)

    def _decompose(
        self, network: Network, lambda1: Any, lambda2: Any, start: Decomposition | None
    ) -> Decomposition:
        settings = {name: getattr(self, name) for name in ("epsilon", "solver", "verbose")}
        stopping = Stopping(self.tol, self.max_iter)
        return decompose(network, lambda1, lambda2, stopping=stopping, start=start, **settings)

    def _adopt(self, network: Network, fit: Decomposition) -> Self:
        """Set the fitted attributes from `fit`."""
        self._fit: Decomposition = fit
        self._index: pd.Index = name_index(network)
        self.nodes_ = network.nodes
        self.outliers_ = self.nodes_[fit.is_outlier]
        self.scores_ = fit.scores
        self.eigenvalues_, self.eigenvectors_ = fit.eigenvalues, fit.eigenvectors
        self.sparse_ = fit.sparse
        self.lambda1_, self.lambda2_ = fit.lambda1, fit.lambda2
        self.objective_, self.gap_ = fit.objective, fit.gap
        self.n_iter_, self.converged_ = fit.n_iter, fit.converged
        self.trace_ = pd.DataFrame(fit.trace)
        return self


def _checked_sequence(name: str, values: Any) -> list[float]:
    """Return one penalty, or several, as a list of checked numbers."""
    items = np.atleast_1d(np.asarray(values, dtype=object)).tolist()
    if not items:
        raise ValueError(f"{name} is empty; allowed: one or more numbers above 0")
    return [checked_number(name, item) for item in items]


def _falling_factors(network: Network, lambda1: float, lambda2: float) -> Floats:
    """Return factors for both penalties, from the least that gives L = S = 0 down to 1."""
    factor = 1.0
    if network.n_edges:
        top, _, _ = leading_eigenpair(network.adjacency.dot, np.ones(network.n_nodes), tol=1e-9)
        factor = max(abs(top) / lambda1, 2 * network.degrees.max() ** 0.5 / lambda2, factor)
    # Just above the boundary, so that rounding leaves the first fit at zero.
    return np.geomspace(factor * (1 + 1e-6), 1, _PATH_LENGTH)
