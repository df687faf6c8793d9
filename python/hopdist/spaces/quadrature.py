"""A continuous model's rules, from coarse to fine, and the choice among them."""

from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import TypeVar

import numpy as np

from .._runtime.aliases import Floats
from .._runtime.cached import cached_property
from .._runtime.warnings import AccuracyWarning, muted, pay, warn
from .base import Rule
from .cloud import PointCloud
from .discretised import Discretised
from .kernel import Kernel
from .refinement import MOST_POINTS, MOST_WORK, Goal, as_usual, lengths_of
from .survey import Survey

Value = TypeVar("Value")


class Quadrature:
    """Builds each rule on first use, and keeps it."""

    def __init__(self, kernel: Kernel, tol: float | None) -> None:
        self.kernel, self.tol = kernel, tol
        self.cells: tuple[Discretised, float] | None = None  # Chosen by `methods.on_space.cells`.
        self._built: dict[int, Discretised] = {}

    def source_rule(self, level: int) -> Rule:
        """Ever finer rules for a pool over all the sources."""
        kernel = self.kernel
        if kernel.is_line:
            return kernel.mesh.rule(kernel.mesh.edges(level))
        return kernel.source_rule(level) if kernel.source_rule else kernel.space.rule(16 << level)

    def _build(self, level: int) -> Discretised:
        kernel, space, size = self.kernel, self.kernel.space, 64 << level
        if kernel.is_line:
            edges = kernel.mesh.edges(level)
            return Discretised(kernel, kernel.mesh.rule(edges), edges)
        if isinstance(space, PointCloud):
            whole = int(np.count_nonzero(space.weights))
            if whole <= max(size, 512):
                return Discretised(kernel, space.rule(whole), exact=True)
        return Discretised(kernel, kernel.rule(level) if kernel.rule else space.rule(size))

    def levels(self) -> Iterator[Discretised]:
        """Two rules that see the whole kernel, and the further ones up to the largest size."""
        sizes: list[int] = []
        for nodes in self._all(self._first_level):
            if sizes and len(nodes) < 1.1 * sizes[-1] and not nodes.exact:
                continue  # Nearly the same rule would agree, right or wrong.
            if len(nodes) > MOST_POINTS and len(sizes) > 1:
                return
            yield nodes
            sizes.append(len(nodes))
            if 1.5 * len(nodes) > MOST_POINTS and len(sizes) > 1:
                return

    def _all(self, first: int) -> Iterator[Discretised]:
        for level in range(first, 8):
            if level not in self._built:
                self._built[level] = self._build(level)
            yield self._built[level]
            if self._built[level].exact:
                return

    @cached_property
    def survey(self) -> Survey | None:
        """None for a family's own kernel, which its rules were made for."""
        return Survey.of(self.kernel) if self.kernel.is_callers else None

    def misses_edges(self, nodes: Discretised) -> bool:
        """Whether random pairs show edges that a rule lacks."""
        if self.survey is None or nodes.exact:
            return False
        if self.survey.exceeds(nodes.mean_degree / self.kernel.n):
            return True
        # On a line the rule's entries are averages, and may rightly be far below the peak.
        peak = np.inf if self.kernel.is_line else nodes.types.matrix.largest()
        return self.survey.share_above(2 * peak) > 0.05

    @cached_property
    def _first_level(self) -> int:
        """Coarse rules can agree because both miss a narrow ridge. Random pairs show that up."""
        if self.survey is None:
            return 0
        for level, nodes in enumerate(takewhile(lambda nodes: len(nodes) < 2500, self._all(0))):
            if not self.misses_edges(nodes):
                return level
        degree = self.kernel.n * self.survey.mean
        warn(
            f"integration misses part of the kernel: random pairs give a mean degree of "
            f"{degree:.3g}, and the rules less; it is too narrow for them",
            AccuracyWarning,
        )
        return 0

    def refined(
        self,
        what: str,
        compute: Callable[[Discretised], Value],
        distance: Callable[[Value, Value], float],
        goal: Goal | None = None,
        sources: int = 0,
    ) -> tuple[Value, float]:
        """A value on a rule that is fine enough, and its estimated error.

        ``sources`` is how many the value takes the recursion from, where that limits the rule.
        """
        (value, _), error = (goal or self.goal(None)).refine(
            what,
            self.levels(),
            lambda nodes: (compute(nodes), nodes.exact),
            lambda coarse, fine: 0.0 if fine[1] else distance(coarse[0], fine[0]),
            lambda nodes, last: nodes.is_cheap(as_usual(sources, last[0])),
            lambda nodes, last: nodes.work * sources * lengths_of(last[0]) if sources else 0,
        )
        return value, error

    @property
    def fitted(self) -> tuple[Discretised, float]:
        """The rule for percolation, and its error."""
        found, owed = self._fitted
        pay(owed)
        return found

    @cached_property
    def _fitted(self) -> tuple[tuple[Discretised, float], list[str]]:
        with muted() as owed:
            what = "degrees and percolation"
            return self.refined(what, lambda nodes: nodes, self._distance, sources=3), owed

    def goal(self, tol: float | None) -> Goal:
        """The errors to aim at and to accept."""
        if tol := tol or self.tol:
            return Goal(tol, tol, 100 * MOST_WORK)
        return Goal(1e-6, {1: 1e-4, 2: 1e-3, 3: 1e-3}.get(self.kernel.space.dimension, 1e-2))

    def _distance(self, coarse: Discretised, fine: Discretised) -> float:
        probes = self.kernel.space.typical_points()
        probes = probes[:: 1 + len(probes) // 32]

        def summary(nodes: Discretised) -> tuple[Floats, Floats, Floats]:
            return (
                np.append(nodes.degrees(probes), nodes.mean_degree),
                np.array([nodes.average(nodes.degrees() ** 2) ** 0.5]),
                np.append(nodes.percolation(probes), nodes.giant_fraction()),
            )

        floors = fine.mean_degree or 1, fine.mean_degree or 1, 1
        gaps = zip(summary(coarse), summary(fine), floors, strict=True)
        return max(float((np.abs(a - b) / np.maximum(b, floor)).max()) for a, b, floor in gaps)
