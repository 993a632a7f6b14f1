"""The R packages that the paper ran. They are used where they are installed."""

import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from oddnodes.decomposition.fit import chosen_penalties
from oddnodes.experiments.methods.contract import Result
from oddnodes.experiments.methods.gsbm import penalties
from oddnodes.network.arrays import Floats
from oddnodes.network.graph import Network

PACKAGES = ("gsbm", "missSBM", "softImpute")


@dataclass(frozen=True)
class PeerFit:
    """An R package's fit: its low-rank part, any sparse part, and what peers.R printed."""

    low_rank: Floats
    sparse: Floats | None
    facts: dict[str, str]

    @property
    def result(self) -> Result:
        """The fit as a method's result. Outliers are the non-zero columns of the sparse part."""
        whole, norms = self.low_rank, None
        if self.sparse is not None:
            whole, norms = whole + self.sparse + self.sparse.T, np.linalg.norm(self.sparse, axis=0)
        return {
            "scores": norms,
            "outliers": None if norms is None else np.flatnonzero(norms),
            "predict_proba": lambda pairs: whole[*pairs.T].clip(0, 1),
            "inlier_probability": lambda pairs: self.low_rank[*pairs.T],
            "seconds": float(self.facts["seconds"]),
            "version": self.facts["version"],
        }


def is_installed(package: str) -> bool:
    probe = ["Rscript", "-e", f'quit(status = !nzchar(system.file(package = "{package}")))']
    return bool(shutil.which("Rscript")) and not subprocess.run(probe).returncode


def require(*packages: str) -> None:
    """Exit with advice unless R has all of these packages."""
    if absent := [package for package in packages if not is_installed(package)]:
        names = ", ".join(f'"{package}"' for package in absent)
        sys.exit(f"This needs R, and in it install.packages(c({names})).")


def run_r(package: str, network: Network, rng: np.random.Generator, *settings: float) -> PeerFit:
    """Fit the adjacency matrix, with NaN for unobserved pairs, by an R package through peers.R.

    `settings` are λ₁ and λ₂ for gsbm, the number of blocks for missSBM, and the rank and the
    penalty for softImpute.
    """
    require(package)
    matrix = np.where(network.missing.toarray() > 0, np.nan, network.adjacency.toarray())
    np.fill_diagonal(matrix, np.nan)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "matrices")
        matrix.tofile(file)
        arguments = [package, file, network.n_nodes, rng.integers(2**31 - 1), *settings]
        command = ["Rscript", Path(__file__).with_suffix(".R"), *arguments]
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
        print(done.stderr, end="", file=sys.stderr)
        done.check_returncode()
        # R stores a matrix column by column.
        low_rank, *others = np.fromfile(file).reshape(-1, *matrix.shape).transpose(0, 2, 1)
    lines = (line.partition(" ") for line in done.stdout.splitlines())
    facts = {name: value.strip() for name, _, value in lines}
    return PeerFit(low_rank, others[0] if others else None, facts)


def gsbm(network: Network, rng: np.random.Generator, **given: float) -> Result:
    chosen = chosen_penalties(network, *penalties(network, **given))
    return run_r("gsbm", network, rng, *chosen).result


def miss_sbm(network: Network, rng: np.random.Generator, blocks: int = 3) -> Result:
    return run_r("missSBM", network, rng, blocks).result


def soft_impute(
    network: Network, rng: np.random.Generator, rank: int = 3, penalty: float = 0
) -> Result:
    return run_r("softImpute", network, rng, rank, penalty).result


if __name__ == "__main__":
    require(*PACKAGES)
