"""The Gaussian random geometric graph."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats, Numbers
from ..data.graph import Graph
from ..sampling.thinning import sample_gaussian
from ..spaces import Gaussian
from ..spaces.base import MOST_GRID_DIMENSIONS, Rule
from ..spaces.kernel import Eigenpairs, Formulas, Kernel
from ..spaces.multivariate import normal_lattice, positive_definite
from ..theory import gaussian
from .continuous import ContinuousModel


@dataclass(frozen=True, eq=False)
class PercolationSurface:
    """The fitted shape ρ(x) ≈ a exp(−((x − mean)ᵀ C (x − mean))^b). Call it on points.

    ``error`` is the root-mean-square gap to the solved ρ, over the nodes.
    """

    a: float
    b: float
    C: Floats
    error: float
    _space: Gaussian

    def __call__(self, at: ArrayLike) -> Numbers:
        offsets = self._space.checked_points("at", at) - self._space.mean
        values = self.a * np.exp(-(np.einsum("ui,ij,uj->u", offsets, self.C, offsets) ** self.b))
        return values[0] if self._space.is_point(at) else values


class GaussianRGG(ContinuousModel):
    """A random geometric graph with normal positions, and edges that get rarer with distance.

    Nodes at x and y are joined independently, with probability β exp(−(x − y)ᵀ R⁻¹
    (x − y) / 2) / n, capped at 1. Give one of ``mean_degree`` and ``beta``. The dimension is that
    of whichever of ``scale``, ``mean`` and ``cov`` is not a number, or else 1.

    Parameters
    ----------
    n : int
        The number of nodes.
    scale : float, vector or matrix
        The squared distance R over which edges fade. Give the matrix, its diagonal, or a multiple
        of the identity.
    mean_degree : float, optional
        The mean degree before any capping, in place of beta. It is β / √det(I + 2 Σ R⁻¹), where Σ
        is the covariance.
    beta : float, optional
        The edge probability at distance 0, times n.
    mean : float or vector, optional
        The mean of the positions, 0 by default.
    cov : float, vector or matrix, optional
        The covariance of the positions, the identity by default. It is given as ``scale`` is.
    tol : float, optional
        The error to which integrals over the positions are refined. `integration_error` describes
        the default.

    Notes
    -----
    Unless probabilities are capped, degrees, the spectrum and ``"approx_closed"`` between given
    points come from formulas, in any dimension. The rest is integrated numerically, which is harder
    in many dimensions or with a small ``scale``. In few dimensions a sampled graph of m edges costs
    O(n log n + m).

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    section "Gaussian random geometric graph".

    Examples
    --------
    >>> model = hd.GaussianRGG(10_000, scale=0.5, mean_degree=4)
    >>> model.percolation([0.0, 2.0]).round(2)
    array([0.99, 0.69])
    """

    space: Gaussian
    scale: Floats
    beta: float
    # In the coordinates (x − mean) · _whitener the positions are standard and R is diag(_scales).
    _scales: Floats
    _whitener: Floats

    def __init__(
        self,
        n: int,
        scale: ArrayLike,
        mean_degree: float | None = None,
        *,
        beta: float | None = None,
        mean: ArrayLike | None = None,
        cov: ArrayLike | None = None,
        tol: float | None = None,
    ) -> None:
        given = checks.floats("scale", scale)
        centre = checks.floats("mean", 0.0 if mean is None else mean)
        if centre.ndim == 0 and given.ndim and np.ndim(1 if cov is None else cov) == 0:
            centre = np.full(len(given), centre)
        space = Gaussian(centre, 1.0 if cov is None else cov)
        super().__init__(n, space, tol)
        matrix = positive_definite("scale", given, space.dimension)
        scales, whitener = scipy.linalg.eigh(matrix, space.cov)
        if checks.one_of(mean_degree=mean_degree, beta=beta) == "mean_degree":
            beta = checks.real("mean_degree", mean_degree, 0) / gaussian.mean_degree(scales)
        self._set(scale=matrix, beta=checks.real("beta", beta, 0))
        self._set(_scales=scales, _whitener=whitener)
        kernel = Kernel(self.n, space, self._kernel)
        if 1 < space.dimension <= MOST_GRID_DIMENSIONS:
            kernel.rule, kernel.source_rule = self._lattice, self._orthant
        mean_degree = self.beta * gaussian.mean_degree(scales)
        self._declare(
            kernel, Formulas(lambda: mean_degree, self._degrees, self._walks, self._eigenpairs)
        )
        kernel.note_peak(self.beta)

    def spatial_limit(self, l: ArrayLike, sources: Any = None, targets: Any = None) -> Floats:  # noqa: E741
        """The limit of the approximate closed form as edges become very short.

        It stands for P(length = l, given that it is no less), and is β (β √det R)^(l − 1) l^(−d/2)
        exp(−(x − y)ᵀ (l R)⁻¹ (x − y) / 2) / n in d dimensions, with coordinates in which the
        positions are standard normal.

        It takes the density of nodes to be that at the mean position, so it holds only near there.
        One standard deviation away, at length 4, it is 4.5 times too large however small R is.
        ``geodesics("approx_closed", by="pair")`` makes no such assumption.

        Parameters
        ----------
        l : int or array of int
            The lengths, from 1.
        sources, targets : array_like, optional
            S and T points. The default is `points`.

        Returns
        -------
        numpy.ndarray
            Of shape ``np.shape(l) + (S, T)``. Like a count of walks, it can exceed 1.

        References
        ----------
        Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles",
        arXiv:2111.02330, section "Gaussian random geometric graph".

        Examples
        --------
        >>> model = hd.GaussianRGG(10_000, scale=0.01, beta=50)
        >>> model.spatial_limit([1, 2, 3], sources=[0.0], targets=[0.1]).ravel().round(3)
        array([0.003, 0.014, 0.061])
        """
        lengths = checks.integers("l", l, minimum=1)[..., None, None]
        x = self.structure.chosen_points("sources", sources)
        y = self.structure.chosen_points("targets", targets)
        growth = self.beta * np.sqrt(self._scales).prod()
        logarithm = scipy.special.xlogy(lengths - 1, growth) - len(self._scales) / 2 * np.log(
            lengths
        )
        with np.errstate(over="ignore"):
            return (
                self.beta / self.n * np.exp(logarithm - self._squares(x, y[None]) / (2 * lengths))
            )

    def percolation_surface(self) -> PercolationSurface:
        """A bell-shaped formula for the chance of being on the giant component, by position.

        The shape a exp(−((x − mean)ᵀ C (x − mean))^b) is fitted by least squares to `percolation`,
        which gives the precise value.

        Returns
        -------
        PercolationSurface
            A function of points. It has the attributes ``a``, ``b`` and ``C``, and ``error``: the
            root-mean-square gap to `percolation` over the nodes.

        References
        ----------
        Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles",
        arXiv:2111.02330, section "Gaussian random geometric graph".

        Examples
        --------
        >>> surface = hd.GaussianRGG(10_000, scale=0.5, mean_degree=4).percolation_surface()
        >>> surface([0.0, 2.0]).round(1), surface.error < 0.02
        (array([1. , 0.7]), True)
        """
        points, weights = self.structure.fitted.rule
        solved = np.asarray(self.structure.fitted.percolation())
        squares = self._standard(points) ** 2
        size = self.space.dimension

        def gaps(values: Floats) -> Floats:
            shape = values[0] * np.exp(-((squares * values[2:]).sum(axis=1) ** values[1]))
            return np.sqrt(weights) * (shape - solved)

        values = np.array([solved.max(), 1.5] + [0.2] * size)
        if solved.any():
            bounds = [0, 1] + [0] * size, [1, 20] + [1e3] * size
            values = scipy.optimize.least_squares(gaps, values, bounds=bounds).x
        matrix = (self._whitener * values[2:]) @ self._whitener.T
        error = float(np.linalg.norm(gaps(values)))
        return PercolationSurface(float(values[0]), float(values[1]), matrix, error, self.space)

    def arguments(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in ("n", "scale", "beta")}
        return own | self.space.arguments() | {"tol": self.tol}

    def _standard(self, points: Floats) -> Floats:
        return np.einsum("...i,ij->...j", points - self.space.mean, self._whitener)

    def _squares(self, x: Floats, y: Floats) -> Floats:
        left, right = (self._standard(points) / np.sqrt(self._scales) for points in (x, y))
        return reduce(np.add, ((left[:, None, k] - right[..., k]) ** 2 for k in range(x.shape[1])))

    def _kernel(self, x: Floats, y: Floats) -> Floats:
        exponents = self._squares(x, y) / -2
        # Far past any effect on a result, and short of the slow subnormal numbers.
        return self.beta * np.exp(np.maximum(exponents, -300, out=exponents))

    def _degrees(self, points: Floats) -> Floats:
        return self.beta * gaussian.degrees(self._scales, self._standard(points))

    def _walks(self, sources: Floats, targets: Floats) -> Iterator[Floats]:
        x, y = self._standard(sources), self._standard(targets)
        return gaussian.walks(self._scales, self.beta, self.n, x, y)

    def _eigenpairs(self, count: int) -> Eigenpairs:
        values, orders = gaussian.eigenvalues(self._scales, count)
        return self.beta * values, partial(self._eigenfunctions, orders)

    def _eigenfunctions(self, orders: Any, points: Floats) -> Floats:
        return gaussian.eigenfunctions(self._scales, orders, self._standard(points))

    def _lattice(self, level: int) -> Rule:
        """A lattice along the kernel's own axes, and finer where it is narrower."""
        size, spacings = 75 << level, np.sqrt(self._scales / (2 + self._scales))
        return self._placed(*normal_lattice(spacings, size, min(10 / size**2, 1e-4)))

    def _orthant(self, level: int) -> Rule:
        """One orthant, since the model is symmetric in each of those axes."""
        dimension = self.space.dimension
        points, weights = normal_lattice(
            np.ones(dimension), 8 << level + dimension, 1e-3 / 4**level
        )
        orthant = (points > 0).all(axis=1)
        return self._placed(points[orthant], weights[orthant])

    def _placed(self, standard: Floats, weights: Floats) -> Rule:
        offsets = np.einsum("ui,ij->uj", standard, np.linalg.inv(self._whitener))
        return Rule(self.space.mean + offsets, weights / weights.sum())

    def _edges(self, points: Floats, rng: np.random.Generator) -> Graph:
        scaled = self._standard(points) / np.sqrt(self._scales)
        return sample_gaussian(scaled, self.beta / self.n, rng, positions=points)
