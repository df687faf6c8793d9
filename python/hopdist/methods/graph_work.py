"""What sampled graphs cost. Work is counted, never timed; a unit is roughly a nanosecond."""

from typing import Any

import numpy as np

from ..data.graph import MAX_NODES
from ..theory.structure import Has
from .request import Declared

# One pass of a search takes this many sources, and fewer cost hardly less.
PASS_SOURCES = 512

# Up to this many are searched one at a time, which costs less than a pass.
FEW_SOURCES = 8


def graph_work(model: Declared[Any], given: str | None, sources: int = PASS_SOURCES) -> float:
    """Drawing one graph, and searching it from so many sources. Infinite if it cannot be drawn."""
    nodes = model.structure
    if nodes.n > MAX_NODES or Has.MOMENTS in nodes.has:
        return np.inf
    on_space = Has.SPACE in nodes.has
    degree = _rough_degree(nodes) if on_space else nodes.mean_degree
    size = nodes.n * (10 + degree) * (1 + min(nodes.n / 1e5, 1.5))
    passes = -(-min(sources, nodes.n) // PASS_SOURCES)
    if given and nodes.directed and not on_space:
        passes *= len(nodes.giants.by_target)
    work = size * (15 + (sources if sources <= FEW_SOURCES else 20 * passes))
    if on_space:
        return float(work + 3e5 + 40 * size + kernel_work(model))
    if model.sampler.native_loop:
        return float(work + 2e3 + 2 * nodes.types.matrix.work)
    return float(work + 2e5 + 15 * size)


def swap_work(nodes: Any) -> float:
    """What hubs and small blocks add to a graph with fixed degrees: swaps to make it simple."""
    if Has.DEGREE_TYPES not in nodes.has:
        return 0.0
    types = nodes.degree_types
    ends = np.bincount(types.blocks, types.counts * types.arriving)
    onward = np.bincount(types.blocks, types.counts * types.arriving * types.onward)
    faults = np.square(onward / np.maximum(ends, 1)).sum() / 4
    return 60 * float(min(500 * faults, 15 * ends.sum()))


def _rough_degree(nodes: Any) -> float:
    """From random pairs, since an integral may take long."""
    points = nodes.space.sample(2048, rng=0)
    return float(
        nodes.n * nodes.kernel.probabilities(points, np.roll(points, 1, 0)[:, None]).mean()
    )


def kernel_work(model: Declared[Any]) -> float:
    """The pairs at which a sampler evaluates the kernel, where it has no shorter way."""
    nodes = model.structure
    if model.sampler.kernel_pairs is not None:
        return 60 * model.sampler.kernel_pairs
    kernel, points = nodes.kernel, nodes.points
    if (weights := kernel.envelope(points)) is not None:
        return 50 * nodes.n**2 * min(float(weights.mean()) ** 2, 1.0)
    return 20.0 * nodes.n**2 if kernel.is_callers and kernel.factors(points) is None else 0.0
