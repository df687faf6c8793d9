"""Sampling a caller's kernel without evaluating it at every pair of nodes.

A space is the image of a unit cube, which a grid cuts into cells. For two cells, the kernel's
largest value at their corners bounds any kernel that is monotone across them, as those of distances
and of weights are. Pairs are drawn under that bound, and then thinned. The bound is no proof, so it
is tested on random pairs first, and on every candidate after. No pair has a bound of 0. A few edges
can shorten most paths, so the test covers as many pairs as several whole graphs have, if it can.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import scipy

from .. import _core
from .._runtime import checks
from .._runtime.aliases import Array, Floats, Ints
from .._runtime.cached import cached_property
from ..data.graph import Graph
from ..spaces.functions import in_chunks
from ..spaces.kernel import Kernel
from .kernels import cube_points
from .thinning import EdgeList

# The intervals of each axis at first, by the number of axes.
_FIRST_INTERVALS = {1: 32, 2: 8, 3: 4, 4: 4}

# Room for a smooth kernel's peak between two corners.
_SLACK = 1.1

_MOST_CANDIDATES, _MOST_TEST_PAIRS, _TEST_POINTS = 4e7, 4e8, 512

# Hubs have so many times the mean degree, and so many of them are spread evenly in a group.
_HUB_DEGREE, _EVEN_HUBS = 8, 6


class BoundExceeded(Exception):
    """A candidate's edge probability was above its bound, so some edges have been missed."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Each axis's lines in the unit cube, and the bound for each pair of cells."""

    lines: list[Floats]
    listed: tuple[Ints, Array]  # The rows of the pairs whose bound is above the floor.
    bounds: Floats  # Theirs, and then the floor.
    candidates: float  # In a graph, on average.
    hubs: tuple[int, int] | None  # An axis, and which of its ends (0 or 1) holds hubs.
    tested: float = 0.0  # The pairs on which the bound held, over those of one graph.

    @classmethod
    def fitted(cls, kernel: Kernel, reach: int, edges: float, graphs: float = 0) -> "Grid | None":
        """A bound that held for pairs worth so many ``edges`` and ``graphs``, if one is found.

        With a ``reach`` of 1, it takes in the corners of the neighbouring cells too.
        """
        if kernel.space.dimension not in _FIRST_INTERVALS:
            return None
        try:
            lines, corners = _refined(kernel)
        except (ValueError, TypeError):  # The kernel need not be defined on the space's edge.
            return None
        if reach:
            corners = scipy.ndimage.maximum_filter(corners, 2 * reach + 1)
        shares = _shares(lines).ravel()
        bounds = _over_cells(corners, range(corners.ndim)).reshape(len(shares), -1)
        if not kernel.directed:
            bounds = np.maximum(bounds, bounds.T)
        floor = min(max(_mean(bounds, shares) / 8, 1 / kernel.n), 1.0)
        bounds = np.clip(_SLACK * bounds.astype(np.float64), floor, 1)
        candidates = kernel.n**2 * _mean(bounds, shares) / (2 - kernel.directed)
        if candidates > _MOST_CANDIDATES:
            return None
        above = bounds * (bounds > floor)
        listed = scipy.sparse.csr_array(above if kernel.directed else np.triu(above))
        rows = listed.indptr.astype(np.int64), listed.indices.astype(np.int32)
        grid = cls(lines, rows, np.append(listed.data, floor), candidates, _hubs(bounds, lines))
        pairs = kernel.n**2 / (2 - kernel.directed)
        held = grid._pairs_held(kernel, bounds, edges, min(graphs * pairs, _MOST_TEST_PAIRS))
        return replace(grid, tested=held / pairs) if held else None

    def draw(self, kernel: Kernel, rng: np.random.Generator) -> Graph:
        """One graph. Raises `BoundExceeded` where the bound turns out to be wrong."""
        return self._graph(kernel, rng.random((kernel.n, len(self.lines))), rng)

    def draw_group(self, kernel: Kernel, size: int, rng: np.random.Generator) -> Iterator[Graph]:
        """Graphs that each have the model's law, and together an even spread of the largest hubs.

        The largest of m uniform numbers is a uniform one to the power 1/m, and the rest are uniform
        below it. The first few of those steps come from a scrambled Sobol sequence.
        """
        assert self.hubs is not None
        (axis, end), n = self.hubs, kernel.n
        count = min(_EVEN_HUBS, n)
        for steps in scipy.stats.qmc.Sobol(count, bits=52, rng=rng).random(size):
            cube = rng.random((n, len(self.lines)))
            largest = np.cumprod(steps ** (1 / (n - np.arange(count))))
            shares = rng.permutation(np.append(largest, largest[-1] * cube[count:, axis]))
            cube[:, axis] = shares if end else 1 - shares
            yield self._graph(kernel, cube, rng)

    @cached_property
    def _hazards(self) -> Floats:
        return -np.log1p(-np.minimum(self.bounds, 1 - 2.0**-53))

    def _graph(self, kernel: Kernel, cube: Floats, rng: np.random.Generator) -> Graph:
        (points, cells), seed = self._nodes(kernel, cube), checks.native_seed(rng)
        tails, heads, entries = _core.thinning.candidates(
            *self.listed, self._hazards, cells, directed=kernel.directed, seed=seed
        )
        ends = points.take(tails, axis=0), points.take(heads, axis=0)[:, None]
        chances, bounds = kernel.probabilities(*ends)[:, 0], self.bounds.take(entries)
        if (chances > bounds).any():
            raise BoundExceeded
        kept = np.flatnonzero(rng.random(len(bounds)) * bounds < chances)
        found = EdgeList(kernel.n, kernel.directed)
        found.add(np.column_stack([tails[kept], heads[kept]]))
        return found.graph({"positions": points})

    def _nodes(self, kernel: Kernel, cube: Floats) -> tuple[Floats, Array]:
        """The points and the cells of some places in the cube."""
        cells = np.zeros(len(cube), dtype=np.int32)
        for lines, shares in zip(self.lines, cube.T, strict=True):
            cells *= len(lines) - 1
            cells += lines[1:-1].searchsorted(shares)
        return cube_points(kernel, cube), cells

    def _pairs_held(self, kernel: Kernel, bounds: Floats, edges: float, pairs: float) -> int:
        """Test at least so many edges and pairs. Gives the pairs tested, or 0 on a failure.

        Pairs count as (Σ p)² / Σ p² edges, so that a widely spread kernel needs few.
        """
        rng, total, squares = np.random.default_rng(0), 0.0, 0.0
        step = _TEST_POINTS**2
        for tested in range(step, int(_MOST_TEST_PAIRS) + step, step):
            (x, rows), (y, columns) = (
                self._nodes(kernel, cube) for cube in rng.random((2, _TEST_POINTS, len(self.lines)))
            )
            chances = kernel.probabilities(x, y[None])
            i, j = np.nonzero(chances > self.bounds[-1])
            if (chances[i, j] > bounds[rows[i], columns[j]]).any():
                return 0
            total, squares = total + chances.sum(), squares + np.square(chances).sum()
            if total**2 > edges * squares and tested >= pairs:
                return tested
        return 0


def _refined(kernel: Kernel) -> tuple[list[Floats], Array]:
    """Halve the intervals across which the kernel changes most, while that repays."""
    axes = kernel.space.dimension
    lines: list[Floats] = [np.linspace(0, 1, _FIRST_INTERVALS[axes] + 1)] * axes
    most = np.clip(kernel.n, 900, 4096)
    while True:
        corners, shares = _at_corners(kernel, lines), _shares(lines)
        total = _mean(
            _over_cells(corners, range(2 * axes)).reshape(shares.size, -1), shares.ravel()
        )
        waste = [_waste(corners, lines, axis) for axis in range(axes)]
        sizes = [len(own) for own in lines]
        if kernel.n * total < 4 or sum(map(sum, waste)) < total / 4:
            return lines, corners
        # A new line costs the more corners, the fewer lines its axis has.
        gains = [
            (-lost * sizes[axis], axis, place)
            for axis in range(axes)
            for place, lost in enumerate(waste[axis])
        ]
        limit, added = min(1.5 * math.prod(sizes), most), 0
        coarse, lines, best = lines, lines.copy(), min(gains)[0]
        for gain, axis, place in sorted(gains):
            sizes[axis] += 1
            if math.prod(sizes) > limit or gain > best / 4:
                break
            lines[axis] = np.union1d(lines[axis], coarse[axis][place : place + 2].mean())
            added += len(lines[axis]) == sizes[axis]
        if not added:
            return coarse, corners


def _at_corners(kernel: Kernel, lines: list[Floats]) -> Array:
    """The edge probabilities, with the grid's axes twice over. Where there is none, 1."""
    cube = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
    points = cube_points(kernel, cube.reshape(-1, len(lines)))
    values = np.fmin(in_chunks(kernel.values, points, points[None]) / kernel.n, 1)
    return values.astype(np.float32).reshape(2 * cube.shape[:-1])


def _over_cells(values: Array, axes: Iterable[int]) -> Array:
    """The larger of each two neighbours, along some axes."""
    for axis in axes:
        before = (slice(None),) * axis
        values = np.maximum(values[*before, :-1], values[*before, 1:])
    return values


def _waste(corners: Array, lines: list[Floats], axis: int) -> Floats:
    """For each interval of an axis, the share of pairs that only one of its two ends calls for."""
    shares, count = _shares(lines), len(lines)
    faces = _over_cells(corners, [other for other in range(2 * count) if other != axis])
    steps = np.abs(np.diff(faces, axis=axis)).reshape(*shares.shape, -1)
    lost = shares * np.einsum("...j,j->...", steps, shares.ravel())
    return np.moveaxis(lost, axis, 0).reshape(shares.shape[axis], -1).sum(axis=1)


def _hubs(bounds: Floats, lines: list[Floats]) -> tuple[int, int] | None:
    """The end of an axis where the bound gives the highest degrees, if they stand out."""
    shares = _shares(lines)
    ends = np.einsum("ij,j->i", bounds + bounds.T, shares.ravel()).reshape(shares.shape)
    degrees = {
        (axis, end): np.average(ends.take(-end, axis), weights=shares.take(-end, axis))
        for axis in range(len(lines))
        for end in (0, 1)
    }
    best = max(degrees, key=degrees.__getitem__)
    return best if degrees[best] > _HUB_DEGREE * (ends * shares).sum() else None


def _shares(lines: list[Floats]) -> Floats:
    return reduce(np.multiply.outer, map(np.diff, lines))


def _mean(table: Array, shares: Floats) -> float:
    return float(np.einsum("i,ij,j->", shares, table, shares))
