"""A quick, seeded look at a model's true distribution, to measure a method's error against."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..data.distribution import Distribution
from ..theory.structure import Has
from .chain_bias import chain_bias
from .graph_work import PASS_SOURCES, graph_work
from .request import Declared, Predict, Request
from .simulate import Simulation

_FEWEST_GRAPHS, _FEWEST_RUNS = 6, 256

# A model with more nodes of its own than this is judged from `PASS_SOURCES` of them.
_MANY_NODES = 1024

# What the chain's cells are taken to number, in its cost.
_USUAL_CELLS = 100


class Gap(NamedTuple):
    """The largest gap between a CDF and a reference, and the reference's error."""

    size: float
    error: float

    @classmethod
    def between(cls, result: Distribution, truth: Distribution, bias: float = 0.0) -> "Gap":
        """Of the entry where it is most surely large."""
        cuts = [len(d.lengths) for d in (result, truth) if d.truncated]
        lengths = np.arange(min(cuts, default=max(len(result.lengths), len(truth.lengths))))
        sizes = np.abs(result.cdf(lengths) - truth.cdf(lengths)).max(axis=0)
        sizes = np.ravel(sizes * (np.asarray(truth.sf(-1)) > 0))  # An entry may have met no pair.
        noise = np.ravel(np.hypot(_stderrs(truth), _stderrs(result)))
        entry = np.argmax(sizes - noise)
        return cls(float(sizes[entry]), float(noise[entry]) + bias)


def largest_stderr(result: Distribution) -> float:
    """Over all lengths and entries."""
    return float(np.max(_stderrs(result), initial=0))


def _stderrs(result: Distribution) -> Any:
    """Each entry's largest. One that rests on a single graph counts as a half."""
    return np.nan_to_num(result.stderr(result.lengths), nan=0.5).max(axis=0)


def pooled(nodes: Any, method: str, given: str | None) -> Request:
    """A request for a model's pooled distribution, at little cost."""
    if method == "chain":
        return Request(method, given, rng=0, runs=4 * _FEWEST_RUNS)
    if Has.SPACE in nodes.has:
        return Request(method, given, tol=0.01)
    if Has.DEGREE_TYPES in nodes.has:
        return Request(method, given, tol=0.003)
    if nodes.has[0] is Has.TYPES and nodes.n > _MANY_NODES:
        sources = np.random.default_rng(0).choice(nodes.n, PASS_SOURCES // 4, replace=False)
        return Request(method, given, sources=sources, tol=1e-4)
    return Request(method, given, tol=1e-4)


def references(
    model: Declared[Any], request: Request, predict: Predict, work: float, allowed_bias: float
) -> Iterator[tuple[Distribution, float]]:
    """Ever better estimates for a request, each with its bias, until the work is spent.

    Graphs are always right. The chain stands in where it is cheaper, and its bias is allowed.
    """
    nodes = model.structure
    request = Request(
        "simulate", request.given, request.by, request.sources, request.targets, rng=0
    )
    size = len(nodes.types) if Has.CELLS in nodes.has else _USUAL_CELLS
    per_graph, per_run = graph_work(model, request.given), 2e3 + 1e3 * size + 5 * size**2
    per_run *= 1 if request.by == "network" else len(request.sources)
    few_graphs = work < (1 if Has.CELLS in nodes.has else 4) * _FEWEST_GRAPHS * per_graph
    cheaper = Has.CELLS in nodes.has and 32 * per_run < per_graph
    if (cheaper or few_graphs) and (bias := chain_bias(nodes, request).size) <= allowed_bias:
        runs = _FEWEST_RUNS
        while runs == _FEWEST_RUNS or runs * per_run < work:
            yield predict(model, replace(request, method="chain", runs=runs)), bias
            runs *= 4
    elif (most := work / per_graph) >= _FEWEST_GRAPHS:
        with suppress(MemoryError, ValueError):  # Not every model that predicts can be sampled.
            simulation = Simulation(model, replace(request, sample=PASS_SOURCES))
            while more := int(min(max(2 * simulation.samples, 8), most - simulation.samples)):
                yield simulation.add(more), 0.0


def sampled_gap(model: Declared[Any], result: Distribution, work: float, seed: int) -> float:
    """How far a pooled result is from a few sampled graphs, beyond what their noise explains."""
    count = int(min(work / graph_work(model, result.given), 32))
    if count < 2 * _FEWEST_GRAPHS or result.given == "small":
        return 0.0
    request = Request("simulate", result.given, sample=PASS_SOURCES, rng=seed)
    gap = Gap.between(result, Simulation(model, request).add(count))
    return gap.size - 5 * gap.error
