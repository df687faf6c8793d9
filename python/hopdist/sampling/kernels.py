"""Sampling a continuous model: its positions, and then its edges by the cheapest way it allows."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.limits import require_memory
from .._runtime.wording import call
from ..data.graph import Graph
from ..data.rows import MAX_NODES
from ..spaces.kernel import Kernel
from . import thinning


def node_positions(kernel: Kernel, given: Any, rng: np.random.Generator) -> Floats:
    """The n positions that are ``given``, or else random ones."""
    n, space = kernel.n, kernel.space
    if given is not None:
        points = space.checked_points("positions", given)
        if len(points) != n:
            raise ValueError(f"positions must be n={n} points, not {len(points)}")
        return points
    checks.integer("n, to be sampled,", n, 1, MAX_NODES)
    remedy = f"use {call('geodesics')}, or a smaller n"
    require_memory(n * (32 + 32 * space.dimension), f"a sample of {n:,} nodes", remedy)
    return space.sample(n, rng)


def stratified_group(
    draw: Callable[..., Graph], kernel: Kernel, size: int, rng: np.random.Generator
) -> Iterator[Graph]:
    """Graphs that each have the model's law, and whose mean varies less than independent ones'.

    Across the group, each coordinate of each node falls once in each of ``size`` equal slices.
    """
    shape = size, kernel.n, kernel.space.dimension
    slices = rng.permuted(np.broadcast_to(np.arange(size)[:, None, None], shape), axis=0)
    for cube in (slices + rng.random(shape)) / size:
        yield draw(rng, cube_points(kernel, cube))


def cube_points(kernel: Kernel, cube: Floats) -> Floats:
    """The points at some places in the unit cube, kept off its faces."""
    return kernel.space.transform(cube.clip(2.0**-54, 1 - 2.0**-53))


def sample_edges(kernel: Kernel, points: Floats, rng: np.random.Generator) -> Graph:
    """From factors, else by thinning an envelope, else pair by pair."""
    if (factors := kernel.factors(points)) is not None:
        if factors.shape[1] == 1:
            return thinning.sample_rank_one(factors[:, 0], rng, positions=points)
        return thinning.sample_dot_product(factors, rng, positions=points)
    if (weights := kernel.envelope(points)) is not None:
        return thinning.sample_rank_one(
            weights,
            rng,
            directed=kernel.directed,
            keep=lambda i, j: kernel.probabilities(points[i], points[j, None])[:, 0],
            positions=points,
        )
    return thinning.sample_pairwise(
        kernel.n,
        lambda start, stop: kernel.probabilities(points[start:stop], points[None]),
        rng,
        directed=kernel.directed,
        positions=points,
    )
