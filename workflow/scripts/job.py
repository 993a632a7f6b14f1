"""Every script imports this first, for its `snakemake` object, its log and a quick start."""

import atexit
import gc
import sys
from pathlib import Path

from __main__ import snakemake

# A job is short, and the garbage collector's passes over its modules would free nothing.
gc.set_threshold(100_000)
atexit.register(gc.freeze)

# Warnings, and the cause of a failure.
sys.stderr = Path(snakemake.log[0]).open("w", encoding="utf-8", buffering=1)  # noqa: SIM115
