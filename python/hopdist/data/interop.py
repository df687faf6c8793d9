"""Graphs of other libraries, in and out. A library is imported only to convert a graph to it."""

import itertools
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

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
    if set(rows) == set(columns) and len(set(rows)) == len(rows):
        frame = frame[rows]
    names = columns if rows == list(range(len(rows))) and set(rows) != set(columns) else rows
    return Parts(*nonzeros(frame.to_numpy()), None, {"names": names})


_CLASSES: list[tuple[str, str, Callable[[Any], Parts]]] = [
    ("networkx", "Graph", _from_networkx),
    ("igraph", "Graph", _from_igraph),
    ("rustworkx", "PyGraph", _from_rustworkx),
    ("rustworkx", "PyDiGraph", _from_rustworkx),
    ("networkit", "Graph", _from_networkit),
    ("pandas", "DataFrame", _from_frame),
]
