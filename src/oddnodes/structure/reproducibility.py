"""Keep results the same on every processor: break near ties by order, and run on one thread."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, lru_cache
from threading import Lock
from typing import TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from oddnodes.network.arrays import Floats, Ints

# Values, such as log-likelihoods or squared distances, that differ by less than this count as
# equal, and the first of them is chosen.
TIE = 1e-7

Item = TypeVar("Item")


def first_best(values: Floats, axis: int = -1) -> Ints:
    """Return the position of the first value that is within TIE of the largest."""
    return np.argmax(values >= values.max(axis=axis, keepdims=True) - TIE, axis=axis)


def best_of(items: Iterable[Item], key: Callable[[Item], float]) -> Item:
    """Return the first item whose key is within TIE of the largest."""
    items = list(items)
    return items[first_best(np.array([key(item) for item in items]))]


def ranked(values: Floats) -> Ints:
    """Return the indices that sort the last axis, largest first. Near ties keep their order."""
    return np.argsort(-np.round(values / TIE), kind="stable")


def best_on_grid(objective: Callable[[float], float], grid: Floats) -> float:
    """Return the grid point that maximises a unimodal function, by a coarse and a fine search."""
    value = cache(lambda index: objective(float(grid[index])))
    best = best_of(range(0, len(grid), 4), value)
    for step in (2, 1):
        around = (best - step, best, best + step)
        best = best_of((index for index in around if 0 <= index < len(grid)), value)
    return float(grid[best])


# BLAS has one limit for the whole process, so only the last fit to end may restore it.
_lock, _limits, _running = Lock(), ExitStack(), 0


@contextmanager
def single_threaded() -> Iterator[None]:
    """Keep BLAS and OpenMP on one thread, within this context.

    Our matrices have too few columns to gain from more threads, the number of threads would change
    the rounding of sums, and threads that wait for a busy core slow a fit down tenfold.
    """
    global _running
    pools = _pools(len(sys.modules))
    with _lock:
        if not _running:
            for blas in pools.select(user_api="blas").lib_controllers:
                # Newer versions of the public setter heed only the thread that called first.
                set_threads = getattr(blas, "_real_set_num_threads", blas.set_num_threads)
                _limits.callback(set_threads, blas.num_threads)
                set_threads(1)
        _running += 1
    try:
        # OpenMP has a limit for each thread.
        with pools.select(user_api="openmp").limit(limits=1):
            yield
    finally:
        with _lock:
            _running -= 1
            if not _running:
                _limits.close()


@lru_cache(maxsize=1)
def _pools(n_modules: int) -> ThreadpoolController:
    """Find the loaded libraries' thread pools, which is slow.

    `n_modules` serves only as the key of the cache, so that the search is repeated after an import.
    """
    return ThreadpoolController()
