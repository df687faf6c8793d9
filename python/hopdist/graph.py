"""The graph type."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _checks
from ._limits import require_memory
from ._sparse import checked_coo
from ._typing import Array, Bools, Floats, Ints

MAX_NODES = 2**31 - 2


class Graph:
    """A simple graph: no loops, repeated edges or weights.

    Parameters
    ----------
    adjacency : square array or SciPy sparse matrix
        A nonzero entry (i, j) is an edge from i to j. It is copied.
    directed : bool, optional
        By default, True if some edge lacks its reverse. False adds the reverses.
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
        pattern = _pattern(*_nonzeros(adjacency))
        if directed is None:
            directed = (pattern != pattern.T).nnz > 0
        elif not _checks.flag("directed", directed):
            pattern = pattern + pattern.T
        self._assign(
            pattern.indptr, pattern.indices, bool(directed), names, labels, positions, attributes
        )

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
        pattern = _pattern(size, *ends.reshape(-1, 2).T)
        if not _checks.flag("directed", directed):
            pattern = pattern + pattern.T
        return cls._from_csr(pattern.indptr, pattern.indices, directed=directed, **nodes)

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
        from ._interop import to_networkx

        return to_networkx(self)

    def to_igraph(self) -> Any:
        """An igraph graph, with the nodes' names and data as attributes."""
        from ._interop import to_igraph

        return to_igraph(self)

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
    if not isinstance(graph, Graph):
        return Graph(graph, directed=directed)
    if directed is None or _checks.flag("directed", directed) == graph.directed:
        return graph
    return Graph(graph._matrix(), directed=directed, **graph._node_data())


def per_node(name: str, values: Any, n: int) -> Array:
    """A read-only array of one value for each node. Values of mixed kinds stay as they are."""
    if isinstance(values, str | Mapping) or not hasattr(values, "__len__"):
        raise TypeError(f"{name} must be a sequence, not {_checks.quote(values)}")
    if (
        hasattr(values, "dtype")
        or (kinds := set(map(type, values))) == {int}
        or (len(kinds) == 1 and issubclass(kinds.pop(), bool | float | np.number))
    ):
        array = np.array(values)
    else:
        array = np.fromiter(values, dtype=object, count=len(values))
    if array.shape != (n,):
        raise ValueError(f"{name} must have one entry for each of {n} nodes, not {array.shape}")
    return _checks.frozen(array)


def _nonzeros(adjacency: Any) -> tuple[int, Array, Array]:
    if scipy.sparse.issparse(adjacency):
        entries = checked_coo("the adjacency matrix", adjacency)
    else:
        array = np.asarray(adjacency)
        if array.dtype.kind not in "biuf" or array.ndim == 0:
            raise TypeError(
                "a graph must be a Graph, a sparse matrix, a square array of numbers, or a "
                f"NetworkX, igraph, rustworkx or NetworKit graph, not {_checks.quote(adjacency)}"
            )
        if array.ndim != 2 or array.shape[0] != array.shape[1]:
            raise ValueError(f"the adjacency matrix must be square, not of shape {array.shape}")
        entries = scipy.sparse.coo_array(array.astype(np.float32) if array.dtype == "f2" else array)
    if not (entries.data != 0).all() or not entries.has_canonical_format:
        if entries.dtype.kind in "iu":  # Repeats add up, and must not wrap round to zero.
            entries = entries.astype(np.float64)
        entries.sum_duplicates()
        entries.eliminate_zeros()
    if (bad := np.flatnonzero(np.isnan(entries.data))).size:
        where = int(entries.row[bad[0]]), int(entries.col[bad[0]])
        raise ValueError(f"the adjacency matrix has NaN at {where}")
    return entries.shape[0], entries.row, entries.col


def _pattern(n: int, tails: Array, heads: Array) -> scipy.sparse.csr_array:
    _checks.integer("the number of nodes", n, 0, MAX_NODES)
    require_memory(32 * n, f"a graph of {n:,} nodes", "number the nodes without gaps")
    kept = tails != heads
    ends = tails[kept].astype(np.int32), heads[kept].astype(np.int32)
    return scipy.sparse.csr_array((np.ones(len(ends[0]), dtype=bool), ends), shape=(n, n))
