"""Each family twice over: as hopdist's model, and as a sampler written from its definition."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
import scipy.optimize
import scipy.sparse
import scipy.spatial
import scipy.stats
from numpy.random import Generator
from numpy.typing import ArrayLike

import hopdist as hd
from benchmarks.zoo import graphs
from benchmarks.zoo.graphs import Array

Kernel = Callable[[Array, Array], Array]


class Twin(NamedTuple):
    """A model, built afresh each time since it keeps what it works out, and a way to draw it."""

    build: Callable[[], hd.Model]
    n: int
    draw: Callable[[Generator], Array]
    directed: bool = False
    hints: Callable[[Generator], Array] | None = None  # Of what ``draw`` makes of the same rng.


def erdos_renyi(n: int, degree: float, directed: bool = False) -> Twin:
    twin = blocks([n], [[degree]], directed)
    return twin._replace(build=partial(hd.ErdosRenyi, n, degree, directed))


def blocks(sizes: ArrayLike, affinity: ArrayLike, directed: bool = False) -> Twin:
    counts, n = np.array(sizes), int(np.sum(sizes))
    chances = np.array(affinity) / n
    build = partial(hd.SBM, sizes=sizes, affinity=affinity, directed=directed)
    return Twin(build, n, lambda r: graphs.between_blocks(r, counts, chances, directed), directed)


def communities(k: int, size: int, within: float, between: float) -> Twin:
    """Equal blocks. The hints are of the small graph that the bridges make of the blocks."""
    sizes, affinity = np.full(k, size), within * np.eye(k) + between
    means = graphs.mean_hits(sizes, affinity / (k * size), False)

    def hints(rng: Generator) -> Array:
        hits = rng.poisson(means)
        reach = [np.sign(hits + hits.T, dtype=float)]
        for step in 0, 0, 0, 1, 2, 5, 6:  # Within 2, 3, 4, 6, 9, 18 and 36 steps.
            reach.append(np.sign(reach[-1] @ reach[step]))
        largest = reach[-1][reach[-1].sum(axis=1).argmax()]
        pairs = largest @ np.array(reach) @ largest
        return np.array([hits.trace(), hits.sum(), largest.sum(), *pairs])

    return blocks(sizes, affinity)._replace(hints=hints)


def drawn_blocks(n: int, affinity: ArrayLike, shares: ArrayLike, directed: bool = False) -> Twin:
    def draw(rng: Generator) -> Array:
        sizes = rng.multinomial(n, shares)
        return graphs.between_blocks(rng, sizes, np.array(affinity) / n, directed)

    return Twin(partial(hd.SBM, n, affinity, shares, directed), n, draw, directed)


def ensemble(matrix: Array, directed: bool = False, sparse: bool = False) -> Twin:
    n = len(matrix)
    large = matrix > min(4 * matrix.mean(), 0.4)
    pairs = np.argwhere(large if directed else np.triu(large))
    chances, rest = matrix[tuple(pairs.T)], np.where(large, 0, matrix)
    bound = rest.max()

    def draw(rng: Generator) -> Array:
        few = graphs.under_bound(rng, n, bound, directed, lambda i, j: rest[i, j])
        return np.concatenate([pairs[rng.random(len(pairs)) < chances], few])

    held = scipy.sparse.csr_array(matrix) if sparse else matrix
    return Twin(partial(hd.Ensemble, held, directed), n, draw, directed)


def ring(n: int, nearest: int, chance: float, far_degree: float) -> Twin:
    apart = np.minimum(np.arange(n), n - np.arange(n))
    row = np.where(apart <= nearest // 2, chance, far_degree / (n - 1 - nearest)) * (apart > 0)
    return ensemble(scipy.linalg.circulant(row))


def chung_lu(degrees: Array) -> Twin:
    draw = partial(graphs.rank_one, weights=degrees / np.sqrt(degrees.sum()))
    return Twin(partial(hd.ChungLu, degrees), len(degrees), draw)


def fixed_degrees(degrees: ArrayLike) -> Twin:
    degrees = np.array(degrees)
    degrees[0] += degrees.sum() % 2
    draw = partial(graphs.with_degrees, degrees=degrees)
    if (degrees * (degrees - 1)).sum() <= 3 * degrees.sum():  # Else few pairings are simple.
        draw = degree_blocks(degrees, 0 * degrees, [[degrees.sum()]]).draw
    return Twin(partial(hd.DegreeBlockModel, degrees), len(degrees), draw)


def regular(n: int, degree: int) -> Twin:
    return fixed_degrees([degree] * n)._replace(build=partial(hd.RandomRegular, n, degree))


def degree_blocks(degrees: ArrayLike, labels: ArrayLike, edge_ends: ArrayLike) -> Twin:
    arrays = [np.array(values) for values in (degrees, labels, edge_ends)]
    build = partial(hd.DegreeBlockModel, *arrays)
    return Twin(build, len(arrays[0]), lambda rng: graphs.paired(rng, *arrays))


def _bounded(
    build: Callable[[], hd.Model],
    n: int,
    place: Callable[[Generator], Array],
    kernel: Kernel,
    bound: float,
    directed: bool = False,
) -> Twin:
    def draw(rng: Generator) -> Array:
        x = place(rng)
        return graphs.under_bound(
            rng, n, bound / n, directed, lambda i, j: kernel(x.take(i, 0), x.take(j, 0)) / n
        )

    return Twin(build, n, draw, directed)


def _dot(x: Array, y: Array) -> Array:
    return np.einsum("ij,ij->i", x, y)


def graphon(n: int, kernel: Kernel, bound: float, directed: bool = False) -> Twin:
    build = partial(hd.Graphon, n, kernel, directed)
    return _bounded(build, n, lambda rng: rng.random(n), kernel, bound, directed)


def max_graphon(n: int, beta: float) -> Twin:
    twin = graphon(n, lambda x, y: beta * (1 - np.maximum(x, y)), beta)
    return twin._replace(build=partial(hd.MaxGraphon, n, beta))


def _hubs(weights: Array) -> Array:
    """Hints from the nodes' weights: how heavy they are in all, and the heaviest of them."""
    weights = np.sort(weights)
    logs = np.log([weights @ weights, weights.sum(), *weights[-3:]])
    return np.array([*logs, *logs[:2] ** 2, np.sqrt(weights).sum(), 1 / (weights @ weights)])


def multiplicative(n: int, weight: Callable[[Array], Array]) -> Twin:
    return Twin(
        partial(hd.MultiplicativeGraphon, n, weight),
        n,
        lambda rng: graphs.rank_one(rng, weight(rng.random(n)) / np.sqrt(n)),
        hints=lambda rng: _hubs(weight(rng.random(n))),
    )


def heavy_graphon(n: int) -> Twin:
    build = partial(hd.Graphon, n, lambda x, y: np.minimum(1 / np.sqrt(x * y), n))
    return multiplicative(n, lambda x: x**-0.5)._replace(build=build)


def scale_free(n: int, alpha: float, beta: float, degree: float) -> Twin:
    def excess(h: float) -> float:
        return beta * ((h**alpha - h) / (1 - alpha) / (1 - h)) ** 2 - degree

    h = scipy.optimize.brentq(excess, 1e-30, 0.999, xtol=1e-40, maxiter=500)
    twin = multiplicative(n, lambda u: np.sqrt(beta) * (1 + u * (1 - h) / h) ** -alpha)
    return twin._replace(build=partial(hd.ScaleFreeGraphon, n, alpha, beta, degree))


def dirichlet(n: int, alpha: ArrayLike, degree: float) -> Twin:
    beta = degree * np.sum(alpha) ** 2 / np.sum(np.square(alpha))
    build = partial(hd.DirichletRDPG, n, alpha, degree)
    return _bounded(build, n, lambda r: r.dirichlet(alpha, n), lambda x, y: beta * _dot(x, y), beta)


def point_cloud(n: int, points: Array, beta: float) -> Twin:
    build, bound = partial(hd.RDPG, n, points, beta), beta * _dot(points, points).max()
    return _bounded(build, n, lambda r: r.choice(points, n), lambda x, y: beta * _dot(x, y), bound)


def exponential(n: int, beta: float, a: float, b: float) -> Twin:
    """Positions are Beta(a, b), stretched over [−1, 1]."""
    return _bounded(
        partial(hd.ExponentialRDPG, n, beta, scipy.stats.beta(a, b, loc=-1, scale=2)),
        n,
        lambda rng: 2 * rng.beta(a, b, n) - 1,
        lambda x, y: beta * np.exp(x * y),
        beta * np.e,
    )


def gaussian(n: int, scale: ArrayLike, degree: float) -> Twin:
    inverse = np.linalg.inv(scale)
    beta = degree * np.sqrt(np.linalg.det(np.eye(len(inverse)) + 2 * inverse))
    root = np.linalg.cholesky(inverse)
    return _bounded(
        partial(hd.GaussianRGG, n, scale, degree),
        n,
        lambda rng: rng.standard_normal((n, len(root))) @ root,
        lambda x, y: beta * np.exp(-_dot(x - y, x - y) / 2),
        beta,
    )


def _around(x: Array, y: Array) -> Array:
    """The distance on a circle of length 1."""
    return 0.5 - np.abs(0.5 - np.abs(x - y))


def _within(n: int, dimension: int, radius: float, period: float | None) -> Callable[..., Array]:
    def draw(rng: Generator) -> Array:
        tree = scipy.spatial.cKDTree(rng.random((n, dimension)), boxsize=period)
        return tree.query_pairs(radius, output_type="ndarray")

    return draw


def line(n: int, radius: float) -> Twin:
    def hints(rng: Generator) -> Array:
        breaks = np.flatnonzero(np.diff(np.sort(rng.random(n))) > radius)
        largest = np.diff([-1, *breaks, n - 1]).max() / n
        return largest ** np.arange(1, 4)

    build = partial(hd.Graphon, n, lambda x, y: n * (np.abs(x - y) < radius))
    return Twin(build, n, _within(n, 1, radius, None), hints=hints)


def disc(n: int, degree: float, torus: bool) -> Twin:
    radius = np.sqrt(degree / (np.pi * n))

    def kernel(x: Array, y: Array) -> Array:
        return n * (((_around(x, y) if torus else x - y) ** 2).sum(axis=-1) < radius**2)

    build = partial(hd.KernelModel, n, kernel, [hd.spaces.Interval(0, 1)] * 2)
    return Twin(build, n, _within(n, 2, radius, 1.0 if torus else None))


def circle(n: int, beta: float, degree: float, exponent: float) -> Twin:
    """The S¹ model: a node has a place on a circle, and a hidden degree from a power law."""
    least = degree * (exponent - 2) / (exponent - 1)
    mu, arcs = beta * np.sin(np.pi / beta) / (2 * np.pi * degree), 40

    def chance(apart: Array, product: Array) -> Array:
        return 1 / (1 + (n * apart / (mu * product)) ** beta)

    def kernel(x: Array, y: Array) -> Array:
        return n * chance(_around(x[..., 0], y[..., 0]), x[..., 1] * y[..., 1])

    def hidden_degrees(rng: Generator) -> Array:
        return least * (1 + rng.pareto(exponent - 1, n))

    def draw(rng: Generator) -> Array:
        hidden, x = hidden_degrees(rng), rng.random(n)
        kinds = np.floor(x * arcs) + arcs * np.floor(np.log(hidden / least) / 1.2)
        order = np.argsort(kinds)
        x, hidden = x[order], hidden[order]
        kinds, firsts, sizes = np.unique(kinds[order], True, return_counts=True)
        places = kinds % arcs / arcs
        tops = np.maximum.reduceat(hidden, firsts)
        gaps = np.maximum(_around(places[:, None], places) - 1 / arcs, 0)
        bounds = chance(gaps, np.outer(tops, tops))
        return graphs.between_blocks(
            rng,
            sizes,
            bounds,
            False,
            lambda i, j: chance(_around(x[i], x[j]), hidden[i] * hidden[j]),
        )

    space: list[Any] = [hd.spaces.Interval(0, 1), scipy.stats.pareto(exponent - 1, scale=least)]
    build = partial(hd.KernelModel, n, kernel, space)
    return Twin(build, n, draw, hints=lambda rng: _hubs(hidden_degrees(rng)))
