"""The paper's method as a scikit-learn estimator."""

import warnings
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from oddnodes.decomposition import selection
from oddnodes.decomposition.fit import Stopping, chosen_penalties, decompose
from oddnodes.decomposition.result import Decomposition
from oddnodes.errors import too_many_outliers
from oddnodes.network.arrays import Floats
from oddnodes.network.estimators import OutlierEstimator, as_generator
from oddnodes.network.graph import Network, as_network, name_index
from oddnodes.network.inputs import pair_positions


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
        One a node; higher is odder. At the minimum, outliers are those above `lambda2_ / 2`.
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
        A DataFrame with one row a round: `iteration`, `seconds`, `objective` (F) and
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
        fit = decompose(network, self.lambda1, self.lambda2, start=start, **self._settings())
        advice = f"A lambda2 above {fit.lambda2:.4g} flags fewer."
        for warning in too_many_outliers(fit.is_outlier.sum(), (network.degrees > 0).sum(), advice):
            warnings.warn(warning, stacklevel=2)
        return self._adopt(network, fit)

    def predict_proba(self, pairs: Any, *, disjoint: bool = False) -> Floats:
        """Link probabilities for pairs of node names: L + S + Sᵀ, clipped to [0, 1].

        With `disjoint`, L counts only between inliers, as in the paper's Remark 1.
        """
        check_is_fitted(self)
        rows, columns = pair_positions(pairs, self._index).T
        return self._fit.probability(rows, columns, disjoint)

    def path(
        self, X: Any, lambda1: Any = None, lambda2: Any = None, *, missing: Any = None
    ) -> list[Self]:
        """Fitted copies along a sequence of penalties, each started from the one before.

        Give a sequence for either penalty, or two of one length, best in falling order. With
        neither, both fall in ten steps from where L and S are zero to this estimator's own.
        """
        network = as_network(X, missing)
        if lambda1 is None and lambda2 is None:
            own = chosen_penalties(network, self.lambda1, self.lambda2, self.epsilon)
            penalties = selection.descent_from_zero(network, own)
        else:
            penalties = selection.paired(*self._sequences(network, lambda1, lambda2, (1.0,)))
        return [
            clone(self).set_params(lambda1=fit.lambda1, lambda2=fit.lambda2)._adopt(network, fit)
            for fit in selection.penalty_path(network, penalties, **self._settings())
        ]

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

        Each split hides a tenth of the observed pairs, both ways. A penalty not given takes 2,
        1.4, 1 and 0.7 times this estimator's own. The table has one row a pair of penalties,
        best first: `lambda1`, `lambda2`, and the means of `squared_error`, `log_loss`, `rank` and
        `n_outliers`, which are NaN where a penalty is too small to fit.
        """
        network = as_network(X, missing)
        grid = self._sequences(network, lambda1, lambda2, selection.GRID_FACTORS)
        rng = as_generator(random_state)
        return selection.cross_validate(network, *grid, n_splits, rng, **self._settings())

    def _sequences(
        self, network: Network, lambda1: Any, lambda2: Any, factors: tuple[float, ...]
    ) -> tuple[list[float], list[float]]:
        """The penalties given, with multiples of this estimator's own in place of None."""
        if lambda1 is None or lambda2 is None:
            own = np.outer(
                chosen_penalties(network, self.lambda1, self.lambda2, self.epsilon), factors
            )
            lambda1 = own[0] if lambda1 is None else lambda1
            lambda2 = own[1] if lambda2 is None else lambda2
        checked = selection.checked_sequence
        return checked("lambda1", lambda1), checked("lambda2", lambda2)

    def _settings(self) -> dict[str, Any]:
        names = ("epsilon", "solver", "verbose")
        stopping = Stopping(self.tol, self.max_iter)
        return {name: getattr(self, name) for name in names} | {"stopping": stopping}

    def _adopt(self, network: Network, fit: Decomposition) -> Self:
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
