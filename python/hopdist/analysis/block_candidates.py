"""Partitions of a graph that may keep its distances.

A sampled graph exchanges the edges of nodes in one block, so those nodes should be about equally
far from everything. Each recipe first parts communities, and then cuts them by their nodes'
distances from landmarks.
"""

import math
from collections.abc import Iterator

import numpy as np
import scipy.linalg
import scipy.sparse
from scipy.sparse import csgraph

from .._runtime import checks
from .._runtime.aliases import Array, Ints
from .._runtime.cached import cached_property
from ..data.graph import Graph, as_graph, pattern
from .splitting import Nested, averaging

_LANDMARKS = 48
_FALSE_PAIRS = 0.005  # The share of pairs that may be added, if small components share blocks.
_DEGREE_SCALE = 3.0  # Beside the distances from all landmarks, that of the degree's logarithm.
_BLURRED = 12  # The landmarks whose distances are smoothed at length.
_NEAR_STEPS, _BLURRED_STEPS = 2, 300


class Candidates:
    """The recipes for one graph, which has no isolated node, and what they share."""

    def __init__(self, graph: Graph, most: int, rng: np.random.Generator) -> None:
        self.graph, self.plain = graph, as_graph(graph, directed=False)
        self.most, self.rng = most, rng
        self.matrix = pattern(self.plain).astype(float)
        self.degrees = self.plain.degrees()
        self.components = csgraph.connected_components(self.matrix, directed=False)[1]
        sizes = np.bincount(self.components)
        groups = _grouped(sizes, most)
        self.start = Nested.of(groups[self.components])
        major = (np.bincount(groups)[groups] == 1) & (4 * sizes > sizes.max())
        self.major = major[self.components]  # The nodes whose communities are worth parting.
        # An edge matters in proportion to the pairs that may use it.
        self.weights = self.degrees * (sizes / sizes.max())[self.components]
        # With leaves in blocks of their own, a sample cannot join two of them.
        self.leaves = self.degrees == 1

    def rounds(self, mean_length: float) -> Iterator[list[Nested]]:
        """The recipes that suit a graph with this mean length, and then the others."""
        common = [self._nested(self.near, self.communities, self.leaves), *self._ordered()]
        if mean_length <= math.log2(self.graph.n):
            yield [*common, self._layered()]
            yield self._thin()
        else:
            yield [*common, *self._thin()]
            yield [self._layered()]

    def _ordered(self) -> list[Nested]:
        """For arcs that mostly run one way, as citations do: levels, which admit no new cycle."""
        if not self.graph.directed:
            return []
        parts = csgraph.connected_components(pattern(self.graph), connection="strong")[1]
        if 4 * np.bincount(parts).max() > self.graph.n:
            return []
        arcs = pattern(Graph.from_edges(parts[self.graph.edges()], directed=True))
        down, up = (_levels(way)[parts] for way in (arcs, arcs.T.tocsr()))
        return [
            self._nested(self.near, down, up),
            self._nested(self.near, self.communities, down),
            self._nested(self.near, self.communities, up),
        ]

    def _layered(self) -> Nested:
        """For small worlds: large communities, parted by the distance from the hub."""
        depths = self._depths(self.matrix, self.degrees).astype(np.int64)
        return self._nested(self.near, self._leiden(0.25), depths * ~self.leaves)

    def _thin(self) -> list[Nested]:
        """For roads and meshes: patches, and slices of three widths across the long axis.

        Blurred distances change fastest at narrow places, so the cuts fall there. A slice is too
        thin for a path to gain much by crossing it.
        """
        blurred = self._smoothed(self.distances[:, :_BLURRED], _BLURRED_STEPS)
        axis = self._axis(blurred)
        return [
            self._nested(blurred, self._leiden(4)),
            self._nested(axis, self.communities),
            self._nested(axis, self._leiden(0.125)),
            self.start.cut(axis, self.weights, self.most),
        ]

    @cached_property
    def communities(self) -> Ints:
        return self._leiden(1)

    @cached_property
    def near(self) -> Array:
        """The distances, averaged over near neighbours so that cliques stay whole."""
        return self._smoothed(self.distances, _NEAR_STEPS)

    def _leiden(self, resolution: float) -> Ints:
        """Leiden's communities of high modularity. A higher resolution gives smaller ones."""
        from graspologic_native import leiden_csr

        graph, seed = self.plain, checks.native_seed(self.rng)
        arrays = graph.indptr, graph.indices, self.matrix.data
        found = leiden_csr(*arrays, graph.n, resolution=resolution, seed=seed)[1]
        return np.fromiter(map(found.get, range(graph.n)), np.int64, graph.n)

    @cached_property
    def distances(self) -> Array:
        """A row for each node: its distances from random landmarks, and its degree."""
        ways, degrees = [self.matrix], [self.degrees]
        if self.graph.directed:
            arcs = pattern(self.graph).astype(float)
            ways += [arcs, arcs.T.tocsr()]
            degrees = [np.diff(way.indptr) + 0.5 for way in ways[1:]]
        columns = [
            self._depths(ways[i % len(ways)], self.rng.random(self.graph.n))
            for i in range(_LANDMARKS)
        ]
        columns += [_DEGREE_SCALE * np.log(each, dtype=np.float32) for each in degrees]
        return np.column_stack(columns)

    def _axis(self, points: Array) -> Array:
        """One column: the mix of coordinates that varies most for its change along edges.

        It approximates the Fiedler vector, by the Rayleigh–Ritz method.
        """
        means = averaging(self.components, self.weights, np.dtype(float)) @ points
        points = points - means[self.components]
        weighted = points * self.weights[:, None]
        steps = points - self.matrix @ points / self.degrees[:, None]
        spread, change = (np.einsum("ij,ik->jk", weighted, each) for each in (points, steps))
        ridge = (1e-9 * np.trace(spread) + 1e-30) * np.eye(len(spread))
        mix = scipy.linalg.eigh(spread, change + ridge)[1][:, -1]
        return np.einsum("ij,j->i", points, mix)[:, None]

    def _depths(self, matrix: scipy.sparse.csr_array, scores: Array) -> Array:
        """The distances from the node with the highest score in each component."""
        highest = np.zeros(self.components.max() + 1, dtype=scores.dtype)
        np.maximum.at(highest, self.components, scores)
        tied = np.flatnonzero(scores == highest[self.components])
        roots = tied[np.unique(self.components[tied], return_index=True)[1]]
        depths = csgraph.dijkstra(matrix, indices=roots, min_only=True).astype(np.float32)
        reached = np.isfinite(depths)
        return np.where(reached, depths, depths[reached].max() + 1)

    def _smoothed(self, values: Array, steps: int) -> Array:
        """Each node's values, averaged over a lazy random walk from it."""
        walk = scipy.sparse.diags_array(1 / self.degrees) @ self.matrix
        walk = ((walk + scipy.sparse.eye_array(self.graph.n)) / 2).astype(np.float32)
        for _ in range(steps):
            values = walk @ values
        return values

    def _nested(self, points: Array, *labellings: Array) -> Nested:
        """The cells that the labellings share are parted first, and then cut by ``points``."""
        cells = self.start.finest
        for labels in labellings:
            cells = np.unique(cells * self.graph.n + labels * self.major, return_inverse=True)[1]
        centres = averaging(cells, self.weights, np.dtype(np.float32)) @ self.distances
        # Cells that no landmark tells apart must still be parted.
        centres = np.column_stack([centres, self.rng.random(len(centres))])
        weights = np.bincount(cells, self.weights).astype(float)
        parted = self.start.cut(centres, weights, self.most, cells)
        return parted.cut(points, self.weights, self.most)


def _levels(arcs: scipy.sparse.csr_array) -> Ints:
    """The length of the longest path to each node of a graph that has no cycle."""
    waiting = np.bincount(arcs.indices, minlength=arcs.shape[0])
    levels, ready, level = np.zeros_like(waiting), np.flatnonzero(waiting == 0), 0
    while len(ready):
        levels[ready], level = level, level + 1
        heads, counts = np.unique(arcs[ready].indices, return_counts=True)
        waiting[heads] -= counts
        ready = heads[waiting[heads] == 0]
    return levels


def _grouped(sizes: Ints, most: int) -> Ints:
    """A group for each component. Small ones share, though a sample may then join them."""
    order = np.argsort(-sizes, kind="stable")[1:]
    order = order[sizes[order] > 2]
    keys = np.where(sizes > 2, -1.0, np.inf)  # Lone edges stay lone edges in a block of their own.
    if len(rest := sizes[order]):
        size = _FALSE_PAIRS * np.square(sizes, dtype=float).sum() / rest.sum()
        if len(rest) >= most:
            size = max(size, 2 * rest.sum() / most)
        keys[order] = (rest.cumsum() - rest) // size
    return np.minimum(np.unique(keys, return_inverse=True)[1], most - 1)
