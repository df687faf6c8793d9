"""What counts as a node space, and the product of several that do."""

from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Bools, Floats
from .._runtime.warnings import warn
from .base import Rule, Space, tensor_rule
from .cloud import PointCloud
from .line import Interval, Line, Univariate
from .multivariate import Gaussian, Simplex


class Product(Space):
    """Positions that are vectors with independent coordinates.

    Parameters
    ----------
    axes : sequence
        For each coordinate, an `Interval`, a `Univariate` or a continuous SciPy distribution.

    Examples
    --------
    >>> square = hd.spaces.Product([hd.spaces.Interval(), hd.spaces.Interval()])
    >>> square.sample(5, rng=0).shape
    (5, 2)
    """

    axes: tuple[Line, ...]

    def __init__(self, axes: Any) -> None:
        spaces = tuple(as_space(axis) for axis in axes)
        if not spaces or not all(isinstance(axis, Line) for axis in spaces):
            raise ValueError(f"axes must be continuous spaces of numbers, not {checks.quote(axes)}")
        self._set(axes=spaces, shape=(len(spaces),), dimension=len(spaces))

    def arguments(self) -> dict[str, Any]:
        return {"axes": self.axes}

    def transform(self, cube: Floats) -> Floats:
        return np.column_stack(
            [axis.quantile(u) for axis, u in zip(self.axes, cube.T, strict=True)]
        )

    def share_below(self, points: Floats) -> Floats:
        return self.axes[0].share_below(points[:, 0])

    def product_rule(self, size: int) -> Rule:
        return tensor_rule(
            [axis.product_rule(round(size ** (1 / self.dimension))) for axis in self.axes]
        )

    def contains(self, points: Floats) -> Bools:
        return np.all([axis.contains(x) for axis, x in zip(self.axes, points.T, strict=True)], 0)


def as_space(space: Any) -> Space:
    """Turn a description of positions into a `Space`, as the models do with their argument.

    Parameters
    ----------
    space : Space, SciPy distribution, list, or array of points
        A frozen SciPy distribution may be univariate, ``multivariate_normal`` or ``dirichlet``. A
        list of continuous univariate ones, or of intervals, gives a `Product`. An array of points,
        or a discrete distribution, gives a `PointCloud`.

    Returns
    -------
    Space
        The argument itself, if it is one.

    Examples
    --------
    >>> import scipy.stats
    >>> hd.spaces.as_space(scipy.stats.uniform(0, 2))
    Interval(low=0.0, high=2.0)
    >>> hd.spaces.as_space([[1, 0], [0, 1]]).shape
    (2,)
    """
    if isinstance(space, Space):
        return space
    kind = type(space).__name__
    if kind == "multivariate_normal_frozen":
        return Gaussian(space.mean, space.cov)
    if kind == "dirichlet_frozen":
        return Simplex(space.alpha)
    if _is_distribution(space):
        return _from_univariate(space)
    first = space[0] if isinstance(space, list | tuple) and space else None
    if isinstance(first, Space) or _is_distribution(first):
        return Product(space)
    try:
        cloud = PointCloud(space)
    except TypeError:
        raise TypeError(
            "space must be a hopdist space, a frozen SciPy distribution (univariate, "
            f"multivariate_normal or dirichlet), or an array of points, not {checks.quote(space)}"
        ) from None
    if _looks_like_bounds(space):
        warn(
            f"{checks.quote(space)} is taken as points, not as the ends of an interval; write "
            "Interval(low, high) for each axis, or PointCloud(...) if points are meant",
            UserWarning,
        )
    return cloud


def _looks_like_bounds(points: Any) -> bool:
    """Two rising numbers, or a few tuples of such."""
    values = np.asarray(points)
    if values.shape != (2,):
        few = isinstance(points, list | tuple) and len(points) <= 3
        if not (few and all(isinstance(each, tuple) and len(each) == 2 for each in points)):
            return False
    return bool((values[..., 0] < values[..., 1]).all())


def _is_distribution(value: Any) -> bool:
    return hasattr(value, "ppf") or hasattr(value, "icdf")


def _from_univariate(distribution: Any) -> Space:
    line = Univariate(distribution)
    if getattr(getattr(distribution, "dist", None), "name", None) == "uniform":
        return Interval(*distribution.support())
    lowest, median = line.quantile(np.array([1e-15, 0.5])).tolist()
    if not hasattr(distribution, "pmf") or distribution.pmf(median) == 0:
        return line
    if hasattr(distribution, "xk"):
        return PointCloud(distribution.xk, distribution.pk)
    # A heavy tail must be refused before its far quantiles are searched for.
    if (getattr(distribution, "sf", None) or distribution.ccdf)(median + 1e6) > 1e-12:
        raise ValueError("space is a discrete distribution with too long a tail; give a PointCloud")
    values = np.arange(lowest, median + 1e6)
    masses = distribution.pmf(values)
    kept = masses > 1e-18
    return PointCloud(values[kept], masses[kept])
