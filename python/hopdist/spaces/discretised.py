"""A continuous model on one quadrature rule."""

from typing import Any

import numpy as np

from .._runtime.aliases import Array, Floats
from .._runtime.cached import cached_property
from .._runtime.limits import require_memory
from .._runtime.threads import blas_limit
from ..theory.discrete import Discrete
from ..theory.matrices import Dense, LowRank, Matrix
from ..theory.percolation import Giant
from ..theory.types import Query, Selection, Types
from .base import Rule
from .kernel import Kernel

# Multiply-adds for one length, up to which refinement goes on past the acceptable error.
_CHEAP_WORK = 2e7
_LARGE_ENTRY, _LOGARITHM_WORK = 1 / 32, 20


class Discretised(Discrete):
    """The rule's points are its types. Any other point is reached through the kernel (Nyström).

    ``edges`` are the panels that the rule came from, if any. An ``exact`` rule is the whole space.
    """

    def __init__(
        self, kernel: Kernel, rule: Rule, edges: Floats | None = None, exact: bool = False
    ) -> None:
        self.kernel, self.rule, self.edges, self.exact = kernel, rule, edges, exact
        self.n, self.directed = kernel.n, kernel.directed

    def __len__(self) -> int:
        return len(self.rule.weights)

    def is_cheap(self, sources: float) -> bool:
        """Whether the recursion from so many sources takes little time on this rule."""
        if self._factors is None and len(self) ** 2 * sources >= _CHEAP_WORK:
            return False  # Known without evaluating the kernel.
        return not sources or self.work * sources < _CHEAP_WORK

    @cached_property
    def work(self) -> float:
        """Multiply-adds for one length from one source. A large entry needs a logarithm."""
        matrix = self.types.matrix
        if isinstance(matrix, LowRank):
            large = len(self) ** 2 - matrix.light_rows(_LARGE_ENTRY).sum()
            return float(50 * matrix.left.size + _LOGARITHM_WORK * large)
        values = self.types.probabilities()
        large = np.count_nonzero(values > _LARGE_ENTRY)
        entries = min(values.size, 5 * int(np.count_nonzero(values)))
        return float(entries + _LOGARITHM_WORK * large)

    @cached_property
    def _factors(self) -> Floats | None:
        return self.kernel.factors(self.rule.points)

    def _rows(self, points: Floats, inward: bool = False) -> Floats:
        """Edge probabilities from some points to the rule's, or with ``inward`` the other way."""
        kernel = self.kernel.reversed_probabilities if inward else self.kernel.probabilities
        if self.edges is None or self._factors is not None:
            return kernel(points, self.rule.points[None])
        return np.minimum(self.kernel.mesh.weighted_rows(kernel, points, self.edges), 1.0)

    @cached_property
    def types(self) -> Types:
        matrix: Matrix
        if self._factors is not None:
            matrix = LowRank(self._factors, self._factors)
        else:
            require_memory(32 * len(self) ** 2, f"a rule of {len(self):,} points", "raise tol")
            values = self._rows(self.rule.points)
            if self.edges is not None or not self.directed:
                reverse = self._rows(self.rule.points, True) if self.directed else values
                values = (values + reverse.T) / 2
            matrix = Dense(values)
        return Types(self.n * self.rule.weights, matrix, self.directed, "drawn")

    def query(self, sources: Any, targets: Any) -> Query:
        """Besides points, ``sources`` may be a `Rule` to pool over."""
        extra: list[Floats] = []
        selections = []
        for name, chosen in ("sources", sources), ("targets", targets):
            start = len(self) + sum(map(len, extra))
            if chosen is None:
                start, (points, weights) = 0, self.rule
            elif isinstance(chosen, Rule):
                points, weights = chosen
            else:
                points = self.kernel.space.checked_points(name, chosen)
                weights = np.ones(len(points))
            extra.append(points[:0] if chosen is None else points)
            selections.append(Selection(start + np.arange(len(points)), weights, points))
        return Query(self._with_points(np.concatenate(extra)), *selections)

    def _with_points(self, points: Floats) -> Types:
        """The types, and then some points as types without nodes."""
        base, size, total = self.types, len(self), len(self) + len(points)
        if total == size:
            return base
        matrix: Matrix
        factors = self.kernel.factors(np.concatenate([self.rule.points, points]))
        if factors is not None:
            matrix = LowRank(factors, factors)
        else:
            what = f"a prediction at {len(points):,} points"
            require_memory(32 * total**2, what, "ask for fewer sources and targets at a time")
            outward = self._rows(points)
            inward = self._rows(points, inward=True) if self.directed else outward
            between = self.kernel.probabilities(points, points[None])
            matrix = Dense(np.block([[base.probabilities(), inward.T], [outward, between]]))
        return Types(np.pad(base.counts, (0, len(points))), matrix, self.directed, "drawn")

    def neighbours(self, at: Any, values: Array, inward: bool = False) -> Any:
        if at is None:
            return super().neighbours(None, values, inward)
        points = self.kernel.space.checked_points("at", at)
        weighted = self.n * self.rule.weights * values
        with blas_limit(len(points) * len(self)):
            parts = np.array_split(points, 1 + len(points) * len(self) // 2_000_000)
            return self.shaped_like(
                at, np.concatenate([self._rows(p, inward) @ weighted for p in parts])
            )

    def values_at(self, at: Any, values: Array) -> Any:
        """The values at the rule's nearest points."""
        if at is None:
            return values
        from scipy.spatial import KDTree

        points = self.kernel.space.checked_points("at", at)
        tree = KDTree(self.rule.points.reshape(len(self), -1))
        return self.shaped_like(at, values[tree.query(points.reshape(len(points), -1))[1]])

    def shaped_like(self, at: Any, values: Array) -> Any:
        return values[0] if self.kernel.space.is_point(at) else values

    def _upstream(self, target: Any, inward: bool) -> Giant:
        point = self.kernel.space.checked_points("target", target)
        if len(point) != 1:
            raise ValueError(f"target must be a single point, not {len(point)} of them")
        return self._giants(inward).upstream_of(self._rows(point, not inward)[0] > 0)
