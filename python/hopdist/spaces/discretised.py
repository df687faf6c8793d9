"""A continuous model on one quadrature rule."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._runtime.aliases import Array, Floats
from .._runtime.cached import cached_property
from .._runtime.limits import require_memory
from .._runtime.threads import blas_limit
from ..data.graph import Graph
from ..models.base import Model
from ..theory.matrices import Dense, LowRank, Matrix
from ..theory.percolation import Giant
from ..theory.types import Query, Selection, Types
from .base import Rule

if TYPE_CHECKING:
    from ..models.continuous import ContinuousModel


class Grid(Model):
    """The rule's points are its types. Any other point is reached through the kernel (Nyström).

    ``edges`` are the panels that the rule came from, if any. An ``exact`` rule is the whole space.
    """

    model: "ContinuousModel"
    rule: Rule
    edges: Floats | None
    exact: bool

    def __init__(
        self, model: "ContinuousModel", rule: Rule, edges: Floats | None = None, exact: bool = False
    ) -> None:
        self._set(model=model, rule=rule, edges=edges, exact=exact)
        self._set(n=model.n, directed=model.directed)

    def __len__(self) -> int:
        return len(self.rule.weights)

    def arguments(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in ("model", "rule", "edges", "exact")}

    @cached_property
    def _factors(self) -> Floats | None:
        return self.model._factors(self.rule.points)

    def _rows(self, points: Floats, inward: bool = False) -> Floats:
        """Edge probabilities from some points to the rule's, or with ``inward`` the other way."""
        kernel = self.model._reversed_probabilities if inward else self.model._probabilities
        if self.edges is None or self._factors is not None:
            return kernel(points, self.rule.points[None])
        return np.minimum(self.model._mesh.weighted_rows(kernel, points, self.edges), 1.0)

    def _build_types(self) -> Types:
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

    def _sample(self, rng: np.random.Generator) -> Graph:
        return self.model._sample(rng)

    def _chain_query(self, sources: Any, targets: Any) -> Query:
        return self._query(sources, targets)

    def _query(self, sources: Any, targets: Any) -> Query:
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
                points = self.model.space.checked_points(name, chosen)
                weights = np.ones(len(points))
            extra.append(points[:0] if chosen is None else points)
            selections.append(Selection(start + np.arange(len(points)), weights, points))
        return Query(self._with_points(np.concatenate(extra)), *selections)

    def _with_points(self, points: Floats) -> Types:
        """The types, and then some points as types without nodes."""
        base, size, total = self._types, len(self), len(self) + len(points)
        if total == size:
            return base
        matrix: Matrix
        factors = self.model._factors(np.concatenate([self.rule.points, points]))
        if factors is not None:
            matrix = LowRank(factors, factors)
        else:
            what = f"a prediction at {len(points):,} points"
            require_memory(32 * total**2, what, "ask for fewer sources and targets at a time")
            outward = self._rows(points)
            inward = self._rows(points, inward=True) if self.directed else outward
            between = self.model._probabilities(points, points[None])
            matrix = Dense(np.block([[base.probabilities(), inward.T], [outward, between]]))
        return Types(np.pad(base.counts, (0, len(points))), matrix, self.directed, "drawn", base)

    def _neighbours(self, at: Any, values: Array, inward: bool = False) -> Any:
        if at is None:
            return super()._neighbours(None, values, inward)
        points = self.model.space.checked_points("at", at)
        weighted = self.n * self.rule.weights * values
        with blas_limit(len(points) * len(self)):
            parts = np.array_split(points, 1 + len(points) * len(self) // 2_000_000)
            return self._shaped_like(
                at, np.concatenate([self._rows(p, inward) @ weighted for p in parts])
            )

    def _at(self, at: Any, values: Array) -> Any:
        """The values at the rule's nearest points."""
        if at is None:
            return values
        from scipy.spatial import KDTree

        points = self.model.space.checked_points("at", at)
        tree = KDTree(self.rule.points.reshape(len(self), -1))
        return self._shaped_like(at, values[tree.query(points.reshape(len(points), -1))[1]])

    def _shaped_like(self, at: Any, values: Array) -> Any:
        return self.model._shaped_like(at, values)

    def _upstream(self, target: Any, inward: bool) -> Giant:
        point = self.model.space.checked_points("target", target)
        if len(point) != 1:
            raise ValueError(f"target must be a single point, not {len(point)} of them")
        return self._giants(inward).upstream_of(self._rows(point, not inward)[0] > 0)
