"""Recognising a caller's function, and the values that it is given, in another process."""

import dis
import logging
from collections.abc import Mapping
from functools import partial
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import scipy.sparse

from .._runtime.parameters import Parametrised
from .._runtime.tasks import digest

_CHANGING = ("add", "append", "extend", "setdefault", "update", "write")


def identity(value: Any, depth: int = 4) -> Any:
    """JSON values that change with a function's code and the data that it refers to.

    A function is never called. Functions and objects are followed to some depth.
    """
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, Parametrised):
        return value.fingerprint()
    if scipy.sparse.issparse(value):
        entries = value.tocoo()
        return digest(entries.row, entries.col, entries.data)
    if hasattr(value, "__array__") and not isinstance(value, type):
        return digest(np.asarray(value))
    if isinstance(value, Mapping):
        return {str(key): identity(item, depth) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [identity(item, depth) for item in value]
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, range | bytes | complex | PurePath):
        return repr(value)
    if isinstance(value, CodeType):
        return [value.co_code.hex(), value.co_names, identity(value.co_consts, depth)]
    name = getattr(value, "__qualname__", type(value).__qualname__)
    return [name, identity(_parts(value), depth - 1)] if depth else name


def _parts(value: Any) -> Any:
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if isinstance(value, MethodType):
        return value.__func__, value.__self__
    if isinstance(value, FunctionType):
        return value.__code__, value.__defaults__, value.__kwdefaults__, _referred(value)
    if isinstance(value, type | ModuleType | logging.Logger):
        return None
    if hasattr(value, "dist") and hasattr(value, "kwds"):  # A frozen SciPy distribution.
        return value.dist.name, value.args, value.kwds
    slots = getattr(type(value), "__slots__", ())
    fields = {name: getattr(value, name, None) for name in slots} | getattr(value, "__dict__", {})
    return fields, type(value).__call__ if callable(value) else None


def _referred(function: FunctionType) -> dict[str, Any]:
    """The outer variables that a function reads, but for those it changes: logs and counters."""
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    outer = function.__globals__ | {name: cell.cell_contents for name, cell in cells}
    read, changed, codes = set(), set(), [function.__code__]
    while codes:
        steps = list(dis.get_instructions(code := codes.pop()))
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        for at, step in enumerate(steps):
            if step.opname in ("STORE_DEREF", "STORE_GLOBAL"):
                changed.add(step.argval)
            elif step.opname in ("LOAD_DEREF", "LOAD_GLOBAL") and step.argval in outer:
                read.add(step.argval)
                # The next steps are `.append` and the like, or `[key] =`, or `[key] +=`.
                after = " ".join(later.opname for later in steps[at + 2 : at + 4])
                if steps[at + 1].argval in _CHANGING or after.startswith(
                    ("STORE_SUBSCR", "COPY COPY")
                ):
                    changed.add(step.argval)
    return {name: outer[name] for name in sorted(read - changed)}
