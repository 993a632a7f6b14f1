"""Cases on the paper's graph: 1,000 inliers and 20 hubs, with 20% of the pairs missing."""

from pathlib import Path

import numpy as np

from benchmarks import graphs
from benchmarks.measure import timed
from benchmarks.row import Row
from oddnodes.decomposition.fit import decompose
from oddnodes.decomposition.observations import observe
from oddnodes.decomposition.penalties import paper_penalties
from oddnodes.decomposition.result import Decomposition
from oddnodes.experiments.methods.peers import PeerFit, is_installed, run_r
from oddnodes.experiments.methods.sbm import fit_sbm
from oddnodes.experiments.methods.soft_impute import soft_impute
from oddnodes.network.graph import Network, missing_pairs
from oddnodes.simulation.design import Design

_REPEATS, _GRAPHS = 9, 5
_EPSILON = 0.1
_ABSENT = "not installed, so not timed"


def solvers(_: Path) -> list[Row]:
    network = graphs.draw(Design()).network
    penalties, matrix = paper_penalties(network), network.adjacency.toarray()
    yardstick, _ = timed(lambda: np.linalg.eigh(matrix), _REPEATS)
    peer = _peer("gsbm", network, penalties, *penalties)
    rows = [Row("solvers", "Dense `numpy.linalg.eigh`", yardstick, "the yardstick")]
    rows.append(_peer_row("solvers", "gsbm", peer))

    def measure(solver: str) -> tuple[float, Decomposition, str]:
        seconds, fit = timed(lambda: decompose(network, *penalties, solver=solver), _REPEATS)
        speed = f"{seconds / yardstick:.2f} eigh"
        if peer:
            speed += f", {float(peer['seconds']) / seconds:.0f}× R"
        gap = fit.gap / fit.objective
        return seconds, fit, f"{speed}; F = {fit.objective:.2f}, relative gap {gap:.0e}"

    seconds, fit, detail = measure("exact")
    met = fit.converged and seconds <= 0.75 * yardstick
    if peer:
        faster = float(peer["seconds"]) >= 200 * seconds
        met = met and faster and fit.objective < float(peer["objective"])
    rows.append(Row("solvers", "`exact`", seconds, detail, "200× R, 0.75 eigh, lower F", met))

    with_nan = np.where(network.missing.toarray() > 0, np.nan, matrix)
    building, _ = timed(lambda: Network(with_nan), _REPEATS)
    work, share = "`Network` from the dense matrix with NaN", building / seconds
    rows.append(
        Row("solvers", work, building, f"{share:.2f} of `exact`", "0.5 `exact`", share <= 0.5)
    )

    seconds, fit, detail = measure("gsbm")
    matched = None
    if peer:
        same = _same_answer(fit, peer)
        detail += "; R's rounds, H and outliers" if same else "; differs from R"
        matched = same and float(peer["seconds"]) >= 50 * seconds
    rows.append(Row("solvers", "`gsbm`", seconds, detail, "50× R, same answer", matched))

    seconds, _, detail = measure("mcgd")
    return [*rows, Row("solvers", "`mcgd`", seconds, detail)]


def completion(_: Path) -> list[Row]:
    network = graphs.draw(Design()).network
    penalties = paper_penalties(network)
    seconds, fit = timed(lambda: soft_impute(network, penalties[0]), _REPEATS)
    loss = observe(network).misfit(fit).column_squares.sum() / 2
    objective = loss + penalties[0] * fit.nuclear_norm
    # R needs a cap on the rank, and is quickest with one just above the solution's.
    peer = _peer("softImpute", network, penalties, fit.rank + 1, penalties[0])
    detail, met = f"F = {objective:.2f}, rank {fit.rank}", None
    if peer:
        detail = f"{float(peer['seconds']) / seconds:.0f}× R; {detail}"
        as_low = objective <= float(peer["objective"]) * (1 + 1e-7)
        met = bool(as_low and seconds <= float(peer["seconds"]))
    ours = Row("completion", "Soft-impute at λ₁", seconds, detail, "no slower than R", met)
    return [_peer_row("completion", "softImpute", peer), ours]


def block_model(_: Path) -> list[Row]:
    times, errors = np.array([_block_model_once(replicate) for replicate in range(_GRAPHS)]).T
    seconds, error = float(np.median(times)), float(errors.mean())
    detail = f"mean MSE {error:.1e} on the inliers' missing pairs, {_GRAPHS} graphs"
    met = seconds < 3 and error <= 1.5e-5
    return [Row("sbm", "SBM by ICL, 1 to 6 blocks", seconds, detail, "3 s, MSE 1.5e-5", met)]


def _block_model_once(replicate: int) -> tuple[float, float]:
    simulation = graphs.draw(Design(), replicate)
    seconds, fit = timed(lambda: fit_sbm(simulation.network, np.random.default_rng(0)))
    pairs = missing_pairs(simulation.network)
    pairs = pairs[~simulation.truth.is_outlier[pairs].any(axis=1)].T
    errors = fit.probability(*pairs) - simulation.truth.probability(*pairs)
    return seconds, float(np.mean(errors**2))


def _peer(
    package: str, network: Network, penalties: tuple[float, float], *settings: float
) -> dict[str, str] | None:
    """What R reports, with its objective and outliers; None if the package is not installed."""
    if not is_installed(package):
        return None
    fit = run_r(package, network, np.random.default_rng(graphs.SEED), *settings)
    outliers = [] if fit.sparse is None else np.flatnonzero(fit.sparse.any(axis=0))
    objective = _objective(fit, network, *penalties)
    return fit.facts | {"objective": str(objective), "outliers": ",".join(map(str, outliers))}


def _objective(fit: PeerFit, network: Network, lambda1: float, lambda2: float) -> float:
    residual = network.adjacency.toarray() - fit.low_rank
    penalty = lambda1 * np.linalg.norm(fit.low_rank, "nuc")
    if fit.sparse is not None:
        residual -= fit.sparse + fit.sparse.T
        penalty += lambda2 * np.linalg.norm(fit.sparse, axis=0).sum()
        penalty += _EPSILON / 2 * (np.sum(fit.low_rank**2) + np.sum(fit.sparse**2))
    observed = 1 - network.missing.toarray() - np.eye(network.n_nodes)
    return float(np.sum(observed * residual**2) / 2 + penalty)


def _peer_row(case: str, package: str, peer: dict[str, str] | None) -> Row:
    if not peer:
        return Row(case, f"R's {package}", None, _ABSENT)
    detail = f"F = {float(peer['objective']):.2f}; {peer['version']} with {peer['blas']}"
    return Row(case, f"R's {package}", float(peer["seconds"]), detail)


def _same_answer(fit: Decomposition, peer: dict[str, str]) -> bool:
    outliers = [int(node) for node in peer["outliers"].split(",") if node.strip()]
    return bool(
        fit.n_iter == int(peer["rounds"])
        and np.isclose(fit.trace["monitored"][-1], float(peer["monitored"]), rtol=1e-8)
        and np.flatnonzero(fit.is_outlier).tolist() == outliers
    )
