"""The graph type."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from .._runtime import checks
from .._runtime.aliases import Array, Bools, Floats, Ints
from .._runtime.cached import cached_property
from . import interop
from .columns import Chosen
from .edges import indexed_edges
from .reading import Reading
from .rows import MAX_NODES, matrix_rows, simple_rows

if TYPE_CHECKING:
    import igraph
    import networkx


class Graph:
    """A simple graph: loops, repeated edges and weights are dropped.

    Every function that takes a graph also takes whatever this constructor does. For a list of edges
    see `from_edges`, and for a file `read_graph`.

    Parameters
    ----------
    adjacency : square array, SciPy sparse matrix, or graph
        An entry (i, j) is an edge from i to j unless it is zero, infinite or masked. A data frame's
        columns are matched to its rows by name. A NetworkX, igraph, rustworkx or NetworKit graph
        brings its direction, node names and node attributes. It is copied.
    directed : bool, optional
        For a matrix the default is True if some edge lacks its reverse. False adds the reverses;
        True makes each edge of an undirected graph two arcs.
    names : array_like, optional
        A name for each node; by default 0, 1, ...
    labels : array_like, optional
        The group of each node, which `measure` and `SBM.fit` use by default.
    positions : array_like, optional
        A number or vector for each node.
    attributes : mapping, optional
        Further values for each node, by name; ``labels=`` arguments accept these names.

    Attributes
    ----------
    n, n_edges : int
        The numbers of nodes and of edges. An undirected edge counts once.
    directed : bool
        Whether the edges have a direction.
    labels, positions : numpy.ndarray or None
        One for each node, if the graph has them.
    attributes : dict
        By name, an array of one value for each node.
    indptr, indices : numpy.ndarray
        The rows of `adjacency`, read-only and without a copy. Node i's neighbours, in rising order,
        are ``indices[indptr[i]:indptr[i + 1]]``.
    reading : Reading or None
        For a graph from `read_graph`: its ``format``, ``columns``, ``direction`` and what was
        dropped. It prints as one line, and is neither saved nor passed on to subgraphs.

    Notes
    -----
    The edges take 8 bytes a node, and 4 bytes an arc or 8 an undirected edge.

    Examples
    --------
    >>> hd.Graph([[0, 1, 0], [1, 0, 1], [0, 1, 0]], names=["Ann", "Bob", "Cy"])
    <Graph undirected, 3 nodes, 2 edges>
    """

    reading: Reading | None = None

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
        if isinstance(adjacency, Graph):
            parts = interop.Parts(
                adjacency.n, adjacency.edges(), adjacency.directed, Graph._node_data(adjacency)
            )
        else:
            parts = interop.parts_of(adjacency)
        n, ends, own_direction, nodes = parts
        directed = own_direction if directed is None else checks.flag("directed", directed)
        if directed is None:
            indptr, indices, directed = matrix_rows(n, ends)
        else:
            indptr, indices, _ = simple_rows(n, ends, directed and own_direction is not False)
        given = {"names": names, "labels": labels, "positions": positions, "attributes": attributes}
        nodes.update((key, value) for key, value in given.items() if value is not None)
        self._assign(indptr, indices, directed, **nodes)

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        *,
        n: int | None = None,
        directed: bool = False,
        columns: Chosen | None = None,
        **nodes: Any,
    ) -> "Graph":
        """A graph from a list or table of its edges. Loops and repeats are dropped.

        Parameters
        ----------
        edges : pairs, or a data frame
            Pairs of integers are node indices, and other pairs are names. A data frame holds names,
            unless it is just two columns of indices or ``n`` is given. Named nodes are sorted,
            unless ``names`` lists them.
        n : int, optional
            The number of nodes; by default the largest index plus 1, or the number of names.
        directed : bool, default False
            Whether each pair is an arc from its first node to its second.
        columns : pair of str or int, optional
            A data frame's source and target, by name or position. By default they are found as by
            `read_graph`, with a `ReadWarning` if others could be meant.
        **nodes
            The ``names``, ``labels``, ``positions`` and ``attributes`` of `Graph`.

        Returns
        -------
        Graph
            The graph.

        Examples
        --------
        >>> hd.Graph.from_edges([("Bob", "Ann"), ("Bob", "Cy")]).names.tolist()
        ['Ann', 'Bob', 'Cy']
        >>> hd.Graph.from_edges([(0, 1), (1, 2)], n=5, directed=True)
        <Graph directed, 5 nodes, 2 edges>
        """
        if n is not None:
            n = checks.integer("n", n, 0, MAX_NODES)
        pairs, nodes["names"], n = indexed_edges(edges, columns, nodes.get("names"), n)
        ends = checks.integers("edges", pairs, maximum=(MAX_NODES if n is None else n) - 1)
        if ends.size and ends.shape[1:] != (2,):
            raise ValueError(f"edges must have shape (m, 2), not {ends.shape}")
        size = int(ends.max(initial=-1)) + 1 if n is None else n
        indptr, indices, _ = simple_rows(size, ends, checks.flag("directed", directed))
        return from_rows(indptr, indices, directed=directed, **nodes)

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
        self.indptr: Ints = checks.frozen(indptr.astype(np.int64, copy=False))
        self.indices: NDArray[np.int32] = checks.frozen(indices.astype(np.int32, copy=False))
        self.n: int = len(indptr) - 1
        self.directed: bool = bool(directed)
        self.n_edges: int = len(indices) if directed else len(indices) // 2
        self._names = None if names is None else per_node("names", names, self.n)
        self.labels: Array | None = None if labels is None else per_node("labels", labels, self.n)
        self.positions: Floats | None = None
        if positions is not None:
            self.positions = checks.floats("positions", positions)
            if self.positions.shape[:1] != (self.n,):
                raise ValueError(f"positions must have {self.n} rows, not {self.positions.shape}")
        if not isinstance(attributes, Mapping | None):
            raise TypeError(f"attributes must be a mapping, not {checks.quote(attributes)}")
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

    def arguments(self) -> dict[str, Any]:
        """The constructor's arguments for an equal graph.

        Returns
        -------
        dict
            With a copy of the edges as ``"adjacency"``.

        Examples
        --------
        >>> graph = hd.Graph.from_edges([(0, 1), (1, 2)])
        >>> hd.Graph(**graph.arguments() | {"labels": ["a", "a", "b"]})
        <Graph undirected, 3 nodes, 2 edges, labelled>
        """
        return {"adjacency": pattern(self), "directed": self.directed, **self._node_data()}

    def __getstate__(self) -> tuple[Array, Array, bool, dict[str, Any]]:
        return self.indptr, self.indices, self.directed, self._node_data()

    def __setstate__(self, state: tuple[Array, Array, bool, dict[str, Any]]) -> None:
        self._assign(*state[:3], **state[3])

    @cached_property
    def names(self) -> Array:
        """Each node's name, as an array; 0, 1, ... if the nodes were not named."""
        return checks.frozen(np.arange(self.n)) if self._names is None else self._names

    @cached_property
    def adjacency(self) -> scipy.sparse.csr_array:
        """The 0/1 adjacency matrix, as a SciPy CSR array. Changing it does not change the graph."""
        index = np.int32 if len(self.indices) < 2**31 else np.int64
        arrays = (
            np.ones(len(self.indices)),
            self.indices.astype(index),
            self.indptr.astype(index),
        )
        return scipy.sparse.csr_array(arrays, shape=(self.n, self.n))

    def degrees(self) -> Ints:
        """Each node's degree, or out-degree if the graph is directed.

        Returns
        -------
        numpy.ndarray
            An integer for each node.

        Examples
        --------
        >>> hd.Graph.from_edges([(0, 1), (1, 2)]).degrees()
        array([1, 2, 1])
        """
        return np.diff(self.indptr)

    def edges(self) -> Ints:
        """The edges as pairs of node indices, in sorted order.

        Returns
        -------
        numpy.ndarray
            Of shape ``(n_edges, 2)``. An undirected edge comes once, with its lower index first.

        Examples
        --------
        >>> hd.Graph.from_edges([(2, 1), (0, 1), (1, 0)]).edges().tolist()
        [[0, 1], [1, 2]]
        """
        ends = np.column_stack([np.repeat(np.arange(self.n), self.degrees()), self.indices])
        return ends if self.directed else ends[ends[:, 0] < ends[:, 1]]

    def on_giant(self) -> Bools:
        """Which nodes are on the largest connected component.

        In a directed graph they are the nodes that can reach the largest strongly connected one. Of
        components that tie, the one with the lowest node is taken. It costs O(n + m).

        Returns
        -------
        numpy.ndarray
            A Boolean for each node.

        Examples
        --------
        >>> hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)]).on_giant().tolist()
        [True, True, True, False, False]
        """
        from scipy.sparse import csgraph

        if self.n == 0:
            return np.zeros(0, dtype=bool)
        matrix = pattern(self)
        part = csgraph.connected_components(matrix, connection="strong")[1]
        first = np.argmax(np.bincount(part)[part])
        mask = part == part[first]
        if self.directed:
            mask[csgraph.breadth_first_order(matrix.T, first, return_predecessors=False)] = True
        return mask

    def giant(self) -> "Graph":
        """The largest connected component: the `subgraph` on the nodes of `on_giant`.

        In a directed graph it has the nodes that can reach the largest strongly connected
        component, so some of its pairs may still have no path.

        Returns
        -------
        Graph
            Its nodes keep their names and data.

        Examples
        --------
        >>> hd.Graph.from_edges([(0, 1), (2, 3), (3, 4)]).giant().names
        array([2, 3, 4])
        """
        return self.subgraph(self.on_giant())

    def subgraph(self, nodes: ArrayLike) -> "Graph":
        """The graph of some nodes and all the edges between them.

        Parameters
        ----------
        nodes : array_like
            Their indices, or a Boolean for each node.

        Returns
        -------
        Graph
            Its nodes keep their names, their data and the order that they have here.

        Examples
        --------
        >>> part = hd.Graph.from_edges([(0, 1), (1, 2), (2, 3)]).subgraph([3, 0, 2])
        >>> part.names.tolist(), part.edges().tolist()
        ([0, 2, 3], [[1, 2]])
        """
        kept = np.unique(checks.indices("nodes", nodes, self.n))
        matrix = pattern(self)[kept][:, kept].sorted_indices()
        return from_rows(
            matrix.indptr,
            matrix.indices,
            directed=self.directed,
            names=self.names[kept],
            labels=None if self.labels is None else self.labels[kept],
            positions=None if self.positions is None else self.positions[kept],
            attributes={key: values[kept] for key, values in self.attributes.items()},
        )

    def to_networkx(self) -> "networkx.Graph":
        """A copy of the graph for NetworkX, which must be installed.

        Returns
        -------
        networkx.Graph or networkx.DiGraph
            Its nodes are the `names`, which must differ. They have this graph's attributes, with
            any labels as ``label`` and positions as ``pos``.

        Examples
        --------
        >>> list(hd.Graph.from_edges([("Ann", "Bob")]).to_networkx().edges)
        [('Ann', 'Bob')]
        """
        return interop.to_networkx(self.names, self.edges(), self.directed, self._node_data())

    def to_igraph(self) -> "igraph.Graph":
        """A copy of the graph for igraph. It needs the extra ``hopdist[igraph]``.

        Returns
        -------
        igraph.Graph
            Its vertices have this graph's attributes, with any names as ``name``, labels as
            ``label`` and positions as ``pos``.

        Examples
        --------
        >>> hd.Graph.from_edges([("Ann", "Bob")]).to_igraph().vs["name"]
        ['Ann', 'Bob']
        """
        return interop.to_igraph(self.n, self.edges(), self.directed, self._node_data())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph and its nodes' data to a file that `hopdist.load` opens.

        For a file that other programs read, see `write_graph`.

        Parameters
        ----------
        path : path
            The file, which is replaced if it exists.

        Examples
        --------
        >>> hd.Graph.from_edges([(0, 1), (1, 2)]).save("path.hopdist")
        >>> hd.load("path.hopdist")
        <Graph undirected, 3 nodes, 2 edges>
        """
        from ..io.store.saved import save

        save(self, path)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        labelled = "" if self.labels is None else ", labelled"
        return f"<Graph {kind}, {self.n:,} nodes, {self.n_edges:,} edges{labelled}>"


def from_rows(indptr: Array, indices: Array, *, directed: bool, **nodes: Any) -> Graph:
    """Adopt sorted rows that have no loop or repeat, and are symmetric unless directed."""
    graph = Graph.__new__(Graph)
    graph.__setstate__((indptr, indices, directed, nodes))
    return graph


def pattern(graph: Graph) -> scipy.sparse.csr_array:
    """The edges as a Boolean matrix that callers have never seen."""
    arrays = np.ones(len(graph.indices), dtype=bool), graph.indices, graph.indptr
    return scipy.sparse.csr_array(arrays, shape=(graph.n, graph.n), copy=True)


def as_graph(graph: Any, directed: bool | None = None) -> Graph:
    """Whatever counts as a graph, as a `Graph`; ``directed`` overrides its own direction."""
    if isinstance(graph, Graph) and (
        directed is None or checks.flag("directed", directed) == graph.directed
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
        raise TypeError(f"{name} must be a sequence, not {checks.quote(values)}")
    if hasattr(values, "dtype") or _are_plain_numbers(values):
        array = np.array(values)
    else:
        array = np.fromiter(values, dtype=object, count=len(values))
    if array.shape != (n,):
        raise ValueError(f"{name} must have one entry for each of {n} nodes, not {array.shape}")
    return checks.frozen(array)


def _are_plain_numbers(values: Any) -> bool:
    """Whether the values are numbers of one type, which an array holds without rounding."""
    kinds = set(map(type, values))
    if kinds == {int}:
        return bool(min(values) >= -(2**63) and max(values) < 2**63)
    return len(kinds) == 1 and issubclass(kinds.pop(), bool | float | np.number | np.bool_)
