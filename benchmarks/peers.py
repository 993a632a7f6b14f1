"""Time the R packages gsbm and softImpute, where they are installed."""

import shutil
import subprocess
from pathlib import Path

import numpy as np

from oddnodes.network.graph import Network

_NOT_INSTALLED = 3


def run_r(
    package: str, network: Network, penalties: tuple[float, float], folder: Path, max_rank: int = 0
) -> dict[str, str] | None:
    """What peers.R reports, or None without R or the package."""
    if shutil.which("Rscript") is None:
        return None
    matrix = np.where(network.missing.toarray() > 0, np.nan, network.adjacency.toarray())
    np.fill_diagonal(matrix, np.nan)
    matrix.tofile(folder / "matrix.bin")
    script = Path(__file__).with_suffix(".R")
    arguments = [script, package, folder / "matrix.bin", network.n_nodes, *penalties, max_rank]
    done = subprocess.run(["Rscript", *map(str, arguments)], stdout=subprocess.PIPE, text=True)
    if done.returncode == _NOT_INSTALLED:
        return None
    done.check_returncode()
    lines = (line.partition(" ") for line in done.stdout.splitlines())
    return {name: value.strip() for name, _, value in lines}
