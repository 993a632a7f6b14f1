"""Every script imports this first, for its `snakemake` object, its log and a quick start."""

import atexit
import gc
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

from __main__ import snakemake

# A job is short, and the garbage collector's passes over its modules would free nothing.
gc.set_threshold(100_000)
atexit.register(gc.freeze)

# Warnings, and the cause of a failure.
sys.stderr = Path(snakemake.log[0]).open("w", encoding="utf-8", buffering=1)  # noqa: SIM115


class _OnFirstUse(ModuleType):
    def __getattr__(self, name: str) -> object:
        return getattr(import_module(self.__name__), name)


# Importing SciPy loads these two parts of NumPy, which no job uses. That costs 0.11 s a job, or 5%
# of `make reproduce`, so they are loaded only if they are used. Removing this changes no result.
for tool in ("f2py", "testing"):
    setattr(import_module("numpy"), tool, _OnFirstUse(f"numpy.{tool}"))
