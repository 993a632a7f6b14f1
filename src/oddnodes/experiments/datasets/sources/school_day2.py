"""The second day of the primary school's contacts, built like the first."""

from pathlib import Path

from oddnodes.experiments.datasets.sources import school
from oddnodes.network.graph import Network

ADVICE = school.ADVICE
fetch = school.fetch


def read(path: Path) -> Network:
    return school.read(path, day=1)
