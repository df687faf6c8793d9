"""Giant components: where they can exist, and how likely each type is to reach one.

The regime comes from the leading eigenvalue of each strongly connected part. The equation
ρ = 1 − exp(−P c ρ) is then solved by Newton's method from above, which does not stall near
the threshold as plain iteration does.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from .. import _core
from .._runtime.aliases import Bools, Floats, Ints
from .._runtime.cached import cached_property
from .._runtime.threads import blas_limit, thread_count
from .._runtime.warnings import AccuracyWarning, warn
from .eigenpairs import perron_bounds, perron_root
from .matrices import Dense
from .types import Types

# A leading eigenvalue this close to 1 is critical, up to rounding.
CRITICAL_WIDTH = 1e-12

_DENSE_TYPES = 200


@dataclass(frozen=True, eq=False)
class Giant:
    """The giant components of some supercritical parts, as seen from every type.

    ``exposure`` is P c ρ, the expected number of neighbours that reach one of the components.
    """

    parts: tuple[int, ...]
    exposure: Floats

    @property
    def on(self) -> Floats:
        """ρ, the probability of reaching one of the components."""
        return -np.expm1(-self.exposure)

    @property
    def off(self) -> Floats:
        """1 − ρ, precise also where it is tiny."""
        return np.exp(-self.exposure)

    def pool_weights(self, indices: Ints, weights: Floats, given: str | None) -> Floats:
        """The weights of some sources in a pool, once they are conditioned as ``given`` says."""
        exposure = self.exposure[..., indices]
        if given == "giant":
            on = weights * -np.expm1(-exposure)
            return np.where(on.any(axis=-1, keepdims=True), on, weights)
        if given == "small":
            least = exposure.min(axis=-1, keepdims=True, where=weights > 0, initial=np.inf)
            return weights * np.exp(np.minimum(least - exposure, 0))
        return weights


class Percolation:
    """The giant components of some types. Each fact is computed on first use."""

    def __init__(self, types: Types) -> None:
        self.types = types

    @cached_property
    def parts(self) -> list[Ints]:
        """The strongly connected sets of types that have nodes."""
        present = np.flatnonzero(self.types.counts)
        if self._complete or not len(present):
            return [present] if len(present) else []
        labels = scipy.sparse.csgraph.connected_components(self._links, connection="strong")[1]
        order = present[np.argsort(labels[present], kind="stable")]
        parts = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
        return sorted(parts, key=lambda part: part[0])

    @cached_property
    def supercritical(self) -> list[Ints]:
        """The parts that hold a giant component."""
        return [
            part
            for part in self.parts
            if self._bound(part) > 1 + CRITICAL_WIDTH
            and (len(part) == 1 or _is_supercritical(self.types.restricted(part)))
        ]

    @cached_property
    def leading_eigenvalue(self) -> float:
        """The largest of the parts' leading eigenvalues."""
        best = 0.0
        for part in self.parts:
            if (bound := self._bound(part)) > best:
                best = (
                    bound if len(part) == 1 else max(best, perron_root(self.types.restricted(part)))
                )
        return best

    @cached_property
    def whole(self) -> Giant:
        """All the giant components together."""
        return self.of_parts(tuple(range(len(self.supercritical))))

    @cached_property
    def by_target(self) -> list[tuple[Bools, Giant]]:
        """Masks that partition the targets, each with the giant components upstream of it.

        Undirected types need one group only: no path joins two of their parts.
        """
        if not self.types.directed or self._complete or not self.supercritical:
            return [(np.ones(len(self.types), dtype=bool), self.whole)]
        upstream = np.array([self.reached([part[0]]) for part in self.supercritical])
        group = np.unique(upstream, axis=1, return_inverse=True)[1]
        return [
            (mask, self.upstream_of(mask))
            for mask in group.ravel() == np.arange(group.max() + 1)[:, None]
        ]

    def extended(self, types: Types) -> "Percolation":
        """The same giant components, seen also from the query points that ``types`` adds."""
        on = np.pad(self.whole.on, (0, len(types) - len(self.types)))
        result = Percolation(types)
        result.parts, result.supercritical = self.parts, self.supercritical
        with blas_limit(types.matrix.work):
            result.whole = Giant(self.whole.parts, np.maximum(types.neighbours(on), 0.0))
        return result

    def upstream_of(self, entries: Bools) -> Giant:
        """The giant components from which any of some types can be reached."""
        starts = np.flatnonzero(entries)
        upstream = self.reached(starts, backwards=True) if len(starts) else entries
        parts = tuple(i for i, part in enumerate(self.supercritical) if upstream[part[0]])
        return self.whole if len(parts) == len(self.supercritical) else self.of_parts(parts)

    def reached(self, starts: list[int] | Ints, *, backwards: bool = False) -> Bools:
        """The types that a path can reach from some types, these included."""
        if self._complete:
            return np.ones(len(self.types), dtype=bool)
        links = self._links.T if backwards else self._links
        steps = scipy.sparse.csgraph.dijkstra(links, indices=starts, unweighted=True, min_only=True)
        return np.isfinite(steps[: len(self.types)])

    @cached_property
    def _complete(self) -> bool:
        """Whether every type can link to every other, so that there is no structure to find."""
        matrix = self.types.matrix
        if not isinstance(matrix, Dense):
            return False
        links = np.count_nonzero(matrix.values) - np.count_nonzero(matrix.diagonal())
        return bool(links == len(self.types) * (len(self.types) - 1))

    @cached_property
    def _links(self) -> scipy.sparse.csr_array:
        """The links that a path can use: none leaves a type that has no nodes."""
        links = self.types.matrix.links().astype(np.float64)
        usable = np.ones(links.shape[0])
        usable[: len(self.types)] = self.types.counts > 0
        links.data *= np.repeat(usable, np.diff(links.indptr))
        links.eliminate_zeros()
        return links

    def _bound(self, part: Ints) -> float:
        """A part's leading eigenvalue if it is one type, and otherwise an upper bound on it."""
        return float(self._loops[part[0]] if len(part) == 1 else self._degrees[part].max())

    @cached_property
    def _loops(self) -> Floats:
        return self.types.matrix.diagonal() * self.types.counts

    @cached_property
    def _degrees(self) -> Floats:
        with blas_limit(self.types.matrix.work):
            return self.types.matrix.dot(self.types.counts)

    def of_parts(self, parts: tuple[int, ...]) -> Giant:
        """The giant components of some `supercritical` parts, which include all those upstream."""
        on = np.zeros(len(self.types))
        if not parts:
            return Giant(parts, on)
        starts = [self.supercritical[part][0] for part in parts]
        active = np.flatnonzero(self.reached(starts, backwards=True) & (self.types.counts > 0))
        types = self.types.restricted(active)
        with blas_limit(types.matrix.work * min(len(types), 20)):
            if len(types) <= _DENSE_TYPES:
                on[active] = solve_dense((types.probabilities() * types.counts)[None])[0]
            else:
                on[active] = _solve_iteratively(types)
            return Giant(parts, np.maximum(self.types.neighbours(on), 0.0))


def solve_dense(operators: Floats) -> Floats:
    """ρ for each of a stack of matrices P c, in which every type reaches a giant component."""
    return _core.recursion.percolate_models(operators, thread_count(work=100 * operators.size))


def _solve_iteratively(types: Types) -> Floats:
    """The method of csrc/recursion/percolation.hpp, with a Krylov solver for the corrections."""
    on, previous = np.ones(len(types)), np.inf
    for _ in range(60):  # Far from the threshold, plain iteration is the cheapest way there.
        old, on = on, np.maximum(-np.expm1(-types.neighbours(on)), 1e-300)
        if (old - on <= 1e-15 * on).all():
            return on
    for _ in range(200):
        old, on = on, np.maximum(on * np.maximum(1 - _correction(types, on), 1e-8), 1e-300)
        change = float(np.abs(on / old - 1).max())
        if change < 1e-9 or previous <= change < 1e-3:
            return on
        previous = change
    warn(f"percolation probabilities still changed by a share of {change:.1g}", AccuracyWarning)
    return on


def _correction(types: Types, on: Floats) -> Floats:
    linalg, exposure = scipy.sparse.linalg, types.neighbours(on)
    slope, residual = np.exp(-exposure) / on, 1 + np.expm1(-exposure) / on
    jacobian = linalg.LinearOperator(
        (len(on), len(on)), lambda z: z - slope * types.neighbours(on * z), dtype=float
    )
    return linalg.gcrotmk(jacobian, residual, rtol=1e-6, atol=1e-17, maxiter=50, m=15, k=10)[0]


def _is_supercritical(types: Types) -> bool:
    for steps in (1, 30):
        low, high = perron_bounds(types, steps)
        if low > 1 + CRITICAL_WIDTH or high <= 1 + CRITICAL_WIDTH:
            return low > 1 + CRITICAL_WIDTH
    return perron_root(types) > 1 + CRITICAL_WIDTH
