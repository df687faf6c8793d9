"""Argument checks. Each returns the value in its plain form, or raises an error that quotes it."""

import math
import numbers
import reprlib
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from .aliases import Array, Bools, Floats, Ints, Rng
from .wording import option

T = TypeVar("T")

GIVEN = ("giant", "small", None)
BY = ("network", "source", "pair")


def quote(value: object) -> str:
    """A short ``repr``, without NumPy's wrapping."""
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.size <= 1000):
        value = value.tolist()
    return reprlib.repr(value)


def real(
    name: str,
    value: Any,
    minimum: float = -math.inf,
    maximum: float = math.inf,
    *,
    positive: bool = False,
) -> float:
    """A finite number within the bounds, which are included."""
    if type(value) not in (float, int):
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"{name} must be a number, not {quote(value)}")
    if not -1e308 < value < 1e308:
        raise ValueError(f"{name} must be finite, not {quote(value)}")
    if positive and value <= 0:
        raise ValueError(f"{name} must be positive, not {quote(value)}")
    if value < minimum:
        raise ValueError(f"{name} must be at least {minimum:.12g}, not {quote(value)}")
    if value > maximum:
        raise ValueError(f"{name} must be at most {maximum:.12g}, not {quote(value)}")
    return float(value)


def integer(name: str, value: Any, minimum: int = 0, maximum: int = 2**53) -> int:
    """A whole number within the bounds; ``1e9`` counts as one."""
    if not real(name, value, minimum, maximum).is_integer():
        raise ValueError(f"{name} must be a whole number, not {quote(value)}")
    return int(value)


def flag(name: str, value: Any) -> bool:
    """True or False, and nothing that is merely truthy."""
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, not {quote(value)}")
    return bool(value)


def choice(name: str, value: Any, options: Sequence[T]) -> T:
    """One of some strings, or None if that is among them."""
    if not isinstance(value, str | None) or value not in options:
        listed = ", ".join(map(repr, options))
        raise ValueError(f"{name} must be one of {listed}, not {quote(value)}")
    return options[options.index(value)]


def one_of(**arguments: Any) -> str:
    """The name of the only argument that is not None."""
    given = [name for name, value in arguments.items() if value is not None]
    if len(given) != 1:
        raise TypeError(
            f"give either {' or '.join(arguments)}, not {'both' if given else 'neither'}"
        )
    return given[0]


def floats(
    name: str,
    value: Any,
    ndim: int | None = None,
    minimum: float = -math.inf,
    maximum: float = math.inf,
) -> Floats:
    """A read-only copy of an array of finite numbers within the bounds."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "biufO" or value is None:
            raise TypeError
        array = np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be an array of real numbers, not {quote(value)}") from None
    if ndim is not None and array.ndim != ndim:
        raise ValueError(f"{name} must have {ndim} dimension(s), not shape {array.shape}")
    bad = ~(np.isfinite(array) & (array >= minimum) & (array <= maximum))
    if bad.any():
        real(_entry(name, bad), array[bad][0], minimum, maximum)
    return frozen(array)


def integers(
    name: str, value: Any, ndim: int | None = None, minimum: int = 0, maximum: int = 2**53
) -> Ints:
    """A read-only copy of an array of whole numbers within the bounds."""
    array = floats(name, value, ndim, minimum, maximum)
    bad = array != np.floor(array)
    if bad.any():
        integer(_entry(name, bad), array[bad][0], minimum, maximum)
    return frozen(array.astype(np.int64))


def indices(name: str, value: Any, count: int) -> Ints:
    """Positions among ``count`` things, from an index, several, or a Boolean mask. None is all."""
    if value is None:
        return np.arange(count)
    if isinstance(value, set | frozenset):
        value = sorted(value)
    array = np.atleast_1d(value)
    if array.dtype.kind == "b":
        if array.shape != (count,):
            raise ValueError(f"{name} as a mask must have shape ({count},), not {array.shape}")
        return np.flatnonzero(array)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be integer indices, not {quote(value)}")
    return integers(name, array, 1, 0, count - 1)


def asymmetry(matrix: Any) -> tuple[int, int] | None:
    """An entry at which a nonnegative matrix, dense or sparse, is asymmetric beyond rounding."""
    rows, columns = (matrix * (1 - 1e-10) > matrix.T).nonzero()
    return (int(rows[0]), int(columns[0])) if len(rows) else None


def symmetric(name: str, matrix: Any) -> Any:
    """An exactly symmetric copy of a nonnegative matrix that is symmetric up to rounding."""
    if (entry := asymmetry(matrix)) is not None:
        a, b = entry
        raise ValueError(
            f"{name} must be symmetric unless {option('directed', True)}, but [{a}, {b}] is "
            f"{quote(matrix[a, b])} and [{b}, {a}] is {quote(matrix[b, a])}"
        )
    mean = (matrix + matrix.T) / 2
    return frozen(np.ascontiguousarray(mean)) if isinstance(mean, np.ndarray) else mean


def generator(rng: Rng) -> np.random.Generator:
    """The generator that an ``rng`` argument stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        message = f"rng must be None, a seed of 0 or more, or a Generator, not {quote(rng)}"
        raise type(error)(message) from None


def native_seed(rng: Rng) -> int:
    """A seed for the native streams, drawn from ``rng``."""
    return int(generator(rng).integers(2**63))


def frozen(array: Array) -> Array:
    """The same array, made read-only."""
    array.setflags(write=False)
    return array


def _entry(name: str, bad: Bools) -> str:
    return f"{name}[{', '.join(map(str, np.argwhere(bad)[0]))}]" if bad.ndim else name
