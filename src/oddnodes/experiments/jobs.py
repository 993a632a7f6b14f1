"""What every job needs: the function that it runs, its seeds, and a message if it fails.

A config or a table names a function or class by a reference: `FILE.py:NAME` or `MODULE:NAME`.
"""

import hashlib
import json
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np


def is_reference(name: Any) -> bool:
    return isinstance(name, str) and ":" in name


def search_folders(place: str) -> tuple[Path, ...]:
    """Return the folders to add to `sys.path` before importing `place`, a file or a module.

    A user's file needs its own folder and the working directory, a user's module only the working
    directory, and a module of oddnodes neither.
    """
    if place.endswith(".py"):
        return Path(place).resolve().parent, Path.cwd()
    return () if place.partition(".")[0] == "oddnodes" else (Path.cwd(),)


def load_reference(reference: str) -> Any:
    """Import and return the function or class that `FILE.py:NAME` or `MODULE:NAME` names."""
    place, _, name = reference.rpartition(":")
    sys.path[:0] = [str(each) for each in search_folders(place) if str(each) not in sys.path]
    if not place.endswith(".py"):
        return getattr(import_module(place), name)
    module = import_module(Path(place).stem)
    if Path(getattr(module, "__file__", "")).resolve() != Path(place).resolve():
        raise ImportError(f"Python already has a module {module.__name__}; rename {place}")
    return getattr(module, name)


@contextmanager
def naming_the_culprit(culprit: str, log: str) -> Iterator[None]:
    """On an error, exit with a message that names what failed, `culprit`, and its `log` file."""
    try:
        yield
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        # A job's standard error is its log, so this goes to its output, which the user sees.
        print(f"{culprit} failed: {type(error).__name__}: {error}\nIts log is {log}", flush=True)
        raise SystemExit(1) from None


def digest(*parts: Any) -> str:
    """Hash JSON-like values. The order of keys does not matter, and 1 hashes as 1.0 does."""
    plain = json.loads(json.dumps(parts), parse_int=float)
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:16]


def seeded_generator(*parts: Any) -> np.random.Generator:
    """Return a generator whose draws depend on these values and on nothing else."""
    return np.random.default_rng(int(digest(*parts), 16))
