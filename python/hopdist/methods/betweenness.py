"""Expected betweenness, by following each pair's path back from its target.

A node at length l from the source got there through one of type u with probability in proportion
to c[u] f[u] P[u, ·], where f is the frontier at length l − 1. One backward pass over the lengths
so shares out all pairs among all types, at the cost of the forward one.

With counts of walks as the frontier, both ends of a path grow at their mean rate. That misses the
slow stretches through sparse types, by half or more in an uneven model. With the recursion's PMF
as the frontier the target's end is right, and on the reversed model the source's. So the estimate
is those two, less the one from walks that they have in common.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from .._runtime.aliases import Floats, Ints, Numbers
from .._runtime.arrays import with_rows
from .._runtime.threads import blas_limit
from ..theory.degree_types import DegreeTypes
from ..theory.discrete import Discrete
from ..theory.fixed_degrees import FixedDegrees
from ..theory.percolation import Percolation
from ..theory.structure import Has
from ..theory.types import Query, Selection, Types
from ..theory.weights import CELL_WIDTH, Weights
from . import on_degrees
from .forms import PredictionTask
from .on_space import cells
from .request import FORMS, Declared, Request

if TYPE_CHECKING:
    from ..spaces.continuum import Continuum


def betweenness(model: Declared[Any], at: Any) -> Numbers:
    """See `Model.betweenness`."""
    ways: dict[Has, Callable[[Any, Any], Numbers]] = {
        Has.TYPES: _on_types,
        Has.WEIGHTS: _on_weights,
        Has.DEGREE_TYPES: _on_degrees,
        Has.SPACE: _on_space,
    }
    return model.structure.choose("betweenness", ways, "sample a graph")(model, at)


def _on_types(model: Declared[Discrete], at: Any) -> Numbers:
    return _at(model.structure, at)


def _on_space(model: Declared["Continuum"], at: Any) -> Numbers:
    nodes = model.structure
    return _at(cells(nodes.quadrature)[0], nodes.points if at is None else at)


def _on_weights(model: Declared[Weights], at: Any) -> Numbers:
    """Above 500 nodes it is interpolated between cells."""
    nodes = model.structure
    if nodes.n <= 500:
        return _at(nodes, at)
    values = _of_each_type(Percolation(nodes.in_cells(None, None).types))
    _, _, means, _ = nodes.bins(CELL_WIDTH)
    ratios = values / np.where(means > 0, means, 1)
    return nodes.values_at(at, nodes.factors * np.interp(nodes.factors, means, ratios))


def _on_degrees(model: Declared[FixedDegrees], at: Any) -> Numbers:
    """The mean over each block's nodes."""
    nodes = model.structure
    sizes = nodes.types.counts
    parts = np.array_split(np.arange(len(sizes)), min(1 + len(sizes) ** 2 // 100_000, len(sizes)))
    ways = [nodes, FixedDegrees(nodes.n, nodes.degree_types.turned(True))][: 1 + nodes.directed]
    total = np.sum([_from_blocks(way, sources) for way in ways for sources in parts], axis=0)
    return nodes.values_at(at, np.maximum(total, 0) / sizes / 2)


def _from_blocks(nodes: FixedDegrees, sources: Ints) -> Floats:
    """The paths from some blocks through each. Those off the giant components follow walks."""
    sizes, branching = nodes.types.counts, nodes.degree_types.branching.types
    results = [
        on_degrees.lengths_in(nodes, Request(method, given, "pair", sources))
        for method, given in (("analytic", None), ("analytic", "giant"), ("closed", "giant"))
    ]
    lengths = np.arange(max(len(result.lengths) for result in results))
    whole, giant, closed = (with_rows(r.arguments()["pmf"], len(lengths)) for r in results)
    pairs = sizes[sources, None] * (sizes - (sources[:, None] == np.arange(len(sizes))))
    on, reached = (np.asarray(nodes.percolation(inward=inward)) for inward in (False, True))
    on_giant = giant * pairs * on[sources, None]
    by_walks = whole * pairs - on_giant - closed * pairs * np.outer(on[sources], reached)
    if len(sizes) == 1:  # Each inner node of a path is in the one block.
        return (np.maximum(lengths - 1, 0) * (2 * on_giant + by_walks).ravel()).sum(keepdims=True)
    frontiers = _edge_frontiers(nodes.degree_types, giant)
    with blas_limit(branching.matrix.work * len(sources)):
        total = 2 * shares_through(branching, sources, on_giant, frontiers)
        return branching.counts * (total + shares_through(branching, sources, by_walks))


def _edge_frontiers(types: DegreeTypes, pmf: Floats) -> Floats:
    """From the nodes of each block at each length, those that an edge into the block leads to.

    Both follow from the chance that one edge has been reached, which a table eliminates.
    """
    hazards = np.append(0, np.geomspace(1e-9, 40, 400))[:, None]
    cdf, frontiers = pmf.cumsum(axis=0), np.zeros_like(pmf)
    for block in np.flatnonzero(types.branching.types.counts):
        own = slice(types.first[block], types.first[block + 1])
        counts, degrees, arriving = types.counts[own], types.degrees[own], types.arriving[own]
        nodes = -np.expm1(-hazards * arriving) @ counts / types.sizes[block]
        others = np.maximum(arriving - (not types.directed), 0)
        ends = -np.expm1(-hazards * others) @ (counts * degrees)
        reached = np.interp(cdf[..., block], nodes, ends / types.branching.types.counts[block])
        frontiers[1:, :, block] = np.diff(reached, axis=0).clip(0)
    return frontiers


def _at(nodes: Discrete, at: Any) -> Numbers:
    query = nodes.query(at, None)
    return nodes.shaped_like(at, _of_each_type(nodes.giants_of(query))[query.sources.indices])


def _of_each_type(forward: Percolation) -> Floats:
    types = forward.types
    backward = Percolation(types.reversed) if types.directed else forward
    out, into = forward.whole.on, backward.whole.on

    def one_end(percolation: Percolation) -> Floats:
        # Where there is no giant component to reach, each direction gives half of the estimate.
        on = percolation.whole.on
        return _over_sources(percolation, "approx_analytic", np.where(on > 0, on, 0.5), 1.0)

    total = one_end(forward) + one_end(backward) if types.directed else 2 * one_end(forward)
    total = np.maximum(total - _over_sources(forward, "approx_closed", out, into), 0.0)
    return total if types.directed else total / 2


def shares_through(
    types: Types, sources: Ints, pairs: Floats, frontiers: Sequence[Floats] | Floats | None = None
) -> Floats:
    """How many of ``pairs``, by length, source and target, pass through a node of each type.

    ``frontiers`` run over the same axes, and are the counts of walks by default.
    """
    if frontiers is None:
        frontiers = list(islice(_walks(types, sources), len(pairs)))
    counts, total = types.counts[:, None], np.zeros(len(types))
    through = np.zeros((len(types), len(sources)))
    for length in range(len(pairs) - 1, 1, -1):
        frontier = frontiers[length - 1].T
        arrivals = types.reversed.matrix.dot(counts * frontier)
        each = np.zeros_like(through)
        np.divide(pairs[length].T + counts * through, arrivals, out=each, where=arrivals > 1e-200)
        through = frontier * types.matrix.dot(each)
        total += through.sum(axis=1)
    return total


def _over_sources(
    percolation: Percolation, method: str, source_shares: Floats, target_shares: Floats | float
) -> Floats:
    types = percolation.types
    present, total = np.flatnonzero(types.counts * source_shares), np.zeros(len(types))
    everyone = Selection(np.arange(len(types)), types.counts, range(len(types)))
    step = max(200_000 // len(types), 8)
    for sources in (present[start : start + step] for start in range(0, len(present), step)):
        query = Query(types, Selection(sources, types.counts[sources], sources), everyone)
        task = PredictionTask(query, percolation, Request(method, by="pair", tol=1e-6))
        pmf = task.combine(task.describe(), [task.run(0, len(sources), None)]).arguments()["pmf"]
        others = types.counts - query.own_weights()[:, None] * (
            sources[:, None] == everyone.indices
        )
        pairs = pmf * (types.counts * source_shares)[sources, None] * (others * target_shares)
        with blas_limit(types.matrix.work * len(sources)):
            total += shares_through(types, sources, pairs, None if FORMS[method].closed else pmf)
    return total


def _walks(types: Types, sources: Ints) -> Iterator[Floats]:
    """From length 0, and rescaled at each so that they cannot overflow."""
    walks = types.matrix.rows(sources)
    yield np.zeros_like(walks)
    while True:
        yield walks
        walks = types.reversed.matrix.dot((types.counts * walks).T).T
        walks /= np.maximum(walks.max(axis=1, keepdims=True), 1e-300)
