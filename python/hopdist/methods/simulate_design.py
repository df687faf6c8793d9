"""How each kind of model sorts the nodes of a sample into types, for the pairs of a request."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from .. import _core
from .._runtime.aliases import Floats, Ints
from .._runtime.warnings import muted
from .._runtime.wording import option
from ..data.graph import Graph
from ..data.selection import json_name
from ..empirical.counts import sum_counts
from ..sampling.probes import Probes, planted
from ..theory.discrete import Discrete
from ..theory.fixed_degrees import FixedDegrees
from ..theory.structure import Has, Structure
from .request import Declared, Request
from .simulate_plan import Plan, Population, plan_pairs

if TYPE_CHECKING:
    from ..spaces.continuum import Continuum

# The probes to plant along one axis, unless a sample or the number of points says otherwise.
_PROBES = 512

# The pairs of one graph by length, and in all; and a way to count them, given the nodes' types.
Tables = tuple[Ints, Ints]
Search = Callable[[Graph, Ints, Plan], Tables]


@dataclass(frozen=True, eq=False)
class Design:
    """A `Plan`, and the axes of the result. Every node is of one type."""

    plan: Plan
    # For each axis that the result keeps: its names, and its places in the table of counts.
    # Either is None where it is just 0, 1, 2, ...
    names: tuple[Any, Any] = (None, None)
    places: tuple[Any, Any] = (None, None)
    same_nodes: Any = None  # If each cell is one pair of nodes: the rows and columns of loops.

    def count(
        self, model: Declared[Any], graph: Graph, rng: np.random.Generator, search: Search
    ) -> Tables:
        """The counts of one sample, whose random stream goes on in ``rng``."""
        return search(graph, self._types(model, graph), self.plan)

    def _types(self, model: Declared[Any], graph: Graph) -> Ints:
        return np.zeros(graph.n, dtype=np.int64)


class _Listed(Design):
    """The types are the model's blocks or nodes."""

    def _types(self, model: Declared[Any], graph: Graph) -> Ints:
        assert model.sampler.node_types is not None
        return model.sampler.node_types(graph)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Probed(Design):
    """Type 0 is the nodes, save those well inside one of several parts.

    Then come the points, and last a type that never counts.
    """

    given: str | None
    sources: Probes
    targets: Probes
    landmarks: tuple[Floats, Ints] | None  # Some points, and the type of each.

    def count(
        self, model: Declared[Any], graph: Graph, rng: np.random.Generator, search: Search
    ) -> Tables:
        types, plan, idle = self._types(model, graph), self.plan, len(self.plan.row_of) - 1
        if not (self.sources or self.targets):
            return search(graph, types, plan)
        graph, onward = planted(graph, model.structure.kernel, self.sources, self.targets, rng)
        copies = [probes.copies for probes in (self.sources, self.targets) for _ in probes.points]
        probes = np.repeat(np.arange(idle - len(copies), idle), copies)
        types = np.append(types[: graph.n - len(probes)], probes)
        counts, pairs = search(graph, types, plan)
        if not (self.targets and self.given):
            return counts, pairs
        # A source is also on a giant component if it reaches a target that leads on to one.
        on = _core.sampling.on_giant(
            graph.indptr, graph.indices, True, types=types, plan=plan.native(1)
        )
        dead_ends = np.arange(graph.n) >= graph.n - len(self.targets)
        dead_ends[onward[on[onward[:, 1]], 0]] = False
        moved, _ = search(graph, np.where(dead_ends, idle, types), plan.off_giant())
        moved = moved if self.given == "giant" else -moved
        return sum_counts([counts, moved]), pairs + moved.sum(axis=0)

    def _types(self, model: Declared[Any], graph: Graph) -> Ints:
        if self.landmarks is None:
            return super()._types(model, graph)
        points, kinds = self.landmarks
        count = min(2 * points.shape[1] + 2, np.bincount(kinds)[1:].min())
        positions = np.reshape(np.asarray(graph.positions), (graph.n, -1))
        near = kinds[scipy.spatial.KDTree(points).query(positions, range(1, count + 1))[1]]
        return near[:, 0] * (near == near[:, :1]).all(axis=1)


def design(model: Declared[Any], request: Request) -> Design:
    """The way to count the pairs that a request asks for."""
    nodes, sampler = model.structure, model.sampler
    if Has.SPACE in nodes.has:
        with muted():  # Integrals only tell where a giant component is, so their error is moot.
            return _on_space(nodes, request)
    several_parts = isinstance(nodes, FixedDegrees) and len(nodes.degree_types.supercritical) > 1
    if request.whole and not (sampler.native_loop or several_parts):
        return _as_one_type(nodes, request)
    if not (sampler.native_loop or sampler.node_types):
        what = "a choice of pairs" if request.by == "network" else option("by", request.by)
        instead = f"use {option('by', 'network')} for all pairs, or simulate to_sbm()"
        raise nodes.refusal(what, "blocks or nodes that every sample has", instead)
    return _on_types(nodes, request)


def _as_one_type(nodes: Structure, request: Request) -> Design:
    one = np.ones(1, dtype=np.int64)
    on = np.array([nodes.giant_fraction() if request.given else 0.0])
    population = Population.alike(nodes.n * np.ones(1), True, [one - 1] if on else [], on)
    return Design(plan_pairs(population, request.given, "network", one, one, request.sample))


def _on_types(nodes: Discrete, request: Request) -> Design:
    types, query = nodes.types, nodes.query(request.sources, request.targets)
    if request.given is None:
        drawn = types.membership == "drawn"
        population = Population.alike(types.counts, drawn, [], np.zeros(len(types)))
    elif isinstance(nodes, FixedDegrees):
        on, parts = np.asarray(nodes.percolation()), nodes.degree_types.supercritical
        parts = [np.flatnonzero(on)] if len(parts) == 1 else parts
        population = Population.alike(types.counts, False, parts, on)
    else:
        population = Population.of(nodes.giants)
    times, names, places = [], [], []
    for name, end in ("sources", query.sources), ("targets", query.targets):
        if not len(end):
            raise ValueError(f"{name} is empty, so there is no pair to simulate")
        everything = getattr(request, name) is None
        times.append(np.bincount(end.indices, minlength=len(types)))
        names.append(None if everything and nodes.names is None else [*map(json_name, end.names)])
        places.append(
            None if everything else np.unique(end.indices, return_inverse=True)[1].tolist()
        )
    plan = plan_pairs(population, request.given, request.by, times[0], times[1], request.sample)
    same = None
    if request.by == "pair" and types.membership == "nodes":
        both = np.flatnonzero(times[0] * times[1])
        same = [plan.row_of[both].tolist(), plan.column_of[both].tolist()]
    return _Listed(plan, (names[0], names[1]), (places[0], places[1]), same)


def _on_space(nodes: Continuum, request: Request) -> Design:
    sources = _probes(nodes, "sources", request.sources, request.by != "network", request.sample)
    targets = _probes(nodes, "targets", request.targets, request.by == "pair", None)
    has_giant = request.given is not None and _has_giant(nodes)
    parts, landmarks = [np.zeros(1, dtype=np.int64)] * has_giant, None
    # A rule that is too coarse for a narrow kernel falls into parts that the model does not have.
    resolved = has_giant and nodes.quadrature.fitted[1] < 0.2
    resolved = resolved and not nodes.quadrature.misses_edges(nodes.fitted)
    if resolved and len(found := nodes.giants.supercritical) > 1:
        kinds = np.zeros(len(nodes.types), dtype=np.int64)
        for kind, members in enumerate(found, 1):
            kinds[members] = kind
        parts = list(np.arange(1, len(found) + 1)[:, None])
        landmarks = nodes.fitted.rule.points.reshape(len(kinds), -1), kinds
    sizes = [1 + len(parts) * (landmarks is not None), len(sources.points), len(targets.points), 1]
    role = np.repeat(np.arange(4), sizes)
    counts = np.repeat([nodes.n / sizes[0], sources.copies, targets.copies, 0], sizes)
    on = np.full(len(role), 0.5 * has_giant)  # Without a mixture, only zeros matter.
    if sources and has_giant:
        on[role == 1] = nodes.percolation(sources.points) if resolved else 0.5
    plan = plan_pairs(
        Population.alike(counts, True, parts, on),
        request.given,
        request.by,
        1 * (role == (1 if sources else 0)),
        1 * (role == (2 if targets else 0)),
        None if sources else request.sample,
    )
    names = sources.points.tolist(), targets.points.tolist()
    given = request.given if has_giant else None
    return _Probed(plan, names, given=given, sources=sources, targets=targets, landmarks=landmarks)


def _has_giant(nodes: Continuum) -> bool:
    """Where the rule misses edges, a mean degree above 1 is the sign of one."""
    if nodes.giant_fraction() > 0:
        return True
    survey = nodes.quadrature.survey
    if survey is None or not nodes.quadrature.misses_edges(nodes.fitted):
        return False
    return nodes.n * survey.mean > 1


def _probes(nodes: Continuum, name: str, chosen: Any, kept: bool, count: int | None) -> Probes:
    """About ``count`` probes; or none, where the axis pools the sample's own nodes."""
    if chosen is None and not kept:
        return Probes(np.zeros((0, *nodes.space.shape)), 1)
    if not len(points := nodes.chosen_points(name, chosen)):
        raise ValueError(f"{name} is empty, so there is no pair to simulate")
    return Probes(points, max(min(count or _PROBES, nodes.n) // len(points), 1))
