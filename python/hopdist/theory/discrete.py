"""Models with a finite list of types: blocks, or single nodes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Array, Floats, Ints, Numbers
from .._runtime.cached import cached_property
from .._runtime.threads import blas_limit
from ..data.selection import is_name, positions
from .degree_law import degree_masses
from .eigenpairs import eigenpairs
from .matrices import Dense
from .percolation import Giant, Percolation
from .recursion import percolation_limit
from .spectrum import Spectrum
from .structure import Has, Structure
from .types import Query, Selection, Types


class Discrete(Structure):
    """All that follows from some `types`, which a subclass builds on first use."""

    has: tuple[Has, ...] = (Has.TYPES,)

    @property
    def mean_degree(self) -> float:
        return self.average(self.degrees())

    @property
    def leading_eigenvalue(self) -> float:
        return self.giants.leading_eigenvalue

    def degrees(self, at: Any = None, inward: bool = False, given: str | None = None) -> Numbers:
        total = self.neighbours(at, np.ones(len(self.types)), inward)
        if self.types.membership == "fixed":  # A node is not its own neighbour.
            total = total - self.values_at(at, self.types.matrix.diagonal())
        if given is None:
            return total
        giant = self._giants(inward).whole
        if given == "small":
            return self.neighbours(at, giant.off, inward)
        exposure = np.asarray(self.neighbours(at, giant.on, inward))
        bias = np.zeros(exposure.shape)
        np.divide(exposure * np.exp(-exposure), -np.expm1(-exposure), out=bias, where=exposure > 0)
        return (total + bias)[()]

    def degree_distribution(self, degrees: Ints, inward: bool) -> Numbers:
        rates = np.asarray(self.degrees(inward=inward))
        masses = degree_masses(self._giants(inward).types, rates, degrees.ravel())
        return masses.reshape(degrees.shape)[()]

    def percolation(
        self, at: Any = None, target: Any = None, inward: bool = False, by_recursion: bool = False
    ) -> Numbers:
        giants = self._giants(inward)
        giant = giants.whole if target is None else self._upstream(target, inward)
        on = percolation_limit(giants, giant) if by_recursion else giant.on
        return -np.expm1(-self.neighbours(at, on, inward))

    def giant_fraction(self) -> float:
        return self.average(self.percolation())

    def spectrum(self, count: int) -> Spectrum:
        present = np.flatnonzero(self.types.counts)
        values, found = eigenpairs(self.types.restricted(present), count)
        vectors = np.zeros((len(self.types), len(values)), dtype=found.dtype)
        vectors[present] = found
        return self._spectrum(values, partial(self._eigenfunctions, values, vectors))

    def expected(self, function: Callable[[Any], Array]) -> Floats:
        return np.average(function(None), axis=0, weights=self.types.counts)

    def shaped_like(self, at: Any, values: Array) -> Any:
        return values[0] if np.isscalar(at) or is_name(at, self.names) else values

    def average(self, values: Numbers) -> float:
        """The mean of the types' values over the nodes."""
        return float(np.average(values, weights=self.types.counts))

    def neighbours(self, at: Any, values: Array, inward: bool = False) -> Any:
        """The expected sum of the types' ``values`` over the neighbours of nodes ``at``."""
        types = self._giants(inward).types
        with blas_limit(types.matrix.work):
            return self.values_at(at, types.neighbours(values))

    def values_at(self, at: Any, values: Array) -> Any:
        """Those of the types' values that ``at`` chooses."""
        return values if at is None else self.shaped_like(at, values[self._indices("at", at)])

    def query(self, sources: Any, targets: Any) -> Query:
        """The pairs between a caller's choices."""
        return Query(self.types, self._select("sources", sources), self._select("targets", targets))

    def giants_of(self, query: Query) -> Percolation:
        """The giant components, seen also from any points that a query adds to the types."""
        return self.giants if query.types is self.types else self.giants.extended(query.types)

    @cached_property
    def _reversed_giants(self) -> Percolation:
        return Percolation(self.types.reversed)

    def _giants(self, inward: bool) -> Percolation:
        return self._reversed_giants if inward else self.giants

    def _upstream(self, target: Any, inward: bool) -> Giant:
        return self._giants(inward).upstream_of(np.arange(len(self.types)) == self._target(target))

    def _eigenfunctions(self, values: Array, vectors: Array, at: Any) -> Array:
        """By φ = T φ / τ. That cannot extend a null vector, which stays as it is."""
        columns = [
            self.neighbours(at, vector) / value
            if abs(value) > 1e-9 * abs(values[0])
            else self.values_at(at, vector)
            for value, vector in zip(values, vectors.T, strict=True)
        ]
        return np.stack(columns, axis=-1)

    def _select(self, name: str, chosen: Any) -> Selection:
        indices = self._indices(name, chosen)
        names = indices if self.names is None else [self.names[index] for index in indices]
        weights = self.types.counts[indices]
        return Selection(indices, weights if weights.any() else np.ones(len(indices)), names)

    def _indices(self, name: str, chosen: Any) -> Ints:
        return positions(name, chosen, len(self.types), self.names)

    def _target(self, target: Any) -> Ints:
        if len(indices := self._indices("target", target)) != 1:
            raise ValueError(f"target must be a single index, not {checks.quote(target)}")
        return indices


class Nodes(Discrete):
    """A type for each node."""

    def __init__(self, types: Types) -> None:
        self.n, self.directed, self.types = len(types), types.directed, types


class Blocks(Discrete):
    """Blocks of interchangeable nodes, whose ``counts`` are ``fixed`` or else expected.

    The arguments may be plain lists, since a sweep builds many models and stacks them itself.
    """

    has = (Has.CELLS, Has.TYPES)

    def __init__(
        self,
        n: int,
        counts: Floats | list[float],
        probabilities: ArrayLike,
        directed: bool,
        fixed: bool = False,
        names: tuple[Any, ...] | None = None,
    ) -> None:
        self.n, self.counts, self.probabilities = n, counts, probabilities
        self.directed, self.fixed, self.names = directed, fixed, names

    @cached_property
    def types(self) -> Types:
        counts, matrix = np.asarray(self.counts, float), np.asarray(self.probabilities, float)
        return Types(counts, Dense(matrix), self.directed, "fixed" if self.fixed else "drawn")
