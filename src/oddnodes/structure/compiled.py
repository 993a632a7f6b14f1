"""Compile with Numba the loops that NumPy cannot express, and cache their machine code on disk."""

import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import event
from scipy import sparse

from oddnodes.network.arrays import Floats, Ints

# A CSR matrix as a compiled loop takes it: where each row starts (rows + 1), the column of each
# entry, and in `Entries` also the value of each entry.
Rows = tuple[Ints, Ints]
Entries = tuple[Ints, Ints, Floats]
_OPTIONS: Any = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_uncached: list[str] = []  # the loops for which no folder could be written


def compiled(function: Callable[..., Any]) -> Any:
    """Decorate a function so that it is compiled, releases the GIL, and is cached for later runs.

    Numba keeps the cache beside the source, or in the user's cache folder for a read-only install.
    Pass work arrays in: each NumPy function that a loop calls takes time to compile.
    """
    try:
        loop: Any = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        _uncached.append(function.__name__)
        return numba.njit(**_OPTIONS)(function)
    # This leans on Numba's internals. If they have changed, its own cache stays in place.
    with suppress(Exception):
        safe_cache = _safe_cache_class()(function)
        if isinstance(safe_cache, type(loop._cache)) and safe_cache._py_func is function:
            loop._cache = safe_cache
    return loop


def rows_of(matrix: sparse.csr_array) -> Rows:
    """Return a CSR matrix's row starts and column indices, for passing to a compiled loop.

    Their types are always the same, so that the loop is compiled only once.
    """
    columns = matrix.indices.astype(np.int32, copy=False).view()
    columns.flags.writeable = False
    return matrix.indptr.astype(np.int64), columns


def entries_of(matrix: sparse.csr_array) -> Entries:
    """Return a matrix's `Rows` followed by its values."""
    return *rows_of(matrix), matrix.data.astype(np.float64)


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Say once, on standard error, when a loop has to be compiled."""
    with event.install_listener("numba:compile", _Announcer()):
        yield


class _Announcer(event.Listener):
    """Prints a notice the first time that Numba starts to compile in this process."""

    said = False

    def on_start(self, _: object) -> None:
        if not _Announcer.said:
            _Announcer.said = True
            wait = "which only a first run has to wait for"
            if _uncached:
                wait = "as every run will until NUMBA_CACHE_DIR names a folder that can be written"
            print(f"Compiling, {wait}...", file=sys.stderr)

    def on_end(self, _: object) -> None:
        pass


@cache
def _safe_cache_class() -> Any:
    """Return an improved cache class. Raises if Numba's private interface to it has changed."""
    from numba.core.caching import FunctionCache

    for method in ("_index_key", "load_overload", "save_overload"):
        if len(inspect.signature(getattr(FunctionCache, method)).parameters) != 3:
            raise TypeError(f"Numba's {method} has changed")

    class SafeCache(FunctionCache):
        """Unlike Numba's own, this cache notices edits in other files and survives disk errors."""

        def _index_key(self, sig: Any, codegen: Any) -> Any:
            inputs = repr(list(_inputs(self._py_func, set()))).encode()
            return *super()._index_key(sig, codegen), hashlib.sha256(inputs).hexdigest()

        def load_overload(self, sig: Any, target_context: Any) -> Any:
            with self._dropped_on_failure():
                return super().load_overload(sig, target_context)

        def save_overload(self, sig: Any, data: Any) -> None:
            with self._dropped_on_failure():
                super().save_overload(sig, data)

        @contextmanager
        def _dropped_on_failure(self) -> Iterator[None]:
            """On any error, delete the cache's index and carry on without the cached code.

            Reading a damaged file can raise any exception, and a failed write may leave the index
            pointing to old code.
            """
            try:
                yield
            except Exception:
                with suppress(OSError, AttributeError):
                    Path(self._cache_file._index_path).unlink()

    return SafeCache


def _inputs(function: Any, seen: set[Any]) -> Iterator[object]:
    """Yield all that is frozen into a loop's machine code: its bytecode, constants and callees."""
    seen.add(function)
    code = function.__code__
    yield code.co_code, code.co_names, function.__defaults__
    yield [each for each in code.co_consts if not isinstance(each, CodeType)]
    scopes = [function.__globals__]
    for scope in scopes:
        for value in [scope[name] for name in code.co_names if name in scope]:
            if isinstance(value, ModuleType) and all(vars(value) is not each for each in scopes):
                scopes.append(vars(value))
            elif hasattr(value, "py_func") and value.py_func not in seen:
                yield from _inputs(value.py_func, seen)
            elif isinstance(value, int | float | str | tuple | np.generic | np.ndarray):
                yield value.tobytes() if isinstance(value, np.ndarray) else value
