"""Recognising a caller's function, and the values that it is given, in another process."""

from functools import partial
from types import CodeType
from typing import Any

import numpy as np
import scipy.sparse

from .._parameters import Parametrised
from .._work import digest


def identity(value: Any, depth: int = 2) -> Any:
    """JSON values that change with a function's code and the numbers that it refers to.

    A function is never called. Of its module's variables only numbers and arrays count, since the
    others are more often logs and switches than parameters.
    """
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, Parametrised):
        return value._fingerprint()
    if scipy.sparse.issparse(value):
        entries = value.tocoo()
        return digest(entries.row, entries.col, entries.data)
    if isinstance(value, np.ndarray | np.generic):
        return digest(np.asarray(value))
    if isinstance(value, dict):
        return {str(key): identity(item, depth) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [identity(item, depth) for item in value]
    if isinstance(value, partial):
        return identity([value.func, value.args, value.keywords], depth)
    if isinstance(value, CodeType):
        return [value.co_code.hex(), value.co_names, identity(value.co_consts, depth)]
    if hasattr(value, "dist") and hasattr(value, "kwds"):  # A frozen SciPy distribution.
        return identity([value.dist.name, value.args, value.kwds], depth)
    name = getattr(value, "__qualname__", type(value).__qualname__)
    code = getattr(value, "__code__", None)
    if code is None or depth == 0:
        return name
    outer = [cell.cell_contents for cell in value.__closure__ or ()]
    outer += [value.__globals__.get(variable) for variable in code.co_names]
    referred = [item for item in outer if _is_parameter(item)]
    return [name, identity([code, value.__defaults__, value.__kwdefaults__, referred], depth - 1)]


def _is_parameter(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and all(isinstance(row, list | tuple) for row in value)
    numeric = isinstance(value, int | float | np.ndarray | np.number) and not isinstance(
        value, bool
    )
    return numeric or hasattr(value, "__code__") or isinstance(value, Parametrised)
