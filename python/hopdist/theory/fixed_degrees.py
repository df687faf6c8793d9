"""Models in which every node has a set degree. Their results are over blocks."""

from functools import partial
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Ints, Numbers
from .._runtime.arrays import share
from .._runtime.cached import cached_property
from .._runtime.threads import blas_limit
from .._runtime.wording import option
from .degree_types import DegreeTypes
from .discrete import Discrete
from .edge_counts import densities, held, with_values
from .eigenpairs import eigenpairs
from .spectrum import Spectrum
from .structure import Has
from .types import Types


class FixedDegrees(Discrete):
    """The `types` are the blocks, with their average edge probabilities."""

    has = (Has.DEGREE_TYPES,)

    def __init__(
        self,
        n: int,
        degree_types: DegreeTypes,
        names: tuple[Any, ...] | None = None,
        random_growth: bool = True,
    ) -> None:
        self.n, self.degree_types, self.names = n, degree_types, names
        self.directed, self.random_growth = degree_types.directed, random_growth

    @cached_property
    def types(self) -> Types:
        sizes, ends = self.degree_types.sizes, self.degree_types.edge_ends
        return Types(sizes, held(with_values(ends, densities(ends, sizes))), self.directed, "fixed")

    @property
    def leading_eigenvalue(self) -> float:
        return self.degree_types.leading_eigenvalue

    def degrees(self, at: Any = None, inward: bool = False, given: str | None = None) -> Numbers:
        """The mean degree in each block, over its nodes on or off the giant component if ``given``.

        It is 0 for ``given="small"`` where no node can be off the giant component.
        """
        types = self.degree_types.turned(inward)
        weights = np.ones(len(types.counts))
        if given == "giant":
            has_giant = types.total(types.giant.on)[types.blocks] > 0
            weights = np.where(has_giant, types.giant.on, weights)
        elif given == "small":
            weights = types.giant.off
        return self.values_at(at, share(types.total(weights * types.degrees), types.total(weights)))

    def degree_distribution(self, degrees: Ints, inward: bool) -> Numbers:
        types = self.degree_types.turned(inward)
        present, index = np.unique(types.degrees, return_inverse=True)
        shares = np.bincount(index, types.counts) / self.n
        place = np.minimum(np.searchsorted(present, degrees), len(present) - 1)
        return np.where(present[place] == degrees, shares[place], 0.0)[()]

    def percolation(
        self, at: Any = None, target: Any = None, inward: bool = False, by_recursion: bool = False
    ) -> Numbers:
        """The share of each block on a giant component: the mean of 1 − u^degree over its nodes."""
        types = self.degree_types.turned(inward)
        if not by_recursion:
            on = types.total(types.giant.on) / types.sizes
        elif self.directed and len(types.supercritical) > 1:
            raise ValueError(
                f"{option('method', 'recursion')} cannot tell apart the giant components of a "
                f"directed model with fixed degrees; use {option('method', 'self_consistent')}"
            )
        else:
            on = self.degree_types.turned(not inward).recursion_limit()
        if target is not None and self.directed:
            upstream = types.total(types.on_upstream(self._target(target)[0])) / types.sizes
            on = on * (upstream > 0) if by_recursion else upstream
        elif target is not None:
            on = on * self.giants.reached(self._target(target))
        return self.values_at(at, on)

    def spectrum(self, count: int) -> Spectrum:
        """The eigenpairs of the branching operator on blocks.

        Its entry (a, b) is the share of block a's edge ends that lead to b, times the mean number
        of further edges at an end in b. A random d-regular graph has the one eigenvalue d − 1.
        """
        types, sizes = self.degree_types.branching.types, self.types.counts
        present = np.flatnonzero(types.counts)
        values, vectors = np.zeros(1), np.ones((len(types), 1))
        if len(present):
            values, found = eigenpairs(types.restricted(present), count)
            vectors = np.zeros((len(types), len(values)), dtype=found.dtype)
            vectors[present] = types.counts[present, None] * found
            with blas_limit(types.matrix.work * len(values)):
                vectors = types.matrix.dot(vectors) / np.where(abs(values) > 1e-9, values, np.inf)
            vectors[present] = found
            vectors /= np.sqrt(np.average(abs(vectors) ** 2, axis=0, weights=sizes))
        return self._spectrum(values, partial(self.values_at, values=checks.frozen(vectors)))
