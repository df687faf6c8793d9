"""The Erdős–Rényi model."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Numbers
from .._runtime.arrays import geometric_sum
from .._runtime.cached import cached_property
from ..sampling.sampler import Sampler
from ..sampling.types import block_sampler
from ..theory.discrete import Blocks
from .base import Model


class ErdosRenyi(Model):
    """Every edge is present with probability ``mean_degree / n``, independently.

    As in the sparse limit, ``mean_degree`` is n p; a sample's is (n − 1) p on average.
    """

    _mean_degree: float

    def __init__(self, n: int, mean_degree: float, directed: bool = False) -> None:
        n = checks.integer("n", n, 1)
        mean_degree = checks.real("mean_degree", mean_degree, 0)
        if mean_degree > n:
            raise ValueError(
                f"mean_degree must be at most n={n}, for an edge probability of 1, "
                f"not {mean_degree!r}"
            )
        self._set(n=n, _mean_degree=mean_degree, directed=checks.flag("directed", directed))

    @property
    def mean_degree(self) -> float:
        """n times the edge probability."""
        return self._mean_degree

    def closed_sf(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """The approximate closed form of P(length > l): exp(−(d + d² + … + dˡ) / n)."""
        degree = self._mean_degree
        return np.exp(-degree / self.n * geometric_sum(degree, checks.integers("l", l)))

    def arguments(self) -> dict[str, Any]:
        return {"n": self.n, "mean_degree": self._mean_degree, "directed": self.directed}

    @cached_property
    def structure(self) -> Blocks:
        return Blocks(self.n, [self.n], [[self._mean_degree / self.n]], self.directed)

    @cached_property
    def sampler(self) -> Sampler:
        return block_sampler(self.structure)
