"""Saving results, graphs and built-in models, as trees of plain values inside an archive."""

import importlib
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from ..._runtime import checks
from ..._runtime.aliases import Array
from ..._runtime.archive import read_archive, write_archive
from ..._runtime.parameters import Parametrised
from ..._runtime.paths import PathLike
from ...data.rows import checked_coo

if TYPE_CHECKING:
    from ...data.distribution import Distribution
    from ...data.graph import Graph
    from ...models.base import Model


def save(obj: Any, path: PathLike) -> None:
    """Write a `Distribution`, a `Graph` or a built-in model to a file that `load` opens.

    The file holds JSON and arrays, never pickled code, so a model that is defined by a function
    cannot be saved. It replaces ``path`` in one step, once it is complete.
    """
    if _public_name(type(obj)) is None:
        raise TypeError(
            f"obj must be a Distribution, a Graph or a built-in model, not {checks.quote(obj)}"
        )
    arrays: dict[str, Array] = {}
    write_archive(path, {"object": _encode(obj, arrays, type(obj).__name__)}, arrays)


def load(path: PathLike) -> "Distribution | Graph | Model":
    """The result, graph or model that `save` wrote. Nothing in the file is run as code.

    A file that is damaged, or comes from a newer version of the format, is a ValueError.
    """
    header, arrays = read_archive(path)
    if "object" not in header:
        raise ValueError(f"{path} holds unfinished work (a shard or a checkpoint), not a result")
    try:
        return _decode(header["object"], arrays)
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise ValueError(f"{path} is damaged, or needs a newer hopdist: {error}") from None


def _encode(value: Any, arrays: dict[str, Array], where: str) -> Any:
    """A value as JSON, with its arrays moved to ``arrays``. Each object has one key: its kind."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": repr(value)}
    if isinstance(value, int | float | str | None):
        return value
    if isinstance(value, list | tuple):
        items = [_encode(item, arrays, where) for item in value]
        return items if isinstance(value, list) else {"tuple": items}
    if isinstance(value, Mapping):
        pairs = ([key, item] for key, item in value.items())
        return {"dict": [_encode(pair, arrays, f"{where}[{pair[0]!r}]") for pair in pairs]}
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        arrays[member := f"array{len(arrays)}"] = value
        return {"array": member}
    if isinstance(value, np.ndarray) and value.ndim == 1:
        return {"objects": _encode(value.tolist(), arrays, where)}
    if scipy.sparse.issparse(value):
        rows = scipy.sparse.csr_array(value)
        return {"csr": _encode([rows.data, rows.indices, rows.indptr], arrays, where)}
    if (name := _public_name(type(value))) is None:
        what = "a function" if callable(value) else f"a {type(value).__name__}"
        raise TypeError(
            f"{where} is {what}, and a saved file holds only numbers, text and arrays; "
            "keep the code that builds it, or save its results"
        )
    arguments = value.arguments().items()
    return {"class": [name, {k: _encode(v, arrays, f"{where}.{k}") for k, v in arguments}]}


def _decode(node: Any, arrays: Mapping[str, Array]) -> Any:
    if isinstance(node, list):
        return [_decode(item, arrays) for item in node]
    if not isinstance(node, dict):
        return node
    ((kind, body),) = node.items()
    if kind == "class":
        name, arguments = body
        if (cls := _public_class(name)) is None:
            raise ValueError(f"there is no class {name!r}")
        values = {key: _decode(value, arrays) for key, value in arguments.items()}
        return cls.from_arguments(values) if issubclass(cls, Parametrised) else cls(**values)
    body = _decode(body, arrays)
    match kind:
        case "float":
            return float(body)
        case "tuple":
            return tuple(body)
        case "dict":
            return dict(body)
        case "array":
            return arrays[body]
        case "objects":
            return np.fromiter(body, dtype=object, count=len(body))
        case "csr":
            shape = (len(body[2]) - 1,) * 2
            return checked_coo("a matrix", scipy.sparse.csr_array(tuple(body), shape)).tocsr()
    raise ValueError(f"there is no kind of value {kind!r}")


def _public_name(cls: type) -> str | None:
    for name in (cls.__name__, f"spaces.{cls.__name__}"):
        if cls.__module__.startswith("hopdist.") and _public_class(name) is cls:
            return name
    return None


def _public_class(name: str) -> Any:
    """The class of that name in ``hopdist`` or ``hopdist.spaces``, if it is one that is saved."""
    package = "hopdist.spaces" if name.startswith("spaces.") else "hopdist"
    module, name = importlib.import_module(package), name.removeprefix("spaces.")
    cls = getattr(module, name, None) if name.isidentifier() and name[0].isupper() else None
    return cls if isinstance(cls, type) and hasattr(cls, "arguments") else None
