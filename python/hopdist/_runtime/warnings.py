"""The warnings that hopdist gives."""

import inspect
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any, TypeAlias


class AccuracyWarning(RuntimeWarning):
    """A result missed its tolerance, or its method is far off for the model.

    The message gives the cause.

    Examples
    --------
    >>> import warnings
    >>> barely_joined = hd.SBM(10_000, [[12, 0.001], [0.001, 12]])
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     lengths = barely_joined.geodesics()
    >>> caught[0].category is hd.AccuracyWarning
    True
    """


class CappedWarning(RuntimeWarning):
    """A model's formula gave edge probabilities above 1, which were capped.

    Predictions and sampled graphs both use the capped ones, so degrees are lower than the formula
    says.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     model = hd.ChungLu([9, 9, 1, 1])
    >>> print(caught[0].message)
    edge probabilities as large as 4.05 are capped at 1
    """


class ReadWarning(RuntimeWarning):
    """A file or table could be read in another way.

    The message names the option that decides.

    Examples
    --------
    >>> import warnings
    >>> from pathlib import Path
    >>> _ = Path("ratings.csv").write_text("userId,movieId\\n1,2\\n1,3\\n2,1\\n2,3\\n3,1\\n")
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     graph = hd.read_graph("ratings.csv")
    >>> caught[0].category is hd.ReadWarning
    True
    """


class TruncatedWarning(RuntimeWarning):
    """A figure leaves out the lengths beyond the one at which its result was cut short.

    Examples
    --------
    >>> import warnings
    >>> cut = hd.ErdosRenyi(1000, 4).geodesics(max_length=3)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     too_short = cut.mean()
    >>> caught[0].category is hd.TruncatedWarning
    True
    """


# Warnings by their class and text, in order and without repeats.
Held: TypeAlias = dict[tuple[type[Warning], str], None]

_rebuilding = ContextVar("hopdist_rebuilding", default=False)
_muted: ContextVar[list[str] | None] = ContextVar("hopdist_muted", default=None)
_held: ContextVar[Held | None] = ContextVar("hopdist_held", default=None)


@contextmanager
def rebuilding() -> Iterator[None]:
    """Silence the warnings of a constructor that gave them when the object was first built."""
    token = _rebuilding.set(True)
    try:
        yield
    finally:
        _rebuilding.reset(token)


@contextmanager
def muted() -> Iterator[list[str]]:
    """Keep back the warnings of accuracy, in work whose errors the caller judges for itself."""
    token = _muted.set(owed := list[str]())
    try:
        yield owed
    finally:
        _muted.reset(token)


def pay(owed: list[str]) -> None:
    """Give some warnings that were kept back, once, as soon as they are not `muted`."""
    while owed and _muted.get() is None:
        warn(owed.pop(0), AccuracyWarning)


def warn(message: str, category: type[Warning]) -> None:
    """Warn, pointing at the nearest line outside this package."""
    if _rebuilding.get():
        return
    if (owed := _muted.get()) is not None and category is AccuracyWarning:
        owed.append(message)
        return
    if (held := _held.get()) is not None:
        held[category, message] = None
        return
    frame: FrameType | None = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("hopdist", "functools"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def holding() -> Iterator[Held]:
    """Collect this thread's warnings instead of showing them; other threads go on as before.

    Ours are collected whatever the filters say. Those of other code must pass the filters first.
    """
    held: Held = {}
    token, hook = _held.set(held), _hook
    hook.enter()
    try:
        yield held
    finally:
        hook.leave()
        _held.reset(token)


def held_so_far() -> Held:
    """What the enclosing `holding` has collected."""
    return dict(_held.get() or {})


class _Hook:
    """Stands in for ``warnings.showwarning``, which all threads share, while any is `holding`."""

    def __init__(self) -> None:
        self.lock, self.users, self.show = threading.Lock(), 0, warnings.showwarning

    def __call__(self, message: Any, category: type[Warning], *where: Any, **more: Any) -> None:
        if (held := _held.get()) is None:
            self.show(message, category, *where, **more)
        else:
            held[category, str(message)] = None

    def enter(self) -> None:
        with self.lock:
            if not self.users:
                with warnings.catch_warnings():  # Python then forgets what an earlier job gave.
                    pass
            self.users += 1
            if warnings.showwarning is not self:
                self.show, warnings.showwarning = warnings.showwarning, self

    def leave(self) -> None:
        with self.lock:
            self.users -= 1
            if not self.users and warnings.showwarning is self:
                warnings.showwarning = self.show


def _forget_parent() -> None:
    """A forked child has nobody to hand warnings to, and another thread may have held the lock."""
    global _hook
    if warnings.showwarning is _hook:
        warnings.showwarning = _hook.show
    _hook = _Hook()
    _held.set(None)


_hook = _Hook()
os.register_at_fork(after_in_child=_forget_parent)
