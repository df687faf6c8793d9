"""Immutable objects that are defined by their constructor's arguments."""

import pickle
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from typing import Any, Self

import numpy as np
import scipy.sparse

from .checks import quote
from .tasks import digest
from .warnings import rebuilding


class Parametrised(ABC):
    """Immutable, and compared, pickled, saved and printed as its constructor's arguments."""

    def _set(self, **attributes: Any) -> None:
        vars(self).update(attributes)

    @abstractmethod
    def arguments(self) -> dict[str, Any]:
        """Keyword arguments from which `from_arguments` builds an equal object."""

    @classmethod
    def from_arguments(cls, arguments: Mapping[str, Any]) -> Self:
        """The object of some `arguments`, without the warnings that it gave when first built."""
        with rebuilding():
            return cls(**arguments)

    def fingerprint(self) -> str:
        """A hash of the class and arguments, the same in every process."""
        parts = (_hashable(value) for value in self.arguments().values())
        return digest(type(self).__name__, *(part for group in parts for part in group))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Parametrised) or type(other) is not type(self):
            return NotImplemented
        return self is other or _equal(self.arguments(), other.arguments())

    def __hash__(self) -> int:
        return hash((type(self), *map(_summary, self.arguments().values())))

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: Any) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = self.arguments()
        if any(map(callable, arguments.values())):  # Plain pickle cannot hold a lambda.
            import cloudpickle

            return _unpickled, (type(self), cloudpickle.dumps(arguments))
        return self.from_arguments, (arguments,)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable; build a new one to set {name}")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __repr__(self) -> str:
        shown = (f"{k}={_short(v)}" for k, v in self.arguments().items() if v is not None)
        return f"{type(self).__name__}({', '.join(shown)})"


def _unpickled(kind: type[Parametrised], arguments: bytes) -> Parametrised:
    return kind.from_arguments(pickle.loads(arguments))


def _equal(a: Any, b: Any) -> bool:
    """Arrays are equal by their values, however they are held. A function equals only itself."""
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_equal(a[key], b[key]) for key in a)
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(map(_equal, a, b))
    if scipy.sparse.issparse(a) or scipy.sparse.issparse(b):
        a, b = scipy.sparse.csr_array(a), scipy.sparse.csr_array(b)
        return bool(a.shape == b.shape and (a != b).nnz == 0)
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    return a is b or bool(a == b)


def _summary(value: Any) -> Hashable:
    """What `_equal` values have in common: of an array, its nonzero entries in order."""
    if scipy.sparse.issparse(value):
        value = scipy.sparse.csr_array(value).sorted_indices().data
    if isinstance(value, np.ndarray):
        return value[value != 0].astype(np.float64).tobytes()
    if isinstance(value, tuple):
        return tuple(map(_summary, value))
    return value if isinstance(value, Hashable) else None


def _hashable(value: Any) -> tuple[Any, ...]:
    if scipy.sparse.issparse(value):
        return value.indptr.astype(np.int64), value.indices.astype(np.int64), value.data
    if isinstance(value, Parametrised):
        return (value.fingerprint(),)
    if isinstance(value, tuple) and value and isinstance(value[0], Parametrised):
        return tuple(item.fingerprint() for item in value)
    # A function or distribution is known by its values, which the models that take one add.
    return (None if callable(value) or hasattr(value, "cdf") else value,)


def _short(value: Any) -> str:
    if scipy.sparse.issparse(value):
        return f"<{value.shape[0]}×{value.shape[1]} sparse, {value.nnz:,} entries>"
    if isinstance(value, np.ndarray):
        if value.size > 9:
            return f"<{'×'.join(map(str, value.shape))} array>"
        text = np.array2string(value, separator=", ", formatter={"all": "{:.6g}".format})
        return text.replace("\n", "")
    if isinstance(value, Parametrised):
        return repr(value)
    return getattr(value, "__name__", None) or quote(value)
