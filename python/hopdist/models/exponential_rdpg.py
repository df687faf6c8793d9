"""The exponential dot product graph."""

from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Floats, Rng
from ..spaces import FourierFeatures, as_space
from ..spaces.kernel import Kernel
from .continuous import ContinuousModel
from .rdpg import RDPG


class ExponentialRDPG(ContinuousModel):
    """Nodes at x and y are joined with probability β exp(x · y) / n, capped at 1, as in node2vec.

    ``space`` is a hopdist space, a frozen SciPy distribution, or an array of points.
    """

    beta: float

    def __init__(self, n: int, beta: float, space: Any, *, tol: float | None = None) -> None:
        super().__init__(n, as_space(space), tol)
        self._set(beta=checks.real("beta", beta, 0))
        self._declare(Kernel(self.n, self.space, self._kernel, envelope=self._envelope))
        self.structure.kernel.note_peak(self.n * self._envelope(self.points).max() ** 2)

    def linearize(self, features: int = 256, rng: Rng = None) -> RDPG:
        """An `RDPG` on random Fourier features, whose kernel is this one's on average.

        It takes points of the same space. Its error falls as 1 / √features.
        """
        count, generator = checks.integer("features", features, 1, 10**6), checks.generator(rng)
        frequencies = generator.standard_normal((count, int(np.prod(self.space.shape))))
        mapping = FourierFeatures(frequencies, generator.uniform(0, 2 * np.pi, count))
        return RDPG(self.n, self.space, self.beta, features=mapping, tol=self.tol)

    def arguments(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("n", "beta", "space", "tol")}

    def _kernel(self, x: Floats, y: Floats) -> Floats:
        products = np.einsum("...k,...jk->...j", x, y) if self.space.shape else x[:, None] * y
        return self.beta * np.exp(np.minimum(products, 400))  # Far past the cap, short of overflow.

    def _envelope(self, points: Floats) -> Floats:
        squares = (points**2).reshape(len(points), -1).sum(axis=1)
        return np.sqrt(self.beta / self.n) * np.exp(np.minimum(squares / 2, 200))
