"""Ways to draw the edges of a graph, written apart from hopdist's own samplers.

Each returns pairs of nodes. They may hold loops and repeats, which a graph drops.
"""

import random
from collections.abc import Callable

import igraph
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[np.number]
Chance = Callable[[Array, Array], Array]  # The edge probabilities of two arrays of nodes.

_DENSE = 0.5


def between_blocks(
    rng: Generator, sizes: Array, bounds: Array, directed: bool, chance: Chance | None = None
) -> Array:
    """Independent edges on consecutive blocks, with probability ``bounds`` or a lesser ``chance``.

    A pair that gets a Poisson number of hits with mean −log(1 − p) is hit with probability p.
    Where the bound is large, each pair flips a coin instead.
    """
    starts = np.cumsum(sizes) - sizes
    sparse = bounds < _DENSE
    hits = rng.poisson(mean_hits(sizes, bounds, directed))
    a, b = np.nonzero(hits)
    hits = hits[a, b]
    i, j = (
        starts[c].repeat(hits) + (rng.random(hits.sum()) * sizes[c].repeat(hits)).astype(int)
        for c in (a, b)
    )
    if chance is not None:
        shares = np.log1p(-chance(i, j)) / np.log1p(-bounds[a, b]).repeat(hits)
        if not (shares <= 1 + 1e-9).all():
            raise ValueError("an edge probability exceeds its bound")
        kept = rng.random(len(i)) < shares
        i, j = i[kept], j[kept]
    found = np.column_stack([i, j])
    if sparse.all():
        return found

    a, b = np.nonzero(~sparse if directed else np.triu(~sparse))
    rows = _runs(starts[a], sizes[a])
    firsts, widths = starts[b].repeat(sizes[a]), sizes[b].repeat(sizes[a])
    i, j = rows.repeat(widths), _runs(firsts, widths)
    chances = bounds[a, b].repeat(sizes[a] * sizes[b]) if chance is None else chance(i, j)
    heads = (rng.random(len(i)) < chances) & (directed | (i < j))
    return np.concatenate([found, np.column_stack([i[heads], j[heads]])])


def _runs(firsts: Array, lengths: Array) -> Array:
    """Runs of consecutive numbers, end to end."""
    return np.arange(lengths.sum()) + (firsts - np.cumsum(lengths) + lengths).repeat(lengths)


def mean_hits(sizes: Array, bounds: Array, directed: bool) -> Array:
    """For each pair of blocks. Drawing the hits is the first use that a graph makes of its rng."""
    means = -np.log1p(-np.where(bounds < _DENSE, bounds, 0)) * sizes * sizes[:, None]
    order = np.arange(len(sizes))
    return means if directed else means * (1 + np.sign(order - order[:, None])) / 2


def under_bound(rng: Generator, n: int, bound: float, directed: bool, chance: Chance) -> Array:
    """Independent edges whose probabilities never exceed one ``bound``."""
    return between_blocks(rng, np.array([n]), np.array([[bound]]), directed, chance)


def rank_one(rng: Generator, weights: Array) -> Array:
    """Independent edges with probability ``weights[i] * weights[j]``, capped at 1."""
    weights = -np.sort(-weights)
    _, firsts, sizes = np.unique(-np.floor(2 * np.log2(weights)), True, return_counts=True)
    bounds = np.outer(weights[firsts], weights[firsts])
    return between_blocks(rng, sizes, bounds, False, lambda i, j: weights[i] * weights[j])


def with_degrees(rng: Generator, degrees: Array) -> Array:
    """A simple graph with any degrees, made nearly uniform by igraph's edge swaps."""
    igraph.set_random_number_generator(random.Random(int(rng.integers(2**63))))
    graph = igraph.Graph.Degree_Sequence(degrees.tolist(), method="edge_switching_simple")
    return np.array(graph.get_edgelist())


def paired(rng: Generator, degrees: Array, blocks: Array, edge_ends: Array) -> Array:
    """A uniform simple graph with small degrees: pairs up edge ends until no pair is a fault."""
    nodes, k = np.arange(len(degrees)).repeat(degrees), len(edge_ends)
    own = [nodes[blocks[nodes] == a] for a in range(k)]
    while True:
        ends = [np.split(rng.permutation(own[a]), np.cumsum(edge_ends[a])[:-1]) for a in range(k)]
        within = [ends[a][a].reshape(-1, 2) for a in range(k)]
        across = [np.column_stack([ends[a][b], ends[b][a]]) for a in range(k) for b in range(a)]
        i, j = (edges := np.concatenate(within + across)).T
        if (i != j).all():
            codes = np.sort(np.minimum(i, j) * len(degrees) + np.maximum(i, j))
            if np.diff(codes).all():
                return edges
