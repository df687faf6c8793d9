"""Graphons of rank one."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.cached import cached_property
from ..spaces import Interval
from ..spaces.functions import Rows, as_rows
from ..spaces.kernel import Eigenpairs, Formulas, Kernel
from .continuous import ContinuousModel


class RankOneGraphon(ContinuousModel):
    """Edge probability f(x) f(y) / n. Degrees and closed forms need only E[f] and E[f²]."""

    def __init__(self, n: int, space: Interval, tol: float | None, is_callers: bool) -> None:
        super().__init__(n, space, tol)
        self._declare(
            Kernel(
                self.n,
                space,
                self._kernel,
                is_callers=is_callers,
                factors=self._factors,
                may_cap=self._may_cap,
            ),
            Formulas(lambda: self._moments[0] ** 2, self._degrees, self._walks, self._eigenpairs),
        )

    @abstractmethod
    def _weight(self, points: Floats) -> Floats: ...

    @cached_property
    def _moments(self) -> tuple[float, float]:
        points, shares = self.structure.fitted.rule
        weights = self._weight(points)
        return float((shares * weights).sum()), float((shares * weights**2).sum())

    def _kernel(self, x: Floats, y: Floats) -> Floats:
        return self._weight(x)[:, None] * self._weight(y)

    def _factors(self, points: Floats) -> Floats:
        weights = self._weight(points)
        self.structure.kernel.warn_of_peak(weights.max(initial=0.0) ** 2)
        return weights[:, None] / np.sqrt(self.n)

    def _may_cap(self, points: Floats) -> bool:
        return self._weight(points).max(initial=0) ** 2 > self.n * (1 + 1e-12)

    def _degrees(self, points: Floats) -> Floats:
        return self._weight(points) * self._moments[0]

    def _walks(self, sources: Floats, targets: Floats) -> Iterator[Floats]:
        walks = self._kernel(sources, targets[None]) / self.n
        while True:
            yield walks
            walks = np.minimum(walks * self._moments[1], 1e200)

    def _eigenpairs(self, count: int) -> Eigenpairs:
        return np.array(self._moments[1:]), self._eigenfunction

    def _eigenfunction(self, points: Floats) -> Floats:
        return self._weight(points)[:, None] / (np.sqrt(self._moments[1]) or 1.0)


class MultiplicativeGraphon(RankOneGraphon):
    """A graphon of rank one: each node has a weight, and edges follow the product of weights.

    Nodes are uniform on [0, 1]. Those at x and y are joined independently, with probability
    ``weight(x) * weight(y) / n``, capped at 1. It is the continuous counterpart of `ChungLu`.

    Parameters
    ----------
    n : int
        The number of nodes.
    weight : callable
        The function that gives the weight of a position in [0, 1]. It takes a number or an array,
        and must be finite and not negative. It may grow without bound towards 0 or 1.
    tol : float, optional
        The error to which integrals over the positions are refined. `integration_error` describes
        the default.

    Notes
    -----
    Unless probabilities are capped, degrees, the spectrum and ``"approx_closed"`` between given
    points need only the means of the weight and of its square. These and the rest are integrated
    numerically. A sampled graph of m edges costs O(n + m).

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    appendix "Multiplicative graphon".

    Examples
    --------
    >>> model = hd.MultiplicativeGraphon(10_000, lambda x: 1 + 2 * x)
    >>> model.degrees([0.0, 1.0]).round(2)
    array([2., 6.])
    """

    weight: Callable[[Any], Any]
    _rows: Rows

    def __init__(self, n: int, weight: Callable[[Any], Any], *, tol: float | None = None) -> None:
        super().__init__(n, Interval(), tol, is_callers=True)
        self._set(weight=weight, _rows=as_rows("weight", weight, self.points, unary=True))
        kernel = self.structure.kernel
        kernel.note_peak(self._weight(kernel.mesh.rule(kernel.mesh.edges(4)).points).max() ** 2)

    def arguments(self) -> dict[str, Any]:
        return {"n": self.n, "weight": self.weight, "tol": self.tol}

    def _weight(self, points: Floats) -> Floats:
        flat = points.ravel()
        weights = self._rows(flat, np.zeros((1, 1)))[:, 0]
        for bad in np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))[:1]:
            checks.real(f"weight({float(flat[bad])!r})", weights[bad], 0)
        return weights.reshape(points.shape)
