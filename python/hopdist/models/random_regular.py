"""Random regular graphs."""

from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Numbers
from .._runtime.arrays import geometric_sum
from .._runtime.cached import cached_property
from ..data.graph import Graph
from ..sampling.degrees import Pairing, require_sample_room
from ..sampling.sampler import Sampler
from ..theory.degree_types import DegreeTypes
from ..theory.fixed_degrees import FixedDegrees
from .base import Model


class RandomRegular(Model):
    """A random simple graph in which each of ``n`` nodes has the same ``degree``.

    From degree 3 on, every node is on the giant component. Degree 2 is critical: the graph is a
    few long cycles, and the predictions hold only at lengths well below ``n``.

    Parameters
    ----------
    n : int
        The number of nodes. Predictions cost the same at any ``n``.
    degree : int
        Below ``n``, and even if ``n`` is odd.

    Examples
    --------
    >>> hd.RandomRegular(6, 3).sample(rng=0).degrees().tolist()
    [3, 3, 3, 3, 3, 3]
    """

    degree: int
    directed = False

    def __init__(self, n: int, degree: int) -> None:
        n = checks.integer("n", n, 1)
        degree = checks.integer("degree", degree, 0, n - 1)
        if n * degree % 2:
            raise ValueError(f"n × degree must be even, not n={n} with degree={degree}")
        self._set(n=n, degree=degree)

    @property
    def mean_degree(self) -> float:
        """The degree."""
        return float(self.degree)

    def closed_sf(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """The closed form of P(length > l): exp(−d (1 + (d − 1) + … + (d − 1)^(l − 1)) / n).

        It is approximate: it ignores that paths meet.

        Parameters
        ----------
        l : int or array of int
            The lengths.

        Returns
        -------
        float or array

        Examples
        --------
        >>> hd.RandomRegular(1024, 3).closed_sf([4, 8]).round(2).tolist()
        [0.96, 0.47]
        """
        layers = geometric_sum(max(self.degree - 1, 0), checks.integers("l", l))
        with np.errstate(over="ignore"):
            return np.exp(-self.degree / self.n * layers)

    def arguments(self) -> dict[str, Any]:
        return {"n": self.n, "degree": self.degree}

    @cached_property
    def structure(self) -> FixedDegrees:
        ends = scipy.sparse.csr_array([[float(self.n) * self.degree]])
        types = DegreeTypes(np.array([0]), np.array([self.degree]), np.array([float(self.n)]), ends)
        return FixedDegrees(self.n, types, random_growth=False)

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self._draw, node_types=lambda _: np.zeros(self.n, dtype=np.int64))

    def _draw(self, rng: np.random.Generator) -> Graph:
        ends = self.n * self.degree
        require_sample_room(self.n, ends)
        degrees, blocks = np.full(self.n, self.degree), np.zeros(self.n, dtype=np.int64)
        return Pairing(degrees, blocks, scipy.sparse.csr_array([[ends]])).draw(rng)
