"""Graphs of other libraries, in and out. A library is imported only to convert a graph to it."""

import itertools
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Array
from .._runtime.optional import optional_import
from .rows import nonzeros


class Parts(NamedTuple):
    """What a graph is built from."""

    n: int
    ends: Array  # Each edge's tail and head in turn.
    directed: bool | None  # None for a matrix, which says nothing.
    nodes: dict[str, Any]  # Keyword arguments of `Graph`.


def parts_of(graph: Any) -> Parts:
    """The parts of another library's graph, or of a matrix."""
    for library, name, convert in _CLASSES:
        if isinstance(graph, getattr(sys.modules.get(library), name, ())):
            return convert(graph)
    return Parts(*nonzeros(graph), None, {})


def by_attribute(records: Sequence[Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    """Each node's attributes as a list for each attribute, with None where a node lacks it."""
    keys = dict.fromkeys(itertools.chain.from_iterable(records))
    return {key: [record.get(key) for record in records] for key in keys}


def to_networkx(node_names: Array, edges: Array, directed: bool, nodes: dict[str, Any]) -> Any:
    """See `Graph.to_networkx`."""
    networkx = optional_import("networkx", "to_networkx")
    result = networkx.DiGraph() if directed else networkx.Graph()
    names = node_names.tolist()
    result.add_nodes_from(names)
    if len(result) != len(names):
        raise ValueError("NetworkX needs distinct node names, and this graph repeats some")
    for key, values in _node_columns(nodes).items():
        for name, value in zip(names, values, strict=True):
            if value is not None:
                result.nodes[name][key] = value
    result.add_edges_from((names[tail], names[head]) for tail, head in edges.tolist())
    return result


def to_igraph(n: int, edges: Array, directed: bool, nodes: dict[str, Any]) -> Any:
    """See `Graph.to_igraph`."""
    igraph = optional_import("igraph", "to_igraph")
    result = igraph.Graph(n, edges.tolist(), directed=directed)
    for key, values in _node_columns(nodes, name=nodes["names"]).items():
        result.vs[str(key)] = values
    return result


def _node_columns(nodes: dict[str, Any], **more: Array | None) -> dict[Any, list[Any]]:
    """All data of the nodes. An attribute whose name is needed gains an underscore."""
    own = {"label": nodes["labels"], "pos": nodes["positions"], **more}
    columns = {key: values.tolist() for key, values in own.items() if values is not None}
    for key, values in nodes["attributes"].items():
        while key in columns:
            key += "_"
        columns[key] = values.tolist()
    return columns


def _pairs(edges: Iterable[tuple[int, int]]) -> Array:
    return np.fromiter(itertools.chain.from_iterable(edges), dtype=np.int64)


def _from_networkx(graph: Any) -> Parts:
    index = {name: position for position, name in enumerate(graph)}
    ends = _pairs((index[tail], index[head]) for tail, head in graph.edges())
    attributes = by_attribute([data for _, data in graph.nodes(data=True)])
    nodes = {"names": list(index), "attributes": attributes}
    return Parts(len(index), ends, graph.is_directed(), nodes)


def _from_igraph(graph: Any) -> Parts:
    attributes = {key: graph.vs[key] for key in graph.vs.attributes()}
    names = attributes.pop("name" if "name" in attributes else "_nx_name", None)
    nodes = {"names": names, "attributes": attributes}
    return Parts(graph.vcount(), _pairs(graph.get_edgelist()), graph.is_directed(), nodes)


def _from_rustworkx(graph: Any) -> Parts:
    """Payloads are attributes if they are mappings, and names if they tell the nodes apart."""
    indices, payloads = np.array(graph.node_indices(), dtype=np.int64), graph.nodes()
    nodes: dict[str, Any] = {"names": indices}
    if all(isinstance(payload, Mapping | None) for payload in payloads):
        attributes = by_attribute([payload or {} for payload in payloads])
        nodes = {"names": attributes.pop("__networkx_node__", indices), "attributes": attributes}
    elif _can_be_names(payloads):
        nodes["names"] = payloads
    else:
        nodes["attributes"] = {"payload": payloads}
    ends = np.searchsorted(indices, _pairs(graph.edge_list()))  # Removed nodes leave gaps.
    return Parts(len(indices), ends, hasattr(graph, "in_degree"), nodes)


def _can_be_names(values: list[Any]) -> bool:
    try:
        return len(set(values) - {None}) == len(values)
    except TypeError:
        return False


def _from_networkit(graph: Any) -> Parts:
    indices = np.fromiter(graph.iterNodes(), dtype=np.int64)
    ends = np.searchsorted(indices, _pairs(graph.iterEdges()))
    return Parts(len(indices), ends, graph.isDirected(), {"names": indices})


def _from_frame(frame: Any) -> Parts:
    """An adjacency matrix, whose columns are matched to its rows by name if it has both."""
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    advice = "for a list of edges use Graph.from_edges"
    if len(rows) != len(columns) or any(kind.kind not in "biufO" for kind in frame.dtypes):
        raise ValueError(f"a data frame must be a square of numbers, not {frame.shape}; {advice}")
    try:
        values = frame.to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError):
        raise TypeError(f"a data frame must be a square of numbers; {advice}") from None
    position = {str(name): at for at, name in enumerate(columns)}
    if position.keys() == set(map(str, rows)) and len(position) == len(rows):
        values = values[:, [position[str(name)] for name in rows]]
    elif _is_unnamed(frame.index):
        rows = columns
    elif not _is_unnamed(frame.columns) and rows != columns and not is_prefixed(rows, columns):
        odd = sorted(position.keys() ^ set(map(str, rows))) or "names that it repeats"
        raise ValueError(
            f"the data frame's rows and columns differ in {checks.quote(odd)}; give both axes the "
            "same names with reindex(index=names, columns=names, fill_value=0), or use to_numpy()"
        )
    return Parts(*nonzeros(values), None, {"names": rows})


def is_prefixed(rows: Sequence[object], columns: Sequence[object]) -> bool:
    """Whether the columns' names are the rows' after a prefix: R has V1 above and 1 beside."""
    prefix = str(columns[0]).removesuffix(str(rows[0]))
    pairs = zip(rows, columns, strict=False)
    return not any(map(str.isdigit, prefix)) and all(f"{prefix}{a}" == str(b) for a, b in pairs)


def _is_unnamed(axis: Any) -> bool:
    """The axes of a cross-tabulation have titles, even if their nodes are 0, 1, ..."""
    return axis.name is None and axis.tolist() == list(range(len(axis)))


_CLASSES: list[tuple[str, str, Callable[[Any], Parts]]] = [
    ("networkx", "Graph", _from_networkx),
    ("igraph", "Graph", _from_igraph),
    ("rustworkx", "PyGraph", _from_rustworkx),
    ("rustworkx", "PyDiGraph", _from_rustworkx),
    ("networkit", "Graph", _from_networkit),
    ("pandas", "DataFrame", _from_frame),
]
