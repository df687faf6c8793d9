"""What counts as a node space."""

from typing import Any

import numpy as np

from .._runtime import checks
from .base import Space
from .cloud import PointCloud
from .line import Interval, Univariate
from .multivariate import Gaussian, Product, Simplex


def as_space(space: Any) -> Space:
    """A `Space`, from one, a frozen SciPy distribution, a list of these as axes, or points."""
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
        return PointCloud(space)
    except TypeError:
        raise TypeError(
            "space must be a hopdist space, a frozen SciPy distribution (univariate, "
            f"multivariate_normal or dirichlet), or an array of points, not {checks.quote(space)}"
        ) from None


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
