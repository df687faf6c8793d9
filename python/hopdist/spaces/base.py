"""What every node space offers: random points, quadrature rules and cells."""

from abc import abstractmethod
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._runtime import checks
from .._runtime.aliases import Bools, Floats, Ints, Rng
from .._runtime.parameters import Parametrised

# Above this many dimensions, product rules give way to quasi-Monte Carlo.
MOST_GRID_DIMENSIONS = 3


class Rule(NamedTuple):
    """Points, and their weights, which sum to 1."""

    points: Floats
    weights: Floats


class Space(Parametrised):
    """A probability distribution of node positions.

    Attributes
    ----------
    shape : tuple
        Of one point: ``()`` for a number, ``(d,)`` for a vector.
    dimension : int
        The number of free coordinates.
    """

    shape: tuple[int, ...]
    dimension: int

    def sample(self, size: int, rng: Rng = None) -> Floats:
        """Independent random points."""
        shape = checks.integer("size", size), self.dimension
        return self.transform(np.maximum(checks.generator(rng).random(shape), 2.0**-54))

    def rule(self, size: int) -> Rule:
        """A quadrature rule of about ``size`` points."""
        size = checks.integer("size", size, 1)
        if self.dimension <= MOST_GRID_DIMENSIONS:
            return self.product_rule(size)
        cube = _sobol(self.dimension, size)
        return Rule(self.transform(cube), np.full(len(cube), 1 / len(cube)))

    def moments(self) -> tuple[Floats, Floats]:
        """The mean vector E[x] and the matrix E[x xᵀ]."""
        points, weights = self.rule(4096)
        points = points.reshape(len(weights), -1)
        return np.einsum("u,ui", weights, points), np.einsum("u,ui,uj", weights, points, points)

    @abstractmethod
    def transform(self, cube: Floats) -> Floats:
        """Carry uniform points of the open unit cube, one a row, to this distribution."""

    @abstractmethod
    def product_rule(self, size: int) -> Rule:
        """The rule for few dimensions."""

    def quantile(self, shares: Floats) -> Floats:
        """With one free coordinate: the points at some quantiles, in an array of any shape."""
        return self.transform(shares.reshape(-1, 1)).reshape(*shares.shape, *self.shape)

    def share_below(self, points: Floats) -> Floats:
        """With one free coordinate: the inverse of `quantile`."""
        raise NotImplementedError

    def contains(self, points: Floats) -> Bools:
        """Whether each point is in the space."""
        return np.ones(len(points), dtype=bool)

    def typical_points(self) -> Floats:
        """A few points that cover the space evenly."""
        low, high = _boxes(64, self.dimension)
        centres = (low + high) / 2 if self.dimension <= 3 else _sobol(self.dimension, 64)
        return self.transform(centres)

    def cells(self, count: int) -> tuple[Rule, Ints]:
        """A rule, and which of ``count`` cells of equal mass each of its points lies in."""
        low, high = _boxes(count, self.dimension)
        each = len(_sobol(self.dimension, max(4096 // count, 1)))
        within = _sobol(self.dimension, count * each)[: count * each].reshape(count, each, -1)
        cube = (low[:, None] + (high - low)[:, None] * within).reshape(count * each, -1)
        rule = Rule(self.transform(cube), np.full(len(cube), 1 / len(cube)))
        return rule, np.repeat(np.arange(count), each)

    def checked_points(self, name: str, value: Any) -> Floats:
        """A caller's point or points, checked, one a row."""
        points = checks.floats(name, value)
        if not self.is_point(points) and points.size and points.shape[1:] != self.shape:
            plain = points.ndim <= 2 and points.size == len(np.atleast_1d(points))
            if not (plain and self.shape in ((), (1,))):
                raise ValueError(
                    f"{name} must be a point of shape {self.shape}, or a list of such points, "
                    f"not an array of shape {points.shape}"
                )
        points = points.reshape(-1, *self.shape)
        for outside in points[~self.contains(points)][:1]:
            raise ValueError(f"{name} has the point {checks.quote(outside)}, outside {self!r}")
        return points

    def is_point(self, value: Any) -> bool:
        """Whether a value is one point, and not a list of them."""
        return value is not None and np.shape(value) in (self.shape, ())


def tensor_rule(rules: list[Rule]) -> Rule:
    """Every combination of the points of some one-dimensional rules."""
    points, weights = (
        np.stack(np.meshgrid(*arrays, indexing="ij"), axis=-1).reshape(-1, len(rules))
        for arrays in zip(*rules, strict=True)
    )
    return Rule(points, weights.prod(axis=1))


def _sobol(dimension: int, size: int) -> Floats:
    """A power of two of points, at least ``size``, scrambled the same way every time."""
    engine = scipy.stats.qmc.Sobol(dimension, rng=0)
    return engine.random_base2((size - 1).bit_length()) + 2.0**-31


def _boxes(count: int, dimension: int) -> tuple[Floats, Floats]:
    """Corners of ``count`` equal boxes that fill the unit cube; a grid if ``count`` is a power."""
    if dimension == 0:
        return np.empty((count, 0)), np.empty((count, 0))
    slabs = round(count ** (1 / dimension))
    edges = np.arange(slabs + 1) * count // slabs
    parts = [_boxes(int(size), dimension - 1) for size in np.diff(edges)]
    low, high = (
        np.column_stack([np.repeat(ends / count, np.diff(edges)), np.concatenate(rest)])
        for ends, rest in zip((edges[:-1], edges[1:]), zip(*parts, strict=True), strict=True)
    )
    return low, high
