"""Every contact of the primary school's two days, with its time."""

from oddnodes.experiments.datasets.sources.school import ADVICE, fetch
from oddnodes.experiments.datasets.sources.school import read_log as read

__all__ = ["ADVICE", "fetch", "read"]
