"""How far the chain can be from sampled graphs, besides its standard error.

It has two such errors. It tells the giant component by its size alone, which fails where a sample
may have no component of about the expected size. And it runs on cells, where the model has none.
"""

from __future__ import annotations

from itertools import takewhile
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import scipy

from .._runtime.aliases import Floats
from .._runtime.threads import blas_limit
from .._runtime.warnings import muted
from ..theory.percolation import Percolation
from ..theory.structure import Has
from ..theory.types import Types
from ..theory.weights import CELL_WIDTH, MOST_APART, Weights
from .on_space import MOST_CELLS, cells
from .request import Request

if TYPE_CHECKING:
    from ..spaces.continuum import Continuum
    from ..spaces.discretised import Discretised

_MOST_TYPES, _TRIALS = 2000, 3000

# A CDF's largest rise when the nodes within each length grow by a factor e.
_STEEPEST = 0.37

# What a CDF gains at each step for a unit of E p² / E p; and the least that is put down to cells
# that do not resolve it.
_PER_CYCLE, _UNRESOLVED = 0.1, 0.1

# A walk that takes longer than 1 / this many steps to leave a set of types marks a bottleneck.
_SLOW = 0.3

# So many edges are expected across a cut that all but surely has one.
_SURE_BRIDGES = 12

# The share of a giant component that may break off, and leave it well above half its size.
_LOOSE = 0.3


class Bias(NamedTuple):
    """A generous estimate of an error in the CDF, and its cause as a clause."""

    size: float
    cause: str = ""


def chain_bias(nodes: Any, request: Request) -> Bias:
    """The chain's error for a request. It is infinite where the chain cannot run."""
    with muted():
        if Has.CELLS in nodes.has:
            giants, coarseness = nodes.giants, Bias(0.0)
        elif Has.WEIGHTS in nodes.has:
            giants = Percolation(nodes.in_cells(None, None).types)
            coarseness = _of_bins(nodes, giants, request)
        elif Has.SPACE in nodes.has:
            if (coarseness := _of_short_cycles(nodes)).size >= _UNRESOLVED:
                return coarseness
            level, error = cells(nodes.quadrature)
            rough = Bias(error, "the kernel is too rough or narrow for the chain's cells")
            giants, coarseness = level.giants, _both(coarseness, rough)
        else:
            return Bias(np.inf, "the chain needs blocks of interchangeable nodes")
        return _both(coarseness, of_conditioning(giants, request.given))


def of_conditioning(giants: Percolation, given: str | None) -> Bias:
    """The error of telling the giant components by their sizes."""
    if given is None or not giants.supercritical:
        return Bias(0.0)
    if len(giants.types) > _MOST_TYPES:
        return Bias(0.1, "there are too many blocks to tell whether one component stands out")
    counts, worst = giants.types.counts, Bias(0.0)
    for part in giants.supercritical:
        with blas_limit(len(part) ** 3):
            worst = max(worst, _of_part(giants.types.restricted(part)))
    scale = np.average(giants.whole.on, weights=counts) + 1.5 * counts.sum() ** (-1 / 3)
    if given == "small":  # Few sources are kept, so a few wrong ones weigh much.
        scale /= max(np.average(giants.whole.off, weights=counts), 1e-4)
    return Bias(min(float(worst.size * scale), 0.5), worst.cause)


def _both(a: Bias, b: Bias) -> Bias:
    return Bias(a.size + b.size, max(a, b).cause)


def _of_part(types: Types) -> Bias:
    out = Percolation(types).whole
    into = Percolation(types.reversed).whole if types.directed else out
    variance = max(_size_variance(types, out.on), _size_variance(types.reversed, into.on))
    chance = _chance_of_split(types, out.on, into.on)
    if chance > 1 / _TRIALS and _are_communities(types):
        chance = _share_of_splits(types, out.on)
    return max(
        Bias(
            float(np.exp(-1 / (16 * variance + 1e-300))),
            "the largest component varies much in size, as it does near the threshold",
        ),
        Bias(chance, "the parts of the model are joined by so few edges that they may come apart"),
    )


def _size_variance(types: Types, on: Floats) -> float:
    """The variance of a giant component's size over its squared mean, by linear response."""
    counts = types.counts
    dying = types.probabilities().T * (counts * (1 - on))
    try:  # The nodes that one more node of each type brings with it.
        brought = np.linalg.solve(np.eye(len(on)) - dying, np.ones(len(on)))
    except np.linalg.LinAlgError:
        return np.inf
    variance = counts @ (on * (1 - on) * brought**2)
    if types.membership == "drawn":
        variance += counts @ (on * brought - np.average(on * brought, weights=counts)) ** 2
    return float(variance / ((counts @ on) ** 2 + 1e-300))


def _chance_of_split(types: Types, out: Floats, into: Floats) -> float:
    """About how likely a giant component is to fall into large pieces.

    The edges between its nodes form a network on the types, whose spectral gap bounds the edges
    across any cut. Small pieces that hang loosely are set aside, one after another.
    """
    sizes = types.counts * out * into
    edges = (types.counts * into)[:, None] * types.probabilities() * (types.counts * out)
    edges = _both_ways(edges) if types.directed else edges
    kept, chance = np.flatnonzero(edges.any(axis=1)), 0.0
    for _ in range(16):
        if len(kept) < 2:
            break
        inner = edges[np.ix_(kept, kept)]
        volumes = np.maximum(inner.sum(axis=1), 1e-300)
        values, vectors = np.linalg.eigh(inner / np.sqrt(volumes)[:, None] / np.sqrt(volumes))
        gaps = np.maximum(1 - values[:-1], 1e-15)
        if gaps[-1] > _SLOW:
            break
        side = vectors[:, -2] > 0
        volume = volumes[side].sum() * volumes[~side].sum() / volumes.sum()
        bridges = gaps[-1] * volume / np.count_nonzero(gaps <= min(3 * gaps[-1], _SLOW))
        if bridges > _SURE_BRIDGES:
            break
        chance = max(chance, float(np.exp(-bridges)))
        kept = max(kept[side], kept[~side], key=lambda piece: sizes[piece].sum())
        if sizes[kept].sum() < (1 - _LOOSE) * sizes.sum():
            return chance
    else:
        return chance
    return 0.0 if len(kept) else 1.0


def _are_communities(types: Types) -> bool:
    """Whether each of a few undirected types surely has a giant component of its own."""
    inside = types.counts * types.matrix.diagonal()
    return (
        not types.directed and len(types) <= 64 and inside.min() >= 3 and types.counts.min() >= 30
    )


def _share_of_splits(types: Types, on: Floats) -> float:
    """Sharper than `_chance_of_split`: draw the bridges between communities, many times over."""
    sizes, count = types.counts * on, len(types)
    tails, heads = np.triu_indices(count, 1)
    bridges = sizes[tails] * types.probabilities()[tails, heads] * sizes[heads]
    draws = np.random.default_rng(0).random((_TRIALS, len(bridges)), dtype=np.float32)
    trial, pair = np.nonzero(draws < -np.expm1(-bridges))
    ends = trial * count + tails[pair], trial * count + heads[pair]
    graph = scipy.sparse.coo_array((np.ones(len(pair)), ends), shape=(_TRIALS * count,) * 2)
    labels = scipy.sparse.csgraph.connected_components(graph, directed=False)[1]
    largest = np.bincount(labels, np.tile(sizes, _TRIALS))[labels].reshape(-1, count).max(axis=1)
    return float((1 + np.sum(largest < (1 - _LOOSE) * sizes.sum())) / _TRIALS)


def _both_ways(arcs: Floats) -> Floats:
    """Undirected edges that cross no cut more often than the arcs do, in either direction."""
    leaving = np.maximum(arcs.sum(axis=1), 1e-300)
    steps = arcs / leaving[:, None]
    visits = np.linalg.lstsq(np.eye(len(arcs)) - steps.T + 1, np.ones(len(arcs)), rcond=None)[0]
    circulation = np.maximum(visits, 0)[:, None] * steps / (visits / leaving).max()
    return (circulation + circulation.T) / 2


def _of_bins(nodes: Weights, giants: Percolation, request: Request) -> Bias:
    """A cell's nodes lose their spread of weights, and those that are asked about their own."""
    bins, sizes, means, deviations = nodes.bins(CELL_WIDTH)
    lost = sizes @ deviations**2 / (sizes @ means**2 + 1e-300)
    error = lost * _steps(giants) * nodes.giant_fraction()
    shifts = nodes.factors / np.where(means > 0, means, 1)[bins] - (nodes.factors > 0)
    query = nodes.query(request.sources, request.targets)
    for end, kept in (
        (query.sources, request.by != "network"),
        (query.targets, request.by == "pair"),
    ):
        if len(end) > MOST_APART:
            own = shifts[end.indices]
            error += np.abs(own).max() if kept else abs(own.mean())
    return Bias(_STEEPEST * float(error), "the chain's cells merge nodes of unequal weight")


def _of_short_cycles(nodes: Continuum) -> Bias:
    """Cells have the model's short cycles if they have its mean probability of an edge's pair.

    That is E p² / E p, which bounds the share of paths that a short cycle makes redundant.
    """
    levels, cause = nodes.quadrature.levels(), "the chain's cells miss the model's short cycles"
    small = list(takewhile(lambda level: len(level) <= MOST_CELLS, levels))
    if not small:
        return Bias(1.0, f"the kernel is so narrow that {cause}")
    if small[-1].exact:
        return Bias(0.0)
    finest, (true, peak) = _density(small[-1]), _at_finer_points(nodes, small[-1])
    if abs(finest - true) > 0.1 * max(finest, true):
        return Bias(max(true, _UNRESOLVED), cause)
    level, survey = cells(nodes.quadrature)[0], nodes.quadrature.survey
    steps, unseen = _steps(level.giants), "the chain's cells miss a narrow part of the kernel"
    if nodes.quadrature.misses_edges(level):
        return Bias(_UNRESOLVED, unseen)
    lost = survey.share_above(2 * peak) if survey else 0.0
    cycles = Bias(_PER_CYCLE * abs(true - _density(level)) * steps, cause)
    return _both(cycles, Bias(min(_STEEPEST * lost * max(steps, 1), 1.0), unseen))


def _at_finer_points(nodes: Continuum, level: Discretised) -> tuple[float, float]:
    """E p² / E p and the largest p, from the kernel's own values at twice as many points."""
    finer = next((other for other in nodes.quadrature.levels() if len(other) > len(level)), level)
    points, weights = finer.rule
    probabilities = nodes.kernel.probabilities(points, points[None])
    return _ratio(probabilities, weights), float(probabilities.max())


def _density(level: Discretised) -> float:
    return _ratio(level.types.probabilities(), level.rule.weights)


def _ratio(probabilities: Floats, weights: Floats) -> float:
    with blas_limit(probabilities.size):
        mean, square = (weights @ values @ weights for values in (probabilities, probabilities**2))
    return float(square / (mean + 1e-300))


def _steps(giants: Percolation) -> float:
    """About how many steps a search takes to fill the network."""
    n = max(giants.types.counts.sum(), 3.0)
    return float(np.log(n) / max(abs(np.log(giants.leading_eigenvalue + 1e-300)), n ** (-1 / 3)))
