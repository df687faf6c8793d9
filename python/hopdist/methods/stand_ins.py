"""Cheaper ways to draw the graphs of a model with positions."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from .._runtime.tasks import digest
from ..sampling.grid_bound import Grid
from ..sampling.kernels import stratified_group
from ..sampling.sampler import Sampler
from ..spaces.multivariate import Gaussian
from ..theory.structure import Has
from .graph_work import graph_work, kernel_work
from .request import Declared

# Below this much work a graph, fitting a bound does not repay.
_LITTLE_WORK = 5e5

# A bound is tested on so many edges, and on the pairs of so many graphs, over the tolerance.
_TEST_EDGES, _TEST_GRAPHS = 30, 0.2

# The most candidate edges in a group of graphs.
_GROUP_PAIRS = 2e7

# Graphs are stratified in groups of so many, where they are this cheap and the tolerance this fine.
_STRATA, _CHEAP_GRAPH, _FINE_TOL = 8, 3e6, 0.005


@dataclass(frozen=True, eq=False)
class _Bounded:
    """A model whose graphs are drawn under a grid's bound."""

    model: Declared[Any]
    grid: Grid

    @property
    def structure(self) -> Any:
        return self.model.structure

    @property
    def sampler(self) -> Sampler:
        grid, kernel = self.grid, self.structure.kernel
        sampler = Sampler(partial(grid.draw, kernel), kernel_pairs=grid.candidates)
        size = next(
            size for size in (32, 8, 1) if size == 1 or size * grid.candidates < _GROUP_PAIRS
        )
        if grid.hubs is None or size == 1:
            return sampler
        return sampler._replace(group_size=size, draw_group=partial(grid.draw_group, kernel, size))

    def fingerprint(self) -> str:
        return digest(self.model.fingerprint(), *self.grid.lines, self.grid.bounds)


@dataclass(frozen=True, eq=False)
class _Stratified:
    """A model whose graphs are drawn in groups, with evenly spread positions."""

    model: Declared[Any]

    @property
    def structure(self) -> Any:
        return self.model.structure

    @property
    def sampler(self) -> Sampler:
        own = self.model.sampler
        group = partial(stratified_group, own.draw, self.structure.kernel, _STRATA)
        return own._replace(group_size=_STRATA, draw_group=group)

    def fingerprint(self) -> str:
        return digest(self.model.fingerprint(), _STRATA)


def caveats(model: Declared[Any]) -> dict[str, float]:
    """For a result's ``info``: the most edges that a graph may lack on average, 99 times in 100."""
    return {"unseen_edges": 4.6 / model.grid.tested} if isinstance(model, _Bounded) else {}


def stand_ins(model: Declared[Any], tol: float) -> Iterator[Declared[Any]]:
    """Models with the same graphs, the cheapest first. Drawing may raise `BoundExceeded`."""
    nodes = model.structure
    if Has.SPACE not in nodes.has:
        return
    if not nodes.kernel.is_callers:
        quick = isinstance(nodes.space, Gaussian)  # Other spaces can have slow quantiles.
        if quick and tol <= _FINE_TOL and graph_work(model, None) < _CHEAP_GRAPH:
            yield _Stratified(model)
        return
    if nodes.kernel.factors(nodes.points) is not None or kernel_work(model) < _LITTLE_WORK:
        return
    for reach in 0, 1:
        if grid := Grid.fitted(nodes.kernel, reach, _TEST_EDGES / tol, _TEST_GRAPHS / tol):
            bounded = _Bounded(model, grid)
            if kernel_work(bounded) > kernel_work(model) / 2:
                return
            yield bounded
