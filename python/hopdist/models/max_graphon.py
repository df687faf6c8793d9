"""The max graphon."""

from functools import partial
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Floats
from ..spaces import Interval
from ..spaces.kernel import Eigenpairs, Formulas, Kernel
from .continuous import ContinuousModel


class MaxGraphon(ContinuousModel):
    """The max graphon, the limit of a network that grows by uniform attachment.

    Nodes are uniform on [0, 1], with the oldest at 0. Those at x and y are joined independently,
    with probability β (1 − max(x, y)) / n, capped at 1.

    Parameters
    ----------
    n : int
        The number of nodes.
    beta : float
        The factor β that scales all edge probabilities, which is three times the mean degree.
    tol : float, optional
        The error to which integrals over the positions are refined. `integration_error` describes
        the default.

    Notes
    -----
    Unless probabilities are capped, the degree at x is exactly β (1 − x²) / 2, and the eigenpairs
    are β / ((k − ½) π)² and √2 cos((k − ½) π x). The rest is integrated numerically, at a cost that
    does not depend on n.

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    section "Sparse graphon".

    Examples
    --------
    >>> model = hd.MaxGraphon(10_000, beta=12)
    >>> model.mean_degree, model.degrees([0.0, 0.5])
    (4.0, array([6. , 4.5]))
    """

    beta: float

    def __init__(self, n: int, beta: float, *, tol: float | None = None) -> None:
        super().__init__(n, Interval(), tol)
        self._set(beta=checks.real("beta", beta, 0))
        self._declare(
            Kernel(self.n, self.space, self._kernel, envelope=self._envelope),
            Formulas(lambda: self.beta / 3, self._degrees, eigenpairs=self._eigenpairs),
        )
        self.structure.kernel.note_peak(self.beta)

    def arguments(self) -> dict[str, Any]:
        return {"n": self.n, "beta": self.beta, "tol": self.tol}

    def _kernel(self, x: Floats, y: Floats) -> Floats:
        return self.beta * (1 - np.maximum(x[:, None], y))

    def _envelope(self, points: Floats) -> Floats:
        return np.sqrt(self.beta / self.n * (1 - points))

    def _degrees(self, points: Floats) -> Floats:
        return self.beta * (1 - points**2) / 2

    def _eigenpairs(self, count: int) -> Eigenpairs:
        frequencies = (np.arange(count) + 0.5) * np.pi
        return self.beta / frequencies**2, partial(_cosines, frequencies)


def _cosines(frequencies: Floats, points: Floats) -> Floats:
    return np.sqrt(2) * np.cos(np.outer(points, frequencies))
