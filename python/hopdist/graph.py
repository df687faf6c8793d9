"""The graph type."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _checks, _interop
from ._cached import cached_property
from ._sparse import MAX_NODES, matrix_rows, nonzeros, simple_rows
from ._typing import Array, Bools, Floats, Ints


class Graph:
    """A simple graph: no loops, repeated edges or weights.

    Parameters
    ----------
    adjacency : square array, SciPy sparse matrix, or graph
        A nonzero entry (i, j) is an edge from i to j. A NetworkX, igraph, rustworkx or NetworKit
        graph brings its direction, node names and node attributes. It is copied.
    directed : bool, optional
        For a matrix the default is True if some edge lacks its reverse. False adds the reverses;
        True makes each edge of an undirected graph two arcs.
    names, labels, positions : array_like, optional
        One for each node. Names default to 0, 1, ...
    attributes : mapping, optional
        Further values for each node, by name; ``labels=`` arguments accept these names.
    """

    def __init__(
        self,
        adjacency: Any,
        *,
        directed: bool | None = None,
        names: Any = None,
        labels: Any = None,
        positions: ArrayLike | None = None,
        attributes: Mapping[str, Any] | None = None,
    ) -> None:
        n, ends, own_direction, nodes = _parts(adjacency)
        directed = own_direction if directed is None else _checks.flag("directed", directed)
        if directed is None:
            indptr, indices, directed = matrix_rows(n, ends)
        else:
            indptr, indices, _ = simple_rows(n, ends, directed and own_direction is not False)
        given = {"names": names, "labels": labels, "positions": positions, "attributes": attributes}
        nodes.update((key, value) for key, value in given.items() if value is not None)
        self._assign(indptr, indices, directed, **nodes)

    @classmethod
    def from_edges(
        cls, edges: ArrayLike, *, n: int | None = None, directed: bool = False, **nodes: Any
    ) -> "Graph":
        """A graph on ``n`` nodes from pairs of node indices; other keywords are as in `Graph`."""
        largest = MAX_NODES if n is None else _checks.integer("n", n, 0, MAX_NODES)
        ends = _checks.integers("edges", edges, maximum=largest - 1)
        if ends.size and ends.shape[1:] != (2,):
            raise ValueError(f"edges must have shape (m, 2), not {ends.shape}")
        size = int(ends.max(initial=-1)) + 1 if n is None else largest
        indptr, indices, _ = simple_rows(size, ends, _checks.flag("directed", directed))
        return cls._from_csr(indptr, indices, directed=directed, **nodes)

    @classmethod
    def _from_csr(cls, indptr: Array, indices: Array, *, directed: bool, **nodes: Any) -> "Graph":
        """Adopt sorted rows that have no loop or repeat, and are symmetric unless directed."""
        graph = cls.__new__(cls)
        graph._assign(indptr, indices, directed, **nodes)
        return graph

    def _assign(
        self,
        indptr: Array,
        indices: Array,
        directed: bool,
        names: Any = None,
        labels: Any = None,
        positions: ArrayLike | None = None,
        attributes: Mapping[str, Any] | None = None,
    ) -> None:
        self._indptr: Ints = _checks.frozen(indptr.astype(np.int64, copy=False))
        self._indices: NDArray[np.int32] = _checks.frozen(indices.astype(np.int32, copy=False))
        self.n: int = len(indptr) - 1
        self.directed: bool = bool(directed)
        self.n_edges: int = len(indices) if directed else len(indices) // 2
        self._names = None if names is None else per_node("names", names, self.n)
        self.labels: Array | None = None if labels is None else per_node("labels", labels, self.n)
        self.positions: Floats | None = None
        if positions is not None:
            self.positions = _checks.floats("positions", positions)
            if self.positions.shape[:1] != (self.n,):
                raise ValueError(f"positions must have {self.n} rows, not {self.positions.shape}")
        if not isinstance(attributes, Mapping | None):
            raise TypeError(f"attributes must be a mapping, not {_checks.quote(attributes)}")
        self.attributes: dict[str, Array] = {
            key: per_node(f"attributes[{key!r}]", values, self.n)
            for key, values in (attributes or {}).items()
        }

    def _node_data(self) -> dict[str, Any]:
        return {
            "names": self._names,
            "labels": self.labels,
            "positions": self.positions,
            "attributes": self.attributes,
        }

    def _arguments(self) -> dict[str, Any]:
        """Keyword arguments from which `_from_arguments` builds an equal graph."""
        return {"adjacency": self._matrix(), "directed": self.directed, **self._node_data()}

    @classmethod
    def _from_arguments(cls, arguments: Mapping[str, Any]) -> "Graph":
        return cls(**arguments)

    def __getstate__(self) -> tuple[Array, Array, bool, dict[str, Any]]:
        return self._indptr, self._indices, self.directed, self._node_data()

    def __setstate__(self, state: tuple[Array, Array, bool, dict[str, Any]]) -> None:
        self._assign(*state[:3], **state[3])

    @cached_property
    def names(self) -> Array:
        """Each node's name."""
        return _checks.frozen(np.arange(self.n)) if self._names is None else self._names

    @cached_property
    def adjacency(self) -> scipy.sparse.csr_array:
        """The 0/1 adjacency matrix. It is a copy: changing it does not change the graph."""
        index = np.int32 if len(self._indices) < 2**31 else np.int64
        arrays = (
            np.ones(len(self._indices)),
            self._indices.astype(index),
            self._indptr.astype(index),
        )
        return scipy.sparse.csr_array(arrays, shape=(self.n, self.n))

    def degrees(self) -> Ints:
        """Each node's degree, or out-degree if the graph is directed."""
        return np.diff(self._indptr)

    def edges(self) -> Ints:
        """The edges as pairs of node indices, an undirected one once."""
        ends = np.column_stack([np.repeat(np.arange(self.n), self.degrees()), self._indices])
        return ends if self.directed else ends[ends[:, 0] < ends[:, 1]]

    def on_giant(self) -> Bools:
        """Which nodes are on the largest component (directed: reach the largest strong one).

        Of components that tie, the one with the lowest node is taken.
        """
        from scipy.sparse import csgraph

        if self.n == 0:
            return np.zeros(0, dtype=bool)
        matrix = self._matrix()
        part = csgraph.connected_components(matrix, connection="strong")[1]
        first = np.argmax(np.bincount(part)[part])
        mask = part == part[first]
        if self.directed:
            mask[csgraph.breadth_first_order(matrix.T, first, return_predecessors=False)] = True
        return mask

    def giant(self) -> "Graph":
        """The subgraph on the nodes of `on_giant`."""
        return self.subgraph(self.on_giant())

    def subgraph(self, nodes: ArrayLike) -> "Graph":
        """The graph on some nodes (indices or a mask), in their order here, with their data."""
        kept = np.unique(_checks.indices("nodes", nodes, self.n))
        matrix = self._matrix()[kept][:, kept].sorted_indices()
        return Graph._from_csr(
            matrix.indptr,
            matrix.indices,
            directed=self.directed,
            names=self.names[kept],
            labels=None if self.labels is None else self.labels[kept],
            positions=None if self.positions is None else self.positions[kept],
            attributes={key: values[kept] for key, values in self.attributes.items()},
        )

    def to_networkx(self) -> Any:
        """A NetworkX graph keyed by node name, with the nodes' data as attributes."""
        return _interop.to_networkx(self)

    def to_igraph(self) -> Any:
        """An igraph graph, with the nodes' names and data as attributes."""
        return _interop.to_igraph(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `hopdist.load` opens, with all the nodes' data."""
        from .io.storage import save

        save(self, path)

    def _matrix(self) -> scipy.sparse.csr_array:
        """The pattern as a Boolean matrix that callers have never seen."""
        arrays = np.ones(len(self._indices), dtype=bool), self._indices, self._indptr
        return scipy.sparse.csr_array(arrays, shape=(self.n, self.n), copy=True)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        labelled = "" if self.labels is None else ", labelled"
        return f"<Graph {kind}, {self.n:,} nodes, {self.n_edges:,} edges{labelled}>"


def as_graph(graph: Any, directed: bool | None = None) -> Graph:
    """Whatever counts as a graph, as a `Graph`; ``directed`` overrides its own direction."""
    if isinstance(graph, Graph) and (
        directed is None or _checks.flag("directed", directed) == graph.directed
    ):
        return graph
    return Graph(graph, directed=directed)


def per_node(name: str, values: Any, n: int) -> Array:
    """A read-only array of one value for each node. Values of mixed kinds stay as they are."""
    if (
        isinstance(values, str | bytes | Mapping | set | frozenset)
        or not hasattr(values, "__len__")
        or getattr(values, "ndim", 1) == 0
    ):
        raise TypeError(f"{name} must be a sequence, not {_checks.quote(values)}")
    if hasattr(values, "dtype") or _are_plain_numbers(values):
        array = np.array(values)
    else:
        array = np.fromiter(values, dtype=object, count=len(values))
    if array.shape != (n,):
        raise ValueError(f"{name} must have one entry for each of {n} nodes, not {array.shape}")
    return _checks.frozen(array)


def _are_plain_numbers(values: Any) -> bool:
    """Whether the values are numbers of one type, which an array holds without rounding."""
    kinds = set(map(type, values))
    if kinds == {int}:
        return bool(min(values) >= -(2**63) and max(values) < 2**63)
    return len(kinds) == 1 and issubclass(kinds.pop(), bool | float | np.number | np.bool_)


def _parts(graph: Any) -> _interop.Parts:
    if isinstance(graph, Graph):
        return _interop.Parts(graph.n, graph.edges(), graph.directed, graph._node_data())
    return _interop.foreign_parts(graph) or _interop.Parts(*nonzeros(graph), None, {})
