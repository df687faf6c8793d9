"""Models with a continuous node space: a formula where there is one, and else an integral."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Array, Floats, Ints, Numbers
from .._runtime.cached import cached_property
from ..theory.percolation import Percolation
from ..theory.spectrum import Spectrum
from ..theory.structure import Has, Structure
from ..theory.types import Types
from .discretised import Discretised
from .kernel import Formulas, Kernel
from .moments import Moments, only_moments
from .quadrature import Quadrature
from .refinement import relative_distance, scaled_distance


class Continuum(Structure):
    """Its `types` are the points of the `fitted` rule. Where ``at`` is None, `points` stand in."""

    def __init__(self, kernel: Kernel, formulas: Formulas, tol: float | None) -> None:
        self.n, self.directed, self.space = kernel.n, kernel.directed, kernel.space
        self.kernel, self.formulas, self.quadrature = kernel, formulas, Quadrature(kernel, tol)
        self.has = (Has.SPACE,)
        if isinstance(self.space, Moments):
            self.has, self.advice = (Has.MOMENTS,), only_moments()

    @cached_property
    def points(self) -> Floats:
        return checks.frozen(self.space.typical_points())

    @property
    def fitted(self) -> Discretised:
        """The model on a rule that is fine enough for degrees and percolation."""
        return self.quadrature.fitted[0]

    @cached_property
    def types(self) -> Types:
        return self.fitted.types

    @cached_property
    def giants(self) -> Percolation:
        return self.fitted.giants

    @property
    def mean_degree(self) -> float:
        if not self.kernel.capped and (known := self.formulas.mean_degree()) is not None:
            return known
        means, _ = self.quadrature.refined(
            "degrees", lambda nodes: np.array([nodes.mean_degree]), relative_distance, sources=3
        )
        return float(means[0])

    @property
    def leading_eigenvalue(self) -> float:
        return float(abs(self.spectrum(1).values[0]))

    def degrees(self, at: Any = None, inward: bool = False, given: str | None = None) -> Numbers:
        def at_points(points: Floats) -> Numbers:
            if given is not None:
                return self.fitted.degrees(points, inward, given)
            if not self._may_cap(points) and (known := self.formulas.degrees(points)) is not None:
                return known
            compute = partial(Discretised.neighbours, at=points, values=np.ones(1), inward=inward)
            return self.quadrature.refined("degrees", compute, scaled_distance)[0]

        return self._on_points(at_points, at)

    def degree_distribution(self, degrees: Ints, inward: bool) -> Numbers:
        return self.fitted.degree_distribution(degrees, inward)

    def percolation(
        self, at: Any = None, target: Any = None, inward: bool = False, by_recursion: bool = False
    ) -> Numbers:
        solve = self.fitted.percolation
        return self._on_points(lambda x: solve(x, target, inward, by_recursion), at)

    def giant_fraction(self) -> float:
        return self.fitted.giant_fraction()

    def spectrum(self, count: int) -> Spectrum:
        if self.kernel.capped or (known := self.formulas.eigenpairs(count)) is None:
            found, _ = self.quadrature.refined(
                "the spectrum",
                lambda nodes: nodes.spectrum(count),
                lambda a, b: relative_distance(np.abs(a.values), np.abs(b.values)),
            )
            known = found.values, found.functions
        return self._spectrum(known[0], partial(self._on_points, known[1]))

    def expected(self, function: Callable[[Any], Array]) -> Floats:
        if isinstance(self.space, Moments):  # Only eigenfunctions come here, and they are linear.
            return function(self.space.mean[None])[0]
        points, weights = self.fitted.rule
        return np.average(function(points), axis=0, weights=weights)

    def shaped_like(self, at: Any, values: Array) -> Any:
        return values[0] if self.space.is_point(at) else values

    def chosen_points(self, name: str, chosen: Any) -> Floats:
        """A caller's points, one a row."""
        return self.points if chosen is None else self.space.checked_points(name, chosen)

    def walks(self, x: Floats, y: Floats) -> Iterator[Floats] | None:
        """`Formulas.walks`, if it holds between these points."""
        return None if self._may_cap(x) or self._may_cap(y) else self.formulas.walks(x, y)

    def _may_cap(self, points: Floats) -> bool:
        return bool(self.kernel.capped or self.kernel.may_cap(points))

    def _on_points(self, function: Callable[[Floats], Any], at: Any) -> Any:
        return self.shaped_like(at, function(self.chosen_points("at", at)))
