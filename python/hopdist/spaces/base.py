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
    """A probability distribution of node positions, which a continuous model takes as its space.

    Most of its methods serve the model's integration, and are seldom needed otherwise. A space is
    immutable, and equal to another of its class with the same `arguments`.

    Attributes
    ----------
    shape : tuple
        Of one point: ``()`` for a number, ``(d,)`` for a vector.
    dimension : int
        The number of free coordinates.

    Examples
    --------
    >>> space = hd.spaces.Simplex([1, 1, 1])
    >>> isinstance(space, hd.spaces.Space), space.shape, space.dimension
    (True, (3,), 2)
    """

    shape: tuple[int, ...]
    dimension: int

    @abstractmethod
    def arguments(self) -> dict[str, Any]:
        """The parameters that define the space.

        Returns
        -------
        dict
            What the space is compared, pickled and saved as.

        Examples
        --------
        >>> hd.spaces.Interval(0, 2).arguments()
        {'low': 0.0, 'high': 2.0}
        """

    def sample(self, size: int, rng: Rng = None) -> Floats:
        """Draw independent random points.

        Parameters
        ----------
        size : int
            How many.
        rng : int or numpy.random.Generator, optional
            The seed, or anything else that ``numpy.random.default_rng`` accepts.

        Returns
        -------
        numpy.ndarray
            A point in each row.

        Examples
        --------
        >>> hd.spaces.Gaussian([0, 0]).sample(5, rng=0).shape
        (5, 2)
        """
        shape = checks.integer("size", size), self.dimension
        return self.transform(np.maximum(checks.generator(rng).random(shape), 2.0**-54))

    def rule(self, size: int) -> Rule:
        """A quadrature rule: weighted points whose sums approximate means over the space.

        It is `product_rule` in up to three dimensions, and above that has scrambled Sobol points,
        which are the same on every call.

        Parameters
        ----------
        size : int
            About how many points it should have.

        Returns
        -------
        points : numpy.ndarray
            A point in each row.
        weights : numpy.ndarray
            They sum to 1.

        Examples
        --------
        >>> points, weights = hd.spaces.Interval(0, 3).rule(8)
        >>> print((weights @ points**2).round(6))
        3.0
        """
        size = checks.integer("size", size, 1)
        if self.dimension <= MOST_GRID_DIMENSIONS:
            return self.product_rule(size)
        cube = _sobol(self.dimension, size)
        return Rule(self.transform(cube), np.full(len(cube), 1 / len(cube)))

    def moments(self) -> tuple[Floats, Floats]:
        """The first two moments of a random point x.

        They come from a formula where the space has one, and otherwise from a `rule` of about 4096
        points.

        Returns
        -------
        mean : numpy.ndarray
            The vector E[x].
        second_moment : numpy.ndarray
            The matrix E[x xᵀ].

        Examples
        --------
        >>> hd.spaces.Gaussian(mean=1, cov=4).moments()
        (array([1.]), array([[5.]]))
        """
        points, weights = self.rule(4096)
        points = points.reshape(len(weights), -1)
        return np.einsum("u,ui", weights, points), np.einsum("u,ui,uj", weights, points, points)

    @abstractmethod
    def transform(self, cube: Floats) -> Floats:
        """Turn uniform random numbers into points of this distribution.

        Parameters
        ----------
        cube : numpy.ndarray
            Rows of ``dimension`` numbers, strictly between 0 and 1.

        Returns
        -------
        numpy.ndarray
            A point for each row.

        Examples
        --------
        >>> hd.spaces.Interval(10, 20).transform(np.array([[0.1], [0.5]]))
        array([11., 15.])
        """

    @abstractmethod
    def product_rule(self, size: int) -> Rule:
        """The grid of points and weights that `rule` uses in few dimensions.

        Parameters
        ----------
        size : int
            About how many points it should have.

        Returns
        -------
        points : numpy.ndarray
            A point in each row.
        weights : numpy.ndarray
            They sum to 1.

        Examples
        --------
        >>> hd.spaces.Interval(-1, 1).product_rule(2).points.round(3)
        array([-0.577,  0.577])
        """

    def quantile(self, shares: Floats) -> Floats:
        """The points at some quantiles of a space that has one free coordinate.

        Parameters
        ----------
        shares : numpy.ndarray
            Numbers between 0 and 1, in any shape.

        Returns
        -------
        numpy.ndarray
            Of shape ``shares.shape + self.shape``.

        Examples
        --------
        >>> hd.spaces.Interval(10, 20).quantile(np.array([0.1, 0.5]))
        array([11., 15.])
        """
        return self.transform(shares.reshape(-1, 1)).reshape(*shares.shape, *self.shape)

    def share_below(self, points: Floats) -> Floats:
        """The inverse of `quantile`, for a continuous space that has one free coordinate.

        Parameters
        ----------
        points : numpy.ndarray
            A point in each row.

        Returns
        -------
        numpy.ndarray
            The share of the nodes that lie below each.

        Examples
        --------
        >>> hd.spaces.Interval(10, 20).share_below(np.array([11, 15]))
        array([0.1, 0.5])
        """
        raise NotImplementedError

    def contains(self, points: Floats) -> Bools:
        """Whether a model may be asked about each of some points.

        A point cloud allows any, also those between its own.

        Parameters
        ----------
        points : numpy.ndarray
            A point in each row.

        Returns
        -------
        numpy.ndarray
            A Boolean for each.

        Examples
        --------
        >>> hd.spaces.Interval(0, 1).contains(np.array([0.5, 2.0])).tolist()
        [True, False]
        """
        return np.ones(len(points), dtype=bool)

    def typical_points(self) -> Floats:
        """The points that a model gives results at when none are chosen.

        Returns
        -------
        numpy.ndarray
            64 points that each stand for an equal share of the nodes, or all those of a point
            cloud.

        Examples
        --------
        >>> hd.spaces.Interval(0, 64).typical_points()[:3]
        array([0.5, 1.5, 2.5])
        """
        low, high = _boxes(64, self.dimension)
        centres = (low + high) / 2 if self.dimension <= 3 else _sobol(self.dimension, 64)
        return self.transform(centres)

    def cells(self, count: int) -> tuple[Rule, Ints]:
        """Cut the space into parts of equal probability, as `Model.to_sbm` needs.

        A point cloud's parts are only roughly equal, and are no more than its points.

        Parameters
        ----------
        count : int
            The number of parts.

        Returns
        -------
        rule : (points, weights)
            A quadrature rule over the whole space.
        cells : numpy.ndarray
            The part, from 0, that each of its points lies in.

        Examples
        --------
        >>> rule, cells = hd.spaces.Interval().cells(4)
        >>> np.bincount(cells, rule.weights)
        array([0.25, 0.25, 0.25, 0.25])
        """
        low, high = _boxes(count, self.dimension)
        each = len(_sobol(self.dimension, max(4096 // count, 1)))
        within = _sobol(self.dimension, count * each)[: count * each].reshape(count, each, -1)
        cube = (low[:, None] + (high - low)[:, None] * within).reshape(count * each, -1)
        rule = Rule(self.transform(cube), np.full(len(cube), 1 / len(cube)))
        return rule, np.repeat(np.arange(count), each)

    def checked_points(self, name: str, value: Any) -> Floats:
        """Check that an argument is a point of this space, or a list of them.

        Parameters
        ----------
        name : str
            What the ``ValueError`` calls the argument if it is not.
        value : array_like
            The point or points.

        Returns
        -------
        numpy.ndarray
            A point in each row.

        Examples
        --------
        >>> hd.spaces.Gaussian([0, 0]).checked_points("at", [1, 2])
        array([[1., 2.]])
        """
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
        """Whether a value has the shape of one point, and not of a list of them.

        Parameters
        ----------
        value : array_like or None
            The value.

        Returns
        -------
        bool
            True for a single number, or an array of the space's ``shape``.

        Examples
        --------
        >>> hd.spaces.Gaussian([0, 0]).is_point([1, 2]), hd.spaces.Interval().is_point([0.1, 0.2])
        (True, False)
        """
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
