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
    """A dot product graph with an exponential kernel, like that of node2vec embeddings.

    Each node draws a position. Nodes at x and y are joined independently, with probability β
    exp(x · y) / n, capped at 1.

    Parameters
    ----------
    n : int
        The number of nodes.
    beta : float
        The factor β that scales all edge probabilities.
    space : Space, frozen SciPy distribution or array of points
        The distribution from which each node draws its position. See `hopdist.spaces.as_space`.
    tol : float, optional
        The error to which integrals over the positions are refined. `integration_error` describes
        the default.

    Notes
    -----
    Degrees and predictions are integrated numerically, at a cost that does not depend on n.

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    appendix "Random dot product graph".

    Examples
    --------
    >>> model = hd.ExponentialRDPG(10_000, beta=4, space=hd.spaces.Interval(-1, 1))
    >>> model.degrees([0.0, 1.0]).round(2)
    array([4. , 4.7])
    """

    beta: float

    def __init__(self, n: int, beta: float, space: Any, *, tol: float | None = None) -> None:
        super().__init__(n, as_space(space), tol)
        self._set(beta=checks.real("beta", beta, 0))
        self._declare(Kernel(self.n, self.space, self._kernel, envelope=self._envelope))
        self.structure.kernel.note_peak(self.n * self._envelope(self.points).max() ** 2)

    def linearize(self, features: int = 256, rng: Rng = None) -> RDPG:
        """An `RDPG` that approximates this model, by random Fourier features.

        Its dot product is this model's kernel on average, with an error that falls as
        1 / √features. Negative products count as 0.

        Parameters
        ----------
        features : int, default 256
            The number of features.
        rng : int or numpy.random.Generator, optional
            The seed, or anything else that ``numpy.random.default_rng`` accepts.

        Returns
        -------
        RDPG
            A model that takes points of the same space.

        Examples
        --------
        >>> model = hd.ExponentialRDPG(10_000, beta=4, space=hd.spaces.Interval(-1, 1))
        >>> linear = model.linearize(256, rng=0)
        >>> abs(linear.mean_degree / model.mean_degree - 1) < 0.2
        True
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
