"""Fixed degrees within blocks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Array, Ints
from .._runtime.cached import cached_property
from .._runtime.limits import require_memory
from ..data.graph import Graph, as_graph, from_rows, per_node
from ..data.labels import label_codes
from ..sampling.degrees import Pairing, require_digraphical, require_graphical
from ..sampling.sampler import Sampler
from ..theory.degree_types import DegreeTypes
from ..theory.edge_counts import FEW_BLOCKS, Counts, checked_counts, counted, places
from ..theory.fixed_degrees import FixedDegrees
from .base import Model
from .sbm import block_names


class DegreeBlockModel(Model):
    """A random simple graph with given degrees, and given edge counts between blocks.

    Results are over blocks. Samples have exactly these degrees and counts. Predictions are
    approximate: they assume few short cycles.

    Parameters
    ----------
    degrees : sequence of int
        Each node's degree, or out-degree. On their own they give the configuration model.
    labels : sequence, optional
        Each node's block. Blocks are in the sorted order of their labels.
    edge_ends : k × k array or SciPy sparse matrix, optional
        The edges between each two blocks, with those within a block counted twice, so that each
        row sums to its block's degrees. With ``in_degrees``, the arcs from each block to each,
        counted once. It is needed where there are several blocks.
    in_degrees : sequence of int, optional
        Each node's in-degree, which makes the model directed.
    names : sequence, optional
        A name for each block, in place of its label.
    example : m × 2 array, optional
        The edges of one such graph. The sampler starts from it if it cannot find one by itself.

    Attributes
    ----------
    degree_sequence : array
        The ``degrees``.
    in_degree_sequence : array or None
        The ``in_degrees``.

    Notes
    -----
    With T distinct pairs of a block and degrees, and L pairs of blocks that share an edge, the
    model takes O(n + L) memory, and a prediction O(T (T + L)) time for each length.

    Examples
    --------
    >>> model = hd.DegreeBlockModel([3, 2, 1, 3, 2, 1], list("aaabbb"), [[2, 4], [4, 2]])
    >>> model.sample(rng=0).degrees().tolist()
    [3, 2, 1, 3, 2, 1]
    >>> hd.DegreeBlockModel([2, 1, 0], in_degrees=[0, 1, 2]).sample(rng=0).edges().tolist()
    [[0, 1], [0, 2], [1, 2]]
    """

    directed = False
    degree_sequence: Ints
    in_degree_sequence: Ints | None
    names: tuple[Any, ...]
    _blocks: Ints
    _counts: Counts
    _example: Array | None

    def __init__(
        self,
        degrees: ArrayLike,
        labels: Any = None,
        edge_ends: ArrayLike | None = None,
        *,
        in_degrees: ArrayLike | None = None,
        names: Sequence[Any] | None = None,
        example: ArrayLike | None = None,
    ) -> None:
        sequence, inward = checks.integers("degrees", degrees, 1, 0, 2**31), None
        n = len(sequence)
        if n == 0:
            raise ValueError("degrees must have an entry for at least one node, not 0")
        if in_degrees is None:
            require_graphical(sequence)
        else:
            inward = checks.integers("in_degrees", in_degrees, 1, 0, 2**31)
            require_digraphical(sequence, inward)
        nodes = from_rows(np.zeros(n + 1), np.zeros(0), directed=False)
        blocks, found = label_codes(nodes, np.zeros(n, dtype=int) if labels is None else labels)
        found = found if names is None else block_names(names, len(found))
        if edge_ends is None and len(found) > 1:
            raise TypeError(
                f"labels with {len(found)} blocks need edge_ends, the edges between them; "
                "DegreeBlockModel.fit counts them in a graph"
            )
        counts = checked_counts("edge_ends", [[sequence.sum()]] if edge_ends is None else edge_ends)
        self._set(n=n, directed=inward is not None, names=found)
        self._set(degree_sequence=sequence, in_degree_sequence=inward)
        self._set(_blocks=checks.frozen(blocks), _counts=counts, _example=None)
        self._check_edge_ends()
        if example is not None:
            self._set(_example=self._checked_example(example))

    @classmethod
    def fit(
        cls, graph: Any, labels: Any = None, *, unlabelled: Any = None, keep_example: bool = True
    ) -> "DegreeBlockModel":
        """The model that keeps a graph's degrees, and its edge counts between blocks.

        Parameters
        ----------
        graph : graph
            Anything that `Graph` accepts. A directed one keeps its in- and out-degrees.
        labels : sequence, mapping or str, optional
            The block of each node: one label for each node, a mapping from node name, or the name
            of a node attribute. The default is the graph's own labels, or else one block.
        unlabelled : optional
            The name of a block for the nodes that have no label. Without it they are an error.
        keep_example : bool
            With several blocks, hold the graph's edges as the ``example``, which a saved file then
            holds too. False is the same as calling `without_example`.

        Returns
        -------
        DegreeBlockModel

        Notes
        -----
        It costs O((n + m) log n) for m edges, however many blocks there are.

        Examples
        --------
        >>> path = hd.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
        >>> hd.DegreeBlockModel.fit(path, ["a", "a", "b", "b"]).edge_ends.tolist()
        [[2, 1], [1, 2]]
        """
        graph, keep_example = as_graph(graph), checks.flag("keep_example", keep_example)
        if graph.n == 0:
            raise ValueError("a block model cannot be fitted to a graph with 0 nodes")
        if labels is None:
            labels = np.zeros(graph.n, dtype=int) if graph.labels is None else graph.labels
        blocks, names = label_codes(graph, labels, unlabelled)
        inward = _in_degrees(graph) if graph.directed else None
        model = cls(graph.degrees(), blocks, counted(graph, blocks), in_degrees=inward, names=names)
        if not keep_example:
            model._require_start()
        elif len(names) > 1:
            model._set(_example=checks.frozen(graph.edges().astype(np.int32)))
        return model

    def without_example(self) -> "DegreeBlockModel":
        """The same model without any graph's edges, to be shared in place of that graph.

        Only the degrees, the labels and the counts between blocks remain. Small blocks give edges
        away even so; `shared_edges` tells how many a sample has. No privacy is promised.

        Returns
        -------
        DegreeBlockModel
            It can be sampled, on any machine.

        Raises
        ------
        ValueError
            If no graph can be built from the counts alone.

        Notes
        -----
        It builds one such graph to be sure, which as a rule costs a few samples.

        Examples
        --------
        >>> path = hd.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
        >>> model = hd.DegreeBlockModel.fit(path, ["a", "a", "b", "b"]).without_example()
        >>> model.save("shared.hopdist")
        >>> hd.load("shared.hopdist").sample(rng=0).degrees().tolist()
        [1, 2, 2, 1]
        """
        self._require_start()
        return self.from_arguments(self.arguments() | {"example": None})

    @cached_property
    def edge_ends(self) -> Ints:
        """The edges between each two blocks, as a k × k array that is made on first use."""
        k = len(self.names)
        require_memory(8 * k * k, f"an array for {k:,} blocks", "use sparse_edge_ends")
        return checks.frozen(self._counts.toarray())

    @property
    def sparse_edge_ends(self) -> Counts:
        """A copy of `edge_ends` as a SciPy sparse matrix, which is how the model holds them."""
        return self._counts.copy()

    def arguments(self) -> dict[str, Any]:
        return {
            "degrees": self.degree_sequence,
            "labels": self._blocks,
            "edge_ends": self.edge_ends if len(self.names) <= FEW_BLOCKS else self.sparse_edge_ends,
            **({"in_degrees": self.in_degree_sequence} if self.directed else {}),
            "names": self.names,
            "example": self._example,
        }

    @cached_property
    def structure(self) -> FixedDegrees:
        degrees, inward = self.degree_sequence, self.in_degree_sequence
        types = DegreeTypes.of_nodes(self._blocks, degrees, self._counts, inward)
        return FixedDegrees(self.n, types, self.names)

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self._draw, node_types=lambda _: self._blocks)

    @cached_property
    def _pairing(self) -> Pairing:
        others = self._blocks, self._counts, self._example
        if self.in_degree_sequence is None:
            return Pairing(self.degree_sequence, *others)
        return Pairing.of_arcs(self.degree_sequence, self.in_degree_sequence, *others)

    def _draw(self, rng: np.random.Generator) -> Graph:
        graph = self._pairing.draw(rng)
        graph.labels = checks.frozen(per_node("names", self.names, len(self.names))[self._blocks])
        return graph

    def _require_start(self) -> None:
        """The greedy rule never fails on one block."""
        if len(self.names) > 1 and replace(self._pairing, example=None).start is None:
            raise ValueError(
                "no graph was found from these degrees and edge_ends alone, so the model could not "
                "be sampled without an example; use fewer blocks, or share a model fitted to one "
                "of its samples, which holds that sample's edges instead"
            )

    def _check_edge_ends(self) -> None:
        """Conditions that every simple graph meets. No quick test is known to be enough."""
        ends, k = self._counts, len(self.names)
        if ends.shape != (k, k):
            raise ValueError(f"edge_ends must have shape {k, k} for {k} block(s), not {ends.shape}")
        types, (rows, columns) = self.structure.degree_types, places(ends)
        own = rows == columns
        odd = own & (ends.data % 2 == 1)
        full = ends.data > types.sizes[rows] * (types.sizes[columns] - own)
        tests = [
            ((ends != ends.T).nonzero(), "differs from its mirror entry"),
            ((rows[odd], columns[odd]), "must be even: an edge within a block has both ends there"),
            ((rows[full], columns[full]), "is more than these blocks have pairs of nodes"),
        ]
        for faults, problem in tests[-1:] if self.directed else tests:
            for a, b in zip(*faults, strict=True):
                raise ValueError(f"edge_ends[{a}, {b}] = {ends[a, b]} {problem}")
        self._check_rows(types, "row", "degree")
        if self.directed:
            self._check_rows(types.turned(True), "column", "in-degree")

    def _check_rows(self, types: DegreeTypes, row: str, degree: str) -> None:
        names, ends, (rows, columns) = self.names, types.edge_ends.data, places(types.edge_ends)
        sums = types.total(types.degrees.astype(float))
        for a in np.flatnonzero(sums != types.ends):
            raise ValueError(
                f"{row} {a} of edge_ends must sum to the {degree}s of block {names[a]!r}, "
                f"{sums[a]:.0f}, not {types.ends[a]:.0f}"
            )
        own = rows == columns
        edges = ends if self.directed else ends // (1 + own)
        room = np.bincount(rows, np.minimum(edges, types.sizes[columns] - own), len(names))
        largest = np.maximum.reduceat(types.degrees, types.first[:-1])
        for a in np.flatnonzero(largest > room):
            raise ValueError(
                f"no simple graph has these degrees and edge_ends: block {names[a]!r} has a node "
                f"of {degree} {largest[a]}, which can have at most {room[a]:.0f} neighbours"
            )

    def _checked_example(self, example: ArrayLike) -> Array:
        edges = checks.integers("example", example, 2, 0, self.n - 1)
        graph = Graph.from_edges(edges, n=self.n, directed=self.directed)
        inward = self.in_degree_sequence
        if graph.n_edges != len(edges) or not (
            np.array_equal(graph.degrees(), self.degree_sequence)
            and (inward is None or np.array_equal(_in_degrees(graph), inward))
            and (counted(graph, self._blocks) != self._counts).nnz == 0
        ):
            raise ValueError(
                "example must be the edges of a simple graph with these degrees and edge_ends, "
                f"not {checks.quote(edges)}"
            )
        return checks.frozen(edges.astype(np.int32))


def _in_degrees(graph: Graph) -> Ints:
    return np.bincount(graph.indices, minlength=graph.n)
