"""Random dot product graphs."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.cached import cached_property
from .._runtime.threads import blas_limit
from ..spaces import FourierFeatures, PointCloud, Simplex, as_space
from ..spaces.kernel import Eigenpairs, Formulas, Kernel
from ..spaces.moments import Moments
from .continuous import ContinuousModel


class RDPG(ContinuousModel):
    """The random dot product graph: nodes with similar vectors are likelier to be joined.

    Each node draws a position. Nodes at x and y are joined independently, with probability β
    x · y / n, capped at 1.

    Parameters
    ----------
    n : int
        The number of nodes.
    positions : array of points, Space or frozen SciPy distribution
        The distribution from which each node draws its position. No dot product may be negative.
        Points are drawn with replacement; ``sample(positions=...)`` and `to_ensemble` keep the
        nodes at fixed ones.
    beta : float
        The factor β that scales all edge probabilities.
    features : hopdist.spaces.FourierFeatures, optional
        A map that is applied to positions before the dot product. Negative products then count as
        0.
    tol : float, optional
        The error to which integrals over the positions are refined. `integration_error` describes
        the default.

    Notes
    -----
    Unless probabilities are capped or cut off at 0, degrees, the spectrum and ``"approx_closed"``
    between given points need only the positions' mean and second moments. The rest is integrated
    numerically, at a cost that does not depend on n.

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    section "Random dot product graph".

    Examples
    --------
    >>> model = hd.RDPG(10_000, positions=[[1, 0], [0, 1], [1, 1]], beta=6)
    >>> model.degrees([[1, 0], [1, 1]]).round(2)
    array([4., 8.])
    """

    beta: float
    features: FourierFeatures | None
    _nonnegative = False  # Whether the positions themselves can serve as factors.

    def __init__(
        self,
        n: int,
        positions: Any,
        beta: float,
        *,
        features: FourierFeatures | None = None,
        tol: float | None = None,
    ) -> None:
        super().__init__(n, as_space(positions), tol)
        if not isinstance(features, FourierFeatures | None):
            raise TypeError(f"features must be FourierFeatures, not {checks.quote(features)}")
        self._set(beta=checks.real("beta", beta, 0), features=features)
        self._declare(
            Kernel(
                self.n,
                self.space,
                self._kernel,
                factors=self._factors,
                envelope=self._envelope,
                may_cap=self._may_cap,
            ),
            Formulas(self._mean_degree, self._degrees, self._walks, self._eigenpairs),
        )
        if not isinstance(self.space, Moments):
            self._check_extremes()

    @classmethod
    def from_moments(cls, n: int, mean: ArrayLike, second_moment: ArrayLike, beta: float) -> "RDPG":
        """A dot product graph of which only the positions' first two moments are known.

        It has degrees, a spectrum, a percolation threshold, and ``geodesics("approx_closed")``
        between given points. For the whole network, that method gives Jensen's lower bound on the
        form's P(length > l). All else needs the distribution of the positions, and is refused.

        Parameters
        ----------
        n : int
            The number of nodes.
        mean : vector
            The mean of the positions.
        second_moment : matrix
            The matrix of the positions' second moments, E[x xᵀ]. That is their covariance plus the
            outer product of the mean.
        beta : float
            The factor β that scales all edge probabilities.

        Returns
        -------
        RDPG
            A model on a `hopdist.spaces.Moments` space.

        Examples
        --------
        >>> model = hd.RDPG.from_moments(10_000, [0.5, 0.5], [[0.4, 0.1], [0.1, 0.4]], beta=8)
        >>> model.mean_degree, model.spectrum().values.round(2)
        (4.0, array([4. , 2.4]))
        """
        return RDPG(n, Moments(mean, second_moment), beta)

    def arguments(self) -> dict[str, Any]:
        rest = {name: getattr(self, name) for name in ("beta", "features", "tol")}
        return {"n": self.n, "positions": self.space, **rest}

    def _vectors(self, points: Floats) -> Floats:
        lead = points.shape[: points.ndim - len(self.space.shape)]
        if self.features is None:
            return points.reshape(*lead, int(np.prod(self.space.shape)))
        return self.features.transform(points).reshape(*lead, len(self.features.phases))

    def _check_extremes(self) -> None:
        """Meet a negative or capped product now, at the points likeliest to have one."""
        cloud = isinstance(self.space, PointCloud)
        points = self.points if cloud else self.space.rule(256).points
        if isinstance(self.space, Simplex):
            points = np.eye(len(self.space.alpha))
        vectors = self._vectors(points)
        ends = [vectors.argmin(axis=0), vectors.argmax(axis=0), [(vectors**2).sum(axis=1).argmax()]]
        extremes = points[np.unique(np.concatenate(ends))]
        self.structure.kernel.probabilities(
            extremes, points[None] if len(points) <= 4096 else extremes[None]
        )
        self.structure.kernel.note_peak(self.beta * (vectors**2).sum(axis=1).max())
        self._set(_nonnegative=bool(vectors.min() >= 0) and self.features is None)

    @cached_property
    def _is_linear(self) -> bool:
        """Whether no product is cut off at 0, so that formulas in the moments hold."""
        if self.features is None:
            return True
        vectors = self._vectors(self.space.rule(256).points)
        return bool(np.einsum("ik,jk", vectors, vectors).min() >= 0)

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        if self.features is None and not (self.structure.kernel.is_line and self.space.shape == ()):
            return self.space.moments()
        points, weights = self.structure.fitted.rule
        return PointCloud(self._vectors(points), weights).moments()

    def _kernel(self, x: Floats, y: Floats) -> Floats:
        left, right = self._vectors(x), self._vectors(y)
        with blas_limit(left.size * y.shape[1], threads=1):  # The caller shares out the threads.
            products = left @ right[0].T if len(y) == 1 else np.einsum("ik,ijk->ij", left, right)
        # Orthogonal vectors in a rotated frame give rounding of either sign.
        slack = np.inf if self.features else 1e-12 * np.abs(products).max(initial=0)
        return self.beta * np.where((products < 0) & (products > -slack), 0.0, products)

    def _factors(self, points: Floats) -> Floats | None:
        vectors = self._vectors(points) if self._nonnegative else None
        if vectors is None or vectors.min(initial=0) < 0:
            return None
        self.structure.kernel.warn_of_peak(self.beta * (vectors**2).sum(axis=1).max(initial=0))
        return vectors * np.sqrt(self.beta / self.n)

    def _envelope(self, points: Floats) -> Floats:
        parts = np.array_split(points, 1 + len(points) // 4096)
        norms = np.concatenate([np.linalg.norm(self._vectors(part), axis=1) for part in parts])
        return norms * np.sqrt(self.beta / self.n)

    def _may_cap(self, points: Floats) -> bool:
        known = not isinstance(self.space, Moments)
        return known and self._envelope(points).max(initial=0) > 1 + 1e-12

    def _mean_degree(self) -> float | None:
        return self.beta * float((self._moments[0] ** 2).sum()) if self._is_linear else None

    def _degrees(self, points: Floats) -> Floats | None:
        if not self._is_linear:
            return None
        degrees = self.beta * np.einsum("uk,k->u", self._vectors(points), self._moments[0])
        for bad in points[degrees < -1e-12 * np.abs(degrees).max(initial=0)][:1]:
            raise ValueError(f"the point {checks.quote(bad)} has negative dot products with nodes")
        return np.maximum(degrees, 0)

    def _walks(self, sources: Floats, targets: Floats) -> Iterator[Floats] | None:
        if not self._is_linear:
            return None
        self.structure.kernel.probabilities(sources, targets[None])  # Refuses negative products.
        return self._walks_between(self._vectors(sources), self._vectors(targets))

    def _walks_between(self, left: Floats, right: Floats) -> Iterator[Floats]:
        """β xᵀ Φ^(l − 1) y / n, with Φ = β E[x xᵀ]."""
        left, growth = left * (self.beta / self.n), self.beta * self._moments[1]
        while True:
            yield np.einsum("ik,jk", left, right)
            left = np.einsum("ik,kj", left, growth)
            left /= np.maximum(np.abs(left).max(axis=1, keepdims=True) / 1e150, 1)

    def _eigenpairs(self, count: int) -> Eigenpairs | None:
        if not self._is_linear:
            return None
        mean, second = self._moments
        with blas_limit(len(second) ** 3):
            values, axes = (part[..., ::-1] for part in np.linalg.eigh(second))
        count = min(count, max(int((values > 1e-13 * values[0]).sum()), 1))
        values, axes = values[:count], axes[:, :count]
        signs = np.where(np.einsum("k,kj", mean, axes) < 0, -1, 1)
        return self.beta * values, partial(self._projected, axes * signs / np.sqrt(values + 1e-300))

    def _projected(self, axes: Floats, points: Floats) -> Floats:
        return np.einsum("uk,kj->uj", self._vectors(points), axes)


class DirichletRDPG(RDPG):
    """An `RDPG` in which each node is a mixture of communities.

    A node's position holds its share in each community, and is drawn from a Dirichlet distribution.
    Nodes at x and y are joined independently, with probability β x · y / n, capped at 1. Give one
    of ``mean_degree`` and ``beta``.

    Parameters
    ----------
    n : int
        The number of nodes.
    alpha : array_like
        The Dirichlet concentration of each of two or more communities. Small values put most nodes
        almost wholly in one.
    mean_degree : float, optional
        The mean degree before any capping, in place of beta.
    beta : float, optional
        The factor β that scales all edge probabilities.
    tol : float, optional
        The error to which integrals over the positions are refined. `integration_error` describes
        the default.

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    section "Random dot product graph".

    Examples
    --------
    >>> model = hd.DirichletRDPG(10_000, alpha=[1, 1, 2], mean_degree=6)
    >>> model.degrees([[1, 0, 0], [0, 0, 1]]).round(2)
    array([4., 8.])
    """

    alpha: Floats

    def __init__(
        self,
        n: int,
        alpha: ArrayLike,
        mean_degree: float | None = None,
        *,
        beta: float | None = None,
        tol: float | None = None,
    ) -> None:
        space = Simplex(alpha)
        if checks.one_of(mean_degree=mean_degree, beta=beta) == "mean_degree":
            beta = checks.real("mean_degree", mean_degree, 0) / (space.moments()[0] ** 2).sum()
        super().__init__(n, space, checks.real("beta", beta), tol=tol)
        self._set(alpha=space.alpha)

    def arguments(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("n", "alpha", "beta", "tol")}
