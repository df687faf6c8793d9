"""Saving results, graphs and built-in models, as trees of plain values inside an archive."""

import importlib
import math
from collections.abc import Mapping
from multiprocessing.reduction import ForkingPickler
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from ... import _core
from ..._runtime import checks
from ..._runtime.aliases import Array
from ..._runtime.archive import read_archive, write_archive
from ..._runtime.mapped import by_name, release
from ..._runtime.parameters import Parametrised
from ..._runtime.paths import PathLike
from ..._runtime.threads import thread_count
from ...data.graph import Graph, from_rows
from ...data.rows import checked_coo

if TYPE_CHECKING:
    from ...data.distribution import Distribution
    from ...models.base import Model


def save(obj: Any, path: PathLike) -> None:
    """Write a `Distribution`, a `Graph` or a built-in model to a file that `load` opens.

    The file holds JSON and arrays, never pickled code, so a model that is defined by a function
    cannot be saved. It replaces ``path`` in one step, once it is complete.

    Parameters
    ----------
    obj : Distribution, Graph or Model
        What to save.
    path : str or path
        The file. Any suffix will do, and none is added.

    Examples
    --------
    >>> hd.save(hd.ErdosRenyi(1000, mean_degree=4), "model.hopdist")
    >>> hd.load("model.hopdist").n
    1000
    """
    if _public_name(type(obj)) is None:
        raise TypeError(
            f"obj must be a Distribution, a Graph or a built-in model, not {checks.quote(obj)}"
        )
    arrays: dict[str, Array] = {}
    write_archive(path, {"object": _encode(obj, arrays, type(obj).__name__)}, arrays)


def load(path: PathLike, *, mmap: bool = False) -> "Distribution | Graph | Model":
    """The result, graph or model that `save` wrote. Nothing in the file is run as code.

    A file that is damaged, or comes from a newer version of the format, is a ValueError.

    Parameters
    ----------
    path : str or path
        The file.
    mmap : bool
        Map a graph's edges from the file, and do not copy them. Processes on one machine then
        share them, whether each loads the file or is sent the graph by a local pool. The file is
        still read once, to check it. `save` may replace it meanwhile; nothing may write into it.

    Returns
    -------
    Distribution, Graph or Model
        Whichever was saved.

    Examples
    --------
    >>> hd.Graph.from_edges([(0, 1), (1, 2)]).save("path.hopdist")
    >>> hd.load("path.hopdist", mmap=True).n_edges
    2
    """
    header, arrays = read_archive(path, checks.flag("mmap", mmap))
    if mmap:
        ForkingPickler.register(Graph, _for_a_local_process)
    if "object" not in header:
        raise ValueError(f"{path} holds unfinished work (a shard or a checkpoint), not a result")
    try:
        return _decode(header["object"], arrays)
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise ValueError(f"{path} is damaged, or needs a newer hopdist: {error}") from None


def _for_a_local_process(graph: Graph) -> tuple[Any, ...]:
    """How multiprocessing sends a graph. Any other pickle may outlive the file, so holds a copy."""
    return object.__new__, (Graph,), tuple(map(by_name, graph.__getstate__()))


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
    if type(value) is Graph:  # Its arguments, without the copy that a sparse matrix would be.
        indptr, indices, directed, nodes = value.__getstate__()
        rows = [np.broadcast_to(True, indices.shape), indices, indptr]
        own = {"adjacency": {"csr": _encode(rows, arrays, where)}, "directed": directed}
        data = {k: _encode(v, arrays, f"{where}.{k}") for k, v in nodes.items()}
        return {"class": ["Graph", own | data]}
    if scipy.sparse.issparse(value):
        matrix = scipy.sparse.csr_array(value)
        return {"csr": _encode([matrix.data, matrix.indices, matrix.indptr], arrays, where)}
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
        if cls is Graph and (graph := _as_it_stands(arguments, arrays)):
            return graph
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


def _as_it_stands(arguments: dict[str, Any], arrays: Mapping[str, Array]) -> Graph | None:
    """A graph on the file's own arrays, unless they need the constructor to put them in order."""
    others = {key: _decode(value, arrays) for key, value in arguments.items() if key != "adjacency"}
    directed, matrix = others.get("directed"), arguments["adjacency"]
    if not (isinstance(directed, bool) and "csr" in matrix):
        return None
    data, indices, indptr = _decode(matrix["csr"], arrays)
    if (data.dtype, data.shape, data.ndim, indptr.ndim) != (bool, indices.shape, 1, 1):
        return None
    if indices.dtype == np.int64 and (np.equal(narrow := indices.astype(np.int32), indices)).all():
        indices = narrow
    if indices.dtype != np.int32 or indptr.dtype.kind != "i" or not data.all():
        return None
    indptr, threads = indptr.astype(np.int64, copy=False), thread_count(work=3 * len(indices))
    key = checks.native_seed(None)
    if not _core.graph.is_simple(indptr, indices, directed=directed, key=key, threads=threads):
        return None
    release(data)
    return from_rows(indptr, indices, **others)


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
