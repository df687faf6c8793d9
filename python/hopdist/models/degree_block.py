"""Fixed degrees within blocks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Array, Ints
from .._runtime.cached import cached_property
from .._runtime.limits import require_memory
from ..data.graph import Graph, as_graph, from_rows, per_node
from ..data.labels import label_codes
from ..sampling.degrees import require_graphical, sample_degrees
from ..sampling.sampler import Sampler
from ..theory.degree_types import DegreeTypes
from ..theory.edge_counts import FEW_BLOCKS, Counts, checked_counts, counted, places
from ..theory.fixed_degrees import FixedDegrees
from .base import Model
from .sbm import block_names


class DegreeBlockModel(Model):
    """A random simple graph with given degrees, and given edge counts between blocks.

    Results are over blocks. Predictions assume few short cycles, and cost O(T (T + k²)) a length
    for T distinct pairs of a block and a degree, in k blocks.

    Parameters
    ----------
    degrees : sequence of int
        Each node's degree. On their own they give the configuration model, with one block.
    labels : sequence, optional
        Each node's block. Blocks are in the sorted order of their labels.
    edge_ends : k × k array or SciPy sparse matrix
        The edges between each two blocks, with those within a block counted twice, so that each
        row sums to its block's degrees. It is needed where there are several blocks.
    names : sequence, optional
        A name for each block, in place of its label.
    example : m × 2 array, optional
        The edges of one such graph. The sampler starts from it if it cannot find one by itself.
    """

    directed = False
    degree_sequence: Ints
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
        names: Sequence[Any] | None = None,
        example: ArrayLike | None = None,
    ) -> None:
        sequence = checks.integers("degrees", degrees, 1, 0, 2**31)
        n = len(sequence)
        if n == 0:
            raise ValueError("degrees must have an entry for at least one node, not 0")
        require_graphical(sequence)
        nodes = from_rows(np.zeros(n + 1), np.zeros(0), directed=False)
        blocks, found = label_codes(nodes, np.zeros(n, dtype=int) if labels is None else labels)
        found = found if names is None else block_names(names, len(found))
        if edge_ends is None and len(found) > 1:
            raise TypeError(
                f"labels with {len(found)} blocks need edge_ends, the edges between them; "
                "DegreeBlockModel.fit counts them in a graph"
            )
        given = [[sequence.sum()]] if edge_ends is None else edge_ends
        self._set(n=n, degree_sequence=sequence, names=found)
        self._set(_counts=checked_counts("edge_ends", given))
        self._set(_blocks=checks.frozen(blocks), _example=None)
        self._check_edge_ends()
        if example is not None:
            self._set(_example=self._checked_example(example))

    @classmethod
    def fit(cls, graph: Any, labels: Any = None, *, unlabelled: Any = None) -> "DegreeBlockModel":
        """The model that keeps an undirected graph's degrees and edge counts between blocks.

        ``labels`` and ``unlabelled`` are as in `SBM.fit`. With several blocks, the model holds the
        graph's edges as its ``example``, and so does a file that it is saved to.
        """
        graph = as_graph(graph)
        if graph.directed:
            raise ValueError(
                "DegreeBlockModel needs an undirected graph; drop the directions with "
                "Graph(graph, directed=False), or use SBM.fit"
            )
        if graph.n == 0:
            raise ValueError("a block model cannot be fitted to a graph with 0 nodes")
        if labels is None:
            labels = np.zeros(graph.n, dtype=int) if graph.labels is None else graph.labels
        blocks, names = label_codes(graph, labels, unlabelled)
        model = cls(graph.degrees(), blocks, counted(graph, blocks), names=names)
        if len(names) > 1:
            model._set(_example=checks.frozen(graph.edges().astype(np.int32)))
        return model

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
            "names": self.names,
            "example": self._example,
        }

    @cached_property
    def structure(self) -> FixedDegrees:
        keys, counts = np.unique(self._blocks * self.n + self.degree_sequence, return_counts=True)
        blocks, degrees = np.divmod(keys, self.n)
        types = DegreeTypes(blocks, degrees, counts.astype(float), self._counts)
        return FixedDegrees(self.n, types, self.names)

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self._draw, node_types=lambda _: self._blocks)

    def _draw(self, rng: np.random.Generator) -> Graph:
        blocks = self._blocks
        graph = sample_degrees(self.degree_sequence, blocks, self._counts, self._example, rng)
        graph.labels = checks.frozen(per_node("names", self.names, len(self.names))[blocks])
        return graph

    def _check_edge_ends(self) -> None:
        """Conditions that every simple graph meets. No quick test is known to be enough."""
        ends, names, k = self._counts, self.names, len(self.names)
        if ends.shape != (k, k):
            raise ValueError(f"edge_ends must have shape {k, k} for {k} block(s), not {ends.shape}")
        types = self.structure.degree_types
        rows, columns = places(ends)
        own = rows == columns
        others = types.sizes[columns] - own
        odd, full = own & (ends.data % 2 == 1), ends.data > types.sizes[rows] * others
        for faults, problem in (
            ((ends != ends.T).nonzero(), "differs from its mirror entry"),
            ((rows[odd], columns[odd]), "must be even: an edge within a block has both ends there"),
            ((rows[full], columns[full]), "is more than these blocks have pairs of nodes"),
        ):
            for a, b in zip(*faults, strict=True):
                raise ValueError(f"edge_ends[{a}, {b}] = {ends[a, b]} {problem}")
        sums = types.total(types.degrees.astype(float))
        largest = types.degrees[types.first[1:] - 1]
        room = np.bincount(rows, np.minimum(ends.data // (1 + own), others), k)
        for a in np.flatnonzero(sums != types.ends):
            raise ValueError(
                f"row {a} of edge_ends must sum to the degrees of block {names[a]!r}, "
                f"{sums[a]:.0f}, not {types.ends[a]:.0f}"
            )
        for a in np.flatnonzero(largest > room):
            raise ValueError(
                f"no simple graph has these degrees and edge_ends: block {names[a]!r} has a node "
                f"of degree {largest[a]}, which can have at most {room[a]:.0f} neighbours"
            )

    def _checked_example(self, example: ArrayLike) -> Array:
        edges = checks.integers("example", example, 2, 0, self.n - 1)
        graph = Graph.from_edges(edges, n=self.n)
        if graph.n_edges != len(edges) or not (
            np.array_equal(graph.degrees(), self.degree_sequence)
            and (counted(graph, self._blocks) != self._counts).nnz == 0
        ):
            raise ValueError(
                "example must be the edges of a simple graph with these degrees and edge_ends, "
                f"not {checks.quote(edges)}"
            )
        return checks.frozen(edges.astype(np.int32))
