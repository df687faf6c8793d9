"""Spaces of vectors."""

import math
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Bools, Floats, Rng
from .base import Rule, Space, tensor_rule


class Gaussian(Space):
    """Positions that are vectors from a normal distribution.

    The dimension is that of whichever argument is not a number, or else 1.

    Parameters
    ----------
    mean : float or vector, default 0
        The mean.
    cov : float, vector or matrix, default 1
        The covariance: a multiple of the identity, its diagonal, or a positive definite matrix.

    Notes
    -----
    A model's results at points more than about five standard deviations out are not reliable, since
    its integration does not reach them.

    Examples
    --------
    >>> hd.spaces.Gaussian(cov=[1, 4]).cov
    array([[1., 0.],
           [0., 4.]])
    """

    mean: Floats
    cov: Floats
    _root: Floats

    def __init__(self, mean: ArrayLike = 0.0, cov: ArrayLike = 1.0) -> None:
        centre, spread = checks.floats("mean", mean), checks.floats("cov", cov)
        size = max([*centre.shape, *spread.shape, 1])
        if centre.shape not in ((), (size,)):
            raise ValueError(f"mean must be a vector of {size}, not of shape {centre.shape}")
        matrix = positive_definite("cov", spread, size)
        self._set(mean=np.broadcast_to(centre, size), cov=matrix, _root=np.linalg.cholesky(matrix))
        self._set(shape=(size,), dimension=size)

    def sample(self, size: int, rng: Rng = None) -> Floats:
        shape = checks.integer("size", size), self.dimension
        return self._placed(checks.generator(rng).standard_normal(shape))

    def moments(self) -> tuple[Floats, Floats]:
        return self.mean, self.cov + np.outer(self.mean, self.mean)

    def arguments(self) -> dict[str, Any]:
        return {"mean": self.mean, "cov": self.cov}

    def _placed(self, standard: Floats) -> Floats:
        return self.mean + np.einsum("...j,ij->...i", standard, self._root)

    def transform(self, cube: Floats) -> Floats:
        return self._placed(scipy.special.ndtri(cube))

    def share_below(self, points: Floats) -> Floats:
        return scipy.special.ndtr((points - self.mean)[:, 0] / self._root[0, 0])

    def product_rule(self, size: int) -> Rule:
        points, weights = normal_lattice(np.ones(self.dimension), size, tail=4e-3 / size**1.5)
        return Rule(self._placed(points), weights)


class Simplex(Space):
    """Positions that are shares which sum to 1, from a Dirichlet distribution.

    Parameters
    ----------
    alpha : array_like
        A positive concentration for each of two or more shares. Values below 1 favour the corners,
        and large ones the mean.

    Examples
    --------
    >>> mean, _ = hd.spaces.Simplex([1, 1, 2]).moments()
    >>> mean
    array([0.25, 0.25, 0.5 ])
    """

    alpha: Floats

    def __init__(self, alpha: ArrayLike) -> None:
        values = checks.floats("alpha", alpha, 1, minimum=0)
        if len(values) < 2 or not values.all():
            raise ValueError(
                f"alpha must be two or more positive numbers, not {checks.quote(alpha)}"
            )
        self._set(alpha=values, shape=values.shape, dimension=len(values) - 1)

    def sample(self, size: int, rng: Rng = None) -> Floats:
        return checks.generator(rng).dirichlet(self.alpha, checks.integer("size", size))

    def moments(self) -> tuple[Floats, Floats]:
        alpha, total = self.alpha, self.alpha.sum()
        return alpha / total, (np.diag(alpha) + np.outer(alpha, alpha)) / (total * (1 + total))

    def arguments(self) -> dict[str, Any]:
        return {"alpha": self.alpha}

    def contains(self, points: Floats) -> Bools:
        return (points >= -1e-12).all(axis=1) & (np.abs(points.sum(axis=1) - 1) < 1e-2)

    def _sticks(self) -> tuple[Floats, Floats]:
        """Each share is an independent Beta(a, b) part of what the shares before it left."""
        return self.alpha[:-1], np.cumsum(self.alpha[::-1])[-2::-1]

    def transform(self, cube: Floats) -> Floats:
        return _broken(scipy.special.betaincinv(*self._sticks(), cube))

    def share_below(self, points: Floats) -> Floats:
        return scipy.special.betainc(*self.alpha, np.clip(points[:, 0], 0, 1))

    def product_rule(self, size: int) -> Rule:
        count = round(min(size ** (1 / self.dimension), 1024))
        parts, weights = tensor_rule(
            [_beta_rule(a, b, count) for a, b in np.transpose(self._sticks())]
        )
        return Rule(_broken(parts[weights > 0]), weights[weights > 0])


def normal_lattice(spacings: Floats, size: float, tail: float) -> Rule:
    """The trapezoid rule for a standard normal, on the ball outside which lies the mass ``tail``.

    It converges geometrically for smooth kernels, and unlike Gauss–Hermite spends no points far
    out. The lattice's spacings are in proportion to ``spacings``, and avoid the axes.
    """
    dimension = len(spacings)
    radius = math.sqrt(scipy.special.chdtri(dimension, tail))
    volume = math.pi ** (dimension / 2) / math.gamma(dimension / 2 + 1) * radius**dimension
    steps = spacings * (volume / size / spacings.prod()) ** (1 / dimension)
    axes = []
    for step in np.minimum(steps, radius / math.sqrt(dimension)):
        nodes = (np.arange(-math.ceil(radius / step), math.ceil(radius / step)) + 0.5) * step
        axes.append(Rule(nodes, np.exp(-(nodes**2) / 2)))
    points, weights = tensor_rule(axes)
    inside = (points**2).sum(axis=1) <= radius**2
    return Rule(points[inside], weights[inside] / weights[inside].sum())


def positive_definite(name: str, value: Floats, size: int) -> Floats:
    """A symmetric positive definite matrix, from itself, its diagonal, or a multiple of I."""
    if value.shape not in ((), (size,), (size, size)):
        raise ValueError(f"{name} must be a number, or {size} × {size}, not of shape {value.shape}")
    matrix = value if value.ndim == 2 else np.eye(size) * value
    if not np.allclose(matrix, matrix.T, rtol=1e-10, atol=0) or np.linalg.eigvalsh(matrix)[0] <= 0:
        raise ValueError(
            f"{name} must be symmetric and positive definite, not {checks.quote(value)}"
        )
    return checks.frozen((matrix + matrix.T) / 2)


def _beta_rule(a: float, b: float, size: int) -> Rule:
    """Gauss–Jacobi, which is exact also where the density is infinite at an end.

    By Golub–Welsch, since SciPy's weights overflow at large concentrations.
    """
    k = np.arange(1, size)
    middle = 2 * k + a + b - 1
    odd = np.append(a / (a + b), (k + a) * (k + a + b - 1) / (middle * (middle + 1)))
    even = k * (k + b - 1) / ((middle - 1) * middle)
    nodes, vectors = scipy.linalg.eigh_tridiagonal(
        odd + np.append(0, even), np.sqrt(odd[:-1] * even)
    )
    return Rule(np.clip(nodes, 0, 1), vectors[0] ** 2)


def _broken(parts: Floats) -> Floats:
    left = np.cumprod(1 - parts, axis=1)
    return np.column_stack([parts[:, 0], parts[:, 1:] * left[:, :-1], left[:, -1]])
