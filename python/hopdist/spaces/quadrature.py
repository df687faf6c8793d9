"""A continuous model's rules, from coarse to fine, and the choice among them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import takewhile
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from .._runtime.aliases import Floats
from .._runtime.cached import cached_property
from .._runtime.warnings import AccuracyWarning, warn
from ..data.distribution import Distribution
from ..methods.request import Request
from .base import Rule
from .discretised import Grid
from .refinement import Goal, cdf_distance

if TYPE_CHECKING:
    from ..models.continuous import ContinuousModel

Value = TypeVar("Value")

_MOST_POINTS = 5000
_MOST_CELLS = 700

# Multiply-adds for one length, up to which refinement goes on past the acceptable error.
_CHEAP_WORK = 2e7


class Ladder:
    """Builds each rule on first use, and keeps it."""

    def __init__(self, model: "ContinuousModel") -> None:
        self.model = model
        self.grids: dict[int, Grid] = {}

    def levels(self) -> Iterator[Grid]:
        """Two rules that see the whole kernel, and the further ones up to the largest size."""
        sizes: list[int] = []
        for grid in self._all(self._first_level):
            if sizes and len(grid) < 1.1 * sizes[-1] and not grid.exact:
                continue  # Nearly the same rule would agree, right or wrong.
            if len(grid) > _MOST_POINTS and len(sizes) > 1:
                return
            yield grid
            sizes.append(len(grid))
            if 1.5 * len(grid) > _MOST_POINTS and len(sizes) > 1:
                return

    def _all(self, first: int) -> Iterator[Grid]:
        for level in range(first, 8):
            if level not in self.grids:
                self.grids[level] = self.model._build_grid(level)
            yield self.grids[level]
            if self.grids[level].exact:
                return

    @cached_property
    def _first_level(self) -> int:
        """Coarse rules can agree because both miss a narrow ridge. Random pairs show that up."""
        if not self.model._is_unknown:
            return 0
        points = self.model.space.sample(1 << 15, rng=0)
        values = self.model.n * self.model._probabilities(points, np.roll(points, 1, 0)[:, None])
        least = values.mean() * (1 - 1e-6) - 6 * values.std() / np.sqrt(len(values))
        for level, grid in enumerate(takewhile(lambda grid: len(grid) < 2500, self._all(0))):
            if grid.exact or grid.mean_degree >= least:
                return level
        warn(
            f"integration misses part of the kernel: random pairs give a mean degree of "
            f"{values.mean():.3g}, and the rules less; it is too narrow for them",
            AccuracyWarning,
        )
        return 0

    def refined(
        self,
        what: str,
        compute: Callable[[Grid], Value],
        distance: Callable[[Value, Value], float],
        goal: Goal | None = None,
        sources: int = 0,
    ) -> tuple[Value, float]:
        """A value on a rule that is fine enough, and its estimated error.

        ``sources`` is how many the value takes the recursion from, where that limits the rule.
        """
        (value, _), error = (goal or self._goal(None)).refine(
            what,
            self.levels(),
            lambda grid: (compute(grid), grid.exact),
            lambda coarse, fine: 0.0 if fine[1] else distance(coarse[0], fine[0]),
            lambda grid: _is_cheap(grid, sources),
        )
        return value, error

    @cached_property
    def fitted(self) -> tuple[Grid, float]:
        """The rule for percolation, and its error."""
        return self.refined("degrees and percolation", lambda grid: grid, self._distance, sources=3)

    @cached_property
    def coarse(self) -> tuple[Grid, float]:
        """The rule for methods whose cost rises steeply with its size, and its error in a CDF."""
        request, few = Request(max_length=2000, tol=1e-3), self.model._source_rule(0)
        few = Rule(*(part[:: 1 + len(few.weights) // 17] for part in few))
        grids = self.levels()
        grid, error = next(grids), 0.0
        result = _predict(grid, request, few, None)
        for finer in grids:
            previous, result = result, _predict(finer, request, few, None)
            error = cdf_distance(previous, result)
            if len(finer) > _MOST_CELLS:
                break
            grid, error = finer, 0.0 if finer.exact else error
            if error < 1e-4:
                break
        if error > 0.01:
            warn(
                f"the {len(grid)} cells that the chain and betweenness use are too coarse for this "
                f"kernel, with an estimated error of {error:.1e} in the CDF; use simulate()",
                AccuracyWarning,
            )
        return grid, error

    def predict(self, request: Request, sources: Any, targets: Any) -> Distribution:
        """A prediction, with the size and the estimated error of its rule in its ``info``."""
        if request.method == "chain":
            grid, error = self.coarse
            result = grid._predict(request, sources, targets)
            return result.replace(
                info=result.info | {"points": len(grid), "integration_error": error}
            )
        request = replace(request, tol=request.tol or self.model.tol)
        if sources is None and not next(self.levels()).exact:
            result, error = self._pooled(request, targets)
        else:
            count = len(self.model._or_points("sources", sources))
            result, error = self.refined(
                "the distribution",
                lambda grid: _predict(grid, request, sources, targets),
                cdf_distance,
                self._goal(request.tol),
                count if count > 16 else 0,
            )
        return result.replace(info=result.info | {"integration_error": error})

    def _pooled(self, request: Request, targets: Any) -> tuple[Distribution, float]:
        """Refine the rule with a few sources, and then the sources on that rule.

        A result varies more slowly with its source than the kernel does, so it needs fewer.
        """
        goal, few = self._goal(request.tol), self.model._source_rule(0)
        if self.model.space.dimension > 1:
            request = replace(request, tol=request.tol or 100 * goal.aim)
        tried: list[Grid] = []

        def on_rule(grid: Grid) -> Distribution:
            tried.append(grid)
            return _predict(grid, request, few, targets)

        _, error = self.refined("the distribution", on_rule, cdf_distance, goal, len(few.weights))
        # The error estimate is really that of the last rule but one.
        thrifty = error <= goal.accept and not tried[-1].exact and not _is_cheap(tried[-1], 256)
        grid = tried[-2 if thrifty else -1]
        result, source_error = goal.refine(
            "the pool of sources",
            takewhile(
                lambda rule: len(rule.weights) <= _MOST_POINTS,
                map(self.model._source_rule, range(1, 8)),
            ),
            lambda rule: _predict(grid, request, rule, targets),
            cdf_distance,
            lambda rule: _is_cheap(grid, len(rule.weights)),
        )
        return result, max(error, source_error)

    def _goal(self, tol: float | None) -> Goal:
        if tol := tol or self.model.tol:
            return Goal(tol, tol)
        return Goal(1e-6, {1: 1e-4, 2: 1e-3, 3: 1e-3}.get(self.model.space.dimension, 1e-2))

    def _distance(self, coarse: Grid, fine: Grid) -> float:
        probes = self.model.points[:: 1 + len(self.model.points) // 32]

        def summary(grid: Grid) -> tuple[Floats, Floats, Floats]:
            return (
                np.append(grid.degrees(probes), grid.mean_degree),
                np.array([grid._average(grid.degrees() ** 2) ** 0.5]),
                np.append(grid.percolation(probes), grid.giant_fraction()),
            )

        floors = fine.mean_degree or 1, fine.mean_degree or 1, 1
        gaps = zip(summary(coarse), summary(fine), floors, strict=True)
        return max(float((np.abs(a - b) / np.maximum(b, floor)).max()) for a, b, floor in gaps)


def _predict(grid: Grid, request: Request, sources: Any, targets: Any) -> Distribution:
    # On the large rules of several dimensions, the recursion need only be well within their error.
    loose = request.tol is not None and grid.model.space.dimension > 1
    inner = replace(request, tol=(request.tol or 0) / 10 if loose else None)
    return grid._predict(inner, sources, targets).replace(info={"points": len(grid)})


def _is_cheap(grid: Grid, sources: int) -> bool:
    work = len(grid) ** 2 if grid._factors is None else 50 * grid._factors.size
    return work * sources < _CHEAP_WORK
