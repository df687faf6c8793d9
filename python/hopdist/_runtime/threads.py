"""How many threads a call uses, natively and in BLAS."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from .. import _core
from . import checks, dask_workers, limits
from .affinity import unpin

# Work below this many simple operations (about a millisecond) is not worth starting threads for.
_SERIAL_WORK = 1e6

_enclosing: ContextVar[int | None] = ContextVar("hopdist_threads", default=None)


def thread_count(threads: int | None = None, work: float = float("inf")) -> int:
    """The threads to use for ``work`` simple operations.

    The argument wins, then that of an enclosing `thread_limit`, then ``OMP_NUM_THREADS`` and
    threadpoolctl, then the cores that the process may use, which the tasks of a Dask worker share.
    Small work runs serially.
    """
    if threads is not None:
        threads = checks.integer("threads", threads, 1, 4096)
    if work < _SERIAL_WORK:
        return 1
    unpin()  # Another library may have loaded its own OpenMP since the last call.
    return threads or _enclosing.get() or _default_count()


def asked_threads() -> int | None:
    """The count of the enclosing `thread_limit`, if one was given."""
    return _enclosing.get()


def _default_count() -> int:
    variable = limits.environment_count("OMP_NUM_THREADS")
    asked = (None if dask_workers.set_thread_variable() else variable, _core.openmp_limit())
    if any(asked):
        return min(count for count in asked if count)
    return max(limits.available_cores() // dask_workers.tasks_at_once(), 1)


@contextmanager
def thread_limit(threads: int | None = None) -> Iterator[None]:
    """Make ``threads`` the count for all work in the block that is not given its own."""
    token = _enclosing.set(_enclosing.get() if threads is None else thread_count(threads))
    try:
        yield
    finally:
        _enclosing.reset(token)


@contextmanager
def blas_limit(work: float, threads: int | None = None) -> Iterator[None]:
    """Hold BLAS to `thread_count` while ``work`` operations of linear algebra run."""
    if work < 2000:  # No BLAS starts threads for so little.
        yield
        return
    blas, count = _blas, thread_count(threads, work)
    blas.enter(count)
    try:
        yield
    finally:
        blas.leave(count)


class _BlasLimits:
    """BLAS has one setting a process, so calls that overlap share the least of their limits."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.counts: list[int] = []
        self.original: dict[str, tuple[Any, int]] = {}
        self.libraries: list[Any] = []
        self.modules_seen = 0

    def enter(self, count: int) -> None:
        with self.lock:
            if len(sys.modules) != self.modules_seen:  # An import may have loaded another BLAS.
                import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded to be limited)
                from threadpoolctl import ThreadpoolController

                self.libraries = ThreadpoolController().select(user_api="blas").lib_controllers
                self.modules_seen = len(sys.modules)
            for library in self.libraries:
                self.original.setdefault(library.filepath, (library, library.num_threads))
            self.counts.append(count)
            self.apply()

    def leave(self, count: int) -> None:
        with self.lock:
            self.counts.remove(count)
            self.apply()

    def apply(self) -> None:
        for library, original in self.original.values():
            wanted = min([original, *self.counts])
            if library.num_threads != wanted:
                library.set_num_threads(wanted)
        if not self.counts:
            self.original.clear()


def _forget_parent() -> None:
    """In a forked child, drop the limits (and the lock) that the parent's other threads held."""
    global _blas
    parent, _blas = _blas, _BlasLimits()
    parent.counts = []
    parent.apply()


_blas = _BlasLimits()
os.register_at_fork(after_in_child=_forget_parent)
