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
    """The Erdős–Rényi model: every pair of nodes is joined with the same probability.

    Each edge is present independently, with probability p = ``mean_degree / n``. The model has one
    block, whose index is 0.

    Parameters
    ----------
    n : int
        The number of nodes.
    mean_degree : float
        The mean degree, taken as n times the edge probability. A sampled graph's is (n − 1) p on
        average.
    directed : bool, default False
        Draw the two directions of each edge independently.

    Notes
    -----
    A step of a prediction costs the same at any n, which may be 10¹². A sampled graph of m edges
    costs O(n + m).

    Examples
    --------
    >>> model = hd.ErdosRenyi(n=10**6, mean_degree=4)
    >>> print(f"{model.giant_fraction():.3f} {model.geodesics('branching').mean():.1f}")
    0.980 10.1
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
        """P(length > l) by the approximate closed form, exp(−(d + d² + … + dˡ) / n).

        Here d is the mean degree. The form counts walks in place of paths, so it suits short
        lengths. For d > 1 it falls to 0, and says nothing of the pairs that have no path.

        Parameters
        ----------
        l : int or array of int
            The lengths, from 0.

        Returns
        -------
        float or numpy.ndarray
            A probability for each length.

        Examples
        --------
        >>> hd.ErdosRenyi(1000, 4).closed_sf([1, 2, 3]).round(3)
        array([0.996, 0.98 , 0.919])
        """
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
