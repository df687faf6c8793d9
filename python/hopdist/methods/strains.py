"""Cheap signs that a model strains the recursion. They say where to measure, and what to blame."""

from typing import Any, NamedTuple

import numpy as np

from .._runtime.aliases import Floats
from .._runtime.threads import blas_limit
from ..theory.edge_counts import densities
from ..theory.fixed_degrees import FixedDegrees
from ..theory.matrices import LowRank, Sparse
from ..theory.structure import Has
from ..theory.types import Types

# Up to this many types, eigenvalues cost less than iterating.
_FEW_TYPES = 48

# A model with more than this share of its nodes on a giant component is clear of its threshold.
_CLEAR = 0.6


class Signs(NamedTuple):
    """Each is 1 where the default's error may begin to be gross. They may be arrays over models."""

    bottleneck: Any  # How long a walk stays in one part of the giant component.
    cycles: Any  # How likely an edge's two nodes were to be joined.
    growth: Any  # How much the early growth around a source varies.
    threshold: Any  # How large the small components are beside the giant one, if there is one.

    def causes(self, least: float = 1.0) -> list[str]:
        """A clause for each sign that reaches a level."""
        return [cause for sign, cause in zip(self, _CAUSES, strict=True) if sign >= least]


_CAUSES = (
    "paths must cross bottlenecks between parts of the model",
    "short cycles are common, or the model leaves its edges little choice",
    "hubs, low degrees or a sparse periphery make the growth around a source uneven",
    "the model is so near its threshold that no component stands out",
)


def signs(nodes: Any) -> Signs:
    """For a model's structure."""
    if isinstance(nodes, FixedDegrees):
        return _of_degrees(nodes)
    kernel = nodes.kernel if Has.SPACE in nodes.has else None
    nodes = _coarsest(nodes)
    types, on = nodes.types, nodes.giants.whole.on
    if len(types) <= _FEW_TYPES and not kernel:
        return of_blocks(types.probabilities(), types.counts, on)
    with blas_limit(types.matrix.work):
        reach, cycles = np.average(on, weights=types.counts), _density(types)
        if kernel:  # Cells average a narrow kernel out; its own values do not.
            points, weights = (part[:: 1 + len(types) // 256] for part in nodes.rule)
            cycles = max(
                cycles, _dense_density(kernel.probabilities(points, points[None]), weights)
            )
        growth = _growth(types.neighbours, types.counts, on)
        rate = _iterated_rate(types) if reach < _CLEAR else np.inf
        return _scaled(_iterated_gap(types, on), cycles, growth, reach, rate, nodes.n)


def giant_share(nodes: Any) -> float:
    """Roughly, the share of the nodes on a giant component."""
    return float(_coarsest(nodes).giant_fraction())


def of_each_block(nodes: Any) -> Signs:
    """For the worst of several blocks, which may weigh too little to show in the pool's signs."""
    apart = len(nodes.giants.parts) > 1
    if len(nodes.types) > _FEW_TYPES or Has.CELLS not in nodes.has:
        return Signs(float(apart and nodes.directed), 0, 0, 0)
    counts, on = nodes.types.counts, nodes.giants.whole.on
    operator = nodes.types.probabilities() * counts
    variance = _variance(lambda x: operator @ x, counts, on).max()
    return Signs(max(apart, 0.4 / max(_gap(operator, on), 1e-9)), 0, variance / 0.5, 0)


def _coarsest(nodes: Any) -> Any:
    return next(nodes.quadrature.levels()) if Has.SPACE in nodes.has else nodes


def of_blocks(probabilities: Floats, counts: Floats, on: Floats) -> Signs:
    """For one small matrix, or a stack of them."""
    n = counts.sum(axis=-1)
    reach = (counts * on).sum(axis=-1) / n
    operator = probabilities * counts[..., None, :]
    if counts.shape[-1] == 1:
        return _scaled(1.0, 0 * n, 0 * n, reach, operator[..., 0, 0], n)
    rate, near = np.full(np.shape(reach), np.inf), reach < _CLEAR
    rate[near] = np.linalg.eigvals(operator[near]).real.max(axis=-1)
    growth = _growth(lambda x: (operator @ x[..., None])[..., 0], counts, on)
    density = _dense_density(probabilities, counts)
    return _scaled(_gap(operator, on), density, growth, reach, rate, n)


def _gap(operator: Floats, on: Floats) -> Any:
    """The spectral gap of the walk on the giant component."""
    steps = operator * on[..., None, :]
    steps /= np.maximum(steps.sum(axis=-1, keepdims=True), 1e-300)
    return 1 - np.sort(np.linalg.eigvals(steps).real, axis=-1)[..., -2]


def _scaled(gap: Any, density: Any, growth: Any, reach: Any, rate: Any, n: Any) -> Signs:
    """The levels are those at which random block models first show an error of 0.1."""
    # No error exceeds the share of the pairs that have a path.
    bottleneck = (reach > 0.07) * 0.25 / np.maximum(gap, 1e-9)
    threshold = (reach > 0) * 1.5 * n ** (-1 / 3) / np.maximum(reach, 0.1)
    # From one such width below the threshold to two above, the mean can be far too long.
    offset = (rate - 1) * n ** (1 / 3)
    threshold = np.maximum(threshold, 1 / np.maximum(np.maximum(-offset, offset / 2), 0.25))
    return Signs(bottleneck, density / 0.08, growth / 0.55, threshold)


def _growth(neighbours: Any, counts: Floats, on: Floats) -> Any:
    """The mean `_variance` on the giant component, times the share that a source reaches."""
    return (counts * on * _variance(neighbours, counts, on)).sum(axis=-1) / counts.sum(axis=-1)


def _variance(neighbours: Any, counts: Floats, on: Floats) -> Floats:
    """The variance of W for a source of each type, on the giant component.

    W is the factor by which the source's layers differ from their means.
    """
    worth = neighbours(neighbours(on))
    worth = worth / np.maximum(worth.max(axis=-1, keepdims=True), 1e-300)
    following = neighbours(worth)
    first_step = neighbours(worth**2) / np.maximum(following**2, 1e-300)
    weights = counts * worth
    rate = (weights * following).sum(axis=-1) / np.maximum((weights * worth).sum(axis=-1), 1e-300)
    later = 1 / np.maximum(1 - 1 / np.maximum(rate, 1e-300), 1e-3)
    return np.clip(on * (1 + first_step * later[..., None]) - 1, 0, 4)


def _iterated_rate(types: Types) -> float:
    """About the leading eigenvalue, from the last step of a lazy power iteration."""
    values, total = np.ones(len(types)), 0.0
    for _ in range(16):
        values = values + types.neighbours(values)
        total = float(np.average(values, weights=types.counts))
        values /= total
    return total - 1


def _iterated_gap(types: Types, on: Floats) -> float:
    """The spectral gap of the walk on the giant component, from a lazy walk's last step."""
    if isinstance(types.matrix, LowRank) and types.matrix.left.shape[1] == 1:
        return 1.0
    exposure = np.maximum(types.neighbours(on), 1e-300)
    weights, norm = types.counts * on * exposure, 0.0
    values = np.random.default_rng(0).standard_normal(len(types))
    for _ in range(24 * bool(weights.any())):
        values = (values + types.neighbours(on * values) / exposure) / 2
        values -= np.average(values, weights=weights)
        norm = float(np.sqrt(np.average(values**2, weights=weights)))
        values /= norm or 1
    return 2 * (1 - norm)


def _density(types: Types) -> float:
    """E p² / E p."""
    matrix = types.matrix
    if isinstance(matrix, Sparse):
        values = matrix.values.data
        return float((values**2).sum() / max(values.sum(), 1e-300))
    if len(types) <= 512:
        return float(_dense_density(types.probabilities(), types.counts))
    # Some rows, taken in proportion to their edges.
    ends = np.cumsum(types.counts * types.neighbours(np.ones(len(types))))
    count = int(np.clip(2**21 // len(types), 8, 128))
    rows = matrix.rows(np.searchsorted(ends, (np.arange(count) + 0.5) / count * ends[-1]))
    return float(np.mean(rows**2 @ types.counts / np.maximum(rows @ types.counts, 1e-300)))


def _dense_density(probabilities: Floats, counts: Floats) -> Any:
    edges = counts[..., None] * probabilities * counts[..., None, :]
    return (edges * probabilities).sum(axis=(-2, -1)) / np.maximum(edges.sum(axis=(-2, -1)), 1e-300)


def _of_degrees(nodes: FixedDegrees) -> Signs:
    """Without a giant component, only nodes of degree 2 make long paths: they close into rings."""
    types = nodes.degree_types
    ends, onward = types.counts * types.arriving, types.onward
    total, mean = max(ends.sum(), 1.0), ends @ onward / max(ends.sum(), 1.0)
    reach = types.counts @ types.giant.on / nodes.n
    branching, gap = types.branching.types, 1.0
    if len(branching) > 1:
        with blas_limit(branching.matrix.work):
            gap = _iterated_gap(branching, 1 - types.finite)
    unevenness = ends @ onward**2 / total / max(mean**2, 1e-300) - 1
    variance = np.minimum(unevenness / np.maximum(types.degrees, 1), 4)
    density = (ends @ types.arriving) * (types.counts @ types.degrees**2.0) / total**3
    shares = densities(types.edge_ends, types.sizes)
    density = max(density, (types.edge_ends.data * shares).sum() / total)
    in_rings = ends[onward == 1].sum() / total > 0.8
    growth = (types.counts * types.giant.on) @ variance / nodes.n
    rate = _iterated_rate(branching) if reach < _CLEAR and branching.counts.any() else np.inf
    return _scaled(gap, max(density, in_rings), 2 * growth, reach, rate, nodes.n)
