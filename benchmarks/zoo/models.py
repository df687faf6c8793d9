"""The models of the zoo. One that fails a check stays in it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from benchmarks.zoo import families as f
from benchmarks.zoo.families import Twin

RANDOM_MODELS = 18


class Case(NamedTuple):
    """``given`` is None where no one component is the giant, so that every source counts."""

    name: str
    twin: Twin
    given: str | None = "giant"
    group: str = ""
    least_graphs: int = 100  # Enough to meet the rare ones, which the standard error must count.


def zoo(seed: int = 0) -> list[Case]:
    """Every case. The seed chooses the random ones."""
    groups = {
        "paper": _paper(),
        "plain": _plain(),
        "hard": _hard(),
        "large": (case._replace(least_graphs=16) for case in _large()),
        "random": (_random(seed, index) for index in range(RANDOM_MODELS)),
    }
    return [case._replace(group=group) for group, cases in groups.items() for case in cases]


def _power_law(n: int, least: float, exponent: float) -> np.ndarray:
    return least * ((np.arange(n) + 0.5) / n) ** (-1 / (exponent - 1))


def _paper() -> Iterator[Case]:
    """The paper's illustrations."""
    yield Case("Erdős–Rényi, degree 2", f.erdos_renyi(1024, 2))
    yield Case("bipartite", f.drawn_blocks(1024, [[0, 8], [8, 0]], [0.2, 0.8]))
    yield Case("bipartite, subcritical", f.drawn_blocks(1024, [[0, 2], [2, 0]], [0.2, 0.8]), None)
    asymmetric = [[0, 8, 0], [1, 0, 2], [0, 2, 8]]
    yield Case("3 asymmetric blocks", f.drawn_blocks(2048, asymmetric, [1 / 3] * 3, True))
    row = 10 * np.eye(8) + 6 * np.eye(8, k=1)
    yield Case("8 blocks in a row", f.drawn_blocks(1024, row, [1 / 8] * 8, True), None)
    yield Case("Dirichlet RDPG", f.dirichlet(512, [0.8, 0.8, 2], 4))
    yield Case("Gaussian RGG", f.gaussian(512, [[0.08, 0.04], [0.04, 0.08]], 4))
    yield Case("max graphon", f.max_graphon(512, 8))
    yield Case("scale-free graphon", f.scale_free(512, 0.5, 512, 4))
    yield Case("exponential RDPG", f.exponential(512, 2, 0.2, 0.8))


def _plain() -> Iterator[Case]:
    """Everyday members of each family."""
    yield Case("Erdős–Rényi, degree 0.8", f.erdos_renyi(1024, 0.8), None)
    for degree in 1.5, 4, 16:
        yield Case(f"Erdős–Rényi, degree {degree}", f.erdos_renyi(1024, degree))
    yield Case("Erdős–Rényi, degree 3", f.erdos_renyi(1000, 3, True))
    yield Case("Erdős–Rényi, degree 20", f.erdos_renyi(100, 20))
    yield Case("4 communities", f.drawn_blocks(2000, 12 * np.eye(4) + 3, [0.25] * 4))
    yield Case("2 separate blocks", f.blocks([300, 700], [[12, 0], [0, 4]]), None)
    yield Case("cycle of 5 blocks", f.blocks([200] * 5, 20 * np.roll(np.eye(5), 1, 1), True))
    yield Case("bow tie", f.blocks([200, 500, 300], [[0, 4, 0], [0, 8, 3], [0, 0, 1]], True), None)
    yield Case("Chung–Lu, degrees 1 to 20", f.chung_lu(np.geomspace(1, 20, 1024)))
    yield Case("Chung–Lu, exponent 2.5", f.chung_lu(_power_law(2000, 1.5, 2.5)))
    yield Case("Chung–Lu, exponent 2.1", f.chung_lu(_power_law(1000, 1, 2.1)))
    rng = np.random.default_rng(0)
    yield Case("ensemble, small entries", f.ensemble(rng.exponential(4 / 400, (400, 400)), True))
    kept = np.triu(rng.random((800, 800)) < 8 / 800, 1) * 0.5
    yield Case("ensemble, half of a graph's edges", f.ensemble(kept + kept.T, sparse=True))
    yield Case("random regular, degree 3", f.regular(1024, 3))
    yield Case("random regular, degree 8", f.regular(300, 8))
    yield Case("fixed degrees 1 and 3", f.fixed_degrees([1] * 600 + [3] * 400))
    yield Case("fixed degrees, exponent 2.5", f.fixed_degrees(_power_law(500, 2, 2.5).astype(int)))
    halves = f.degree_blocks([3] * 600, np.arange(600) // 300, [[894, 6], [6, 894]])
    yield Case("fixed degrees, 2 blocks with 6 bridges", halves)
    yield Case("RDPG on 40 points", f.point_cloud(800, rng.random((40, 3)), 5))
    yield Case("Gaussian RGG, 1 dimension", f.gaussian(1000, [[0.05]], 6))
    yield Case("Gaussian RGG, 5 dimensions", f.gaussian(600, np.eye(5), 5))
    yield Case("multiplicative graphon", f.multiplicative(1000, lambda x: 0.5 + 3 * x))
    yield Case(
        "graphon 10 x (1 − y) + 1", f.graphon(800, lambda x, y: 10 * x * (1 - y) + 1, 11, True)
    )
    yield Case("graphon 6 (x < y)", f.graphon(500, lambda x, y: 6.0 * (x < y), 6, True), None)
    yield Case("band graphon", f.graphon(1000, lambda x, y: 60.0 * (abs(x - y) < 0.05), 60))


def _hard() -> Iterator[Case]:
    """Bottlenecks, rare hubs, short cycles and thresholds, which mislead the recursion."""
    between = 4000 * 0.12 / 3800
    leaky = f.communities(20, 200, 4000 * 11.88 / 199 - between, between)
    yield Case("20 blocks, 1% of edges between", leaky)
    yield Case("20 blocks, 240 I + 0.02", f.communities(20, 200, 240, 0.02))
    yield Case("30 blocks, 360 I + 0.006", f.communities(30, 200, 360, 0.006))
    yield Case("core and sparse periphery", f.blocks([200, 1800], [[150, 0.2], [0.2, 1.6]]))
    yield Case("clique of 30", f.blocks([30, 570], [[600, 3], [3, 3]]))
    shares = [1 - 1e-5, 1e-5]
    rare = f.drawn_blocks(1000, [[3, 1000], [1000, 1000]], shares)
    rare = rare._replace(hints=lambda rng: np.sign(rng.multinomial(1000, shares)))
    yield Case("a hub in 1 graph of 100", rare, least_graphs=600)
    yield Case("graphon min(1/√(xy), n)", f.heavy_graphon(1000))
    yield Case("scale-free graphon, β = 10⁶", f.scale_free(1000, 0.5, 1e6, 4))
    yield Case("scale-free graphon, α = 0.8, β = 10⁶", f.scale_free(1000, 0.8, 1e6, 4))
    yield Case("S¹, β = 2.5, exponent 2.7", f.circle(1000, 2.5, 6, 2.7))
    yield Case("line, joined within 3/n", f.line(200, 3 / 200))
    yield Case("disc on a torus, degree 4", f.disc(500, 4, torus=True))
    yield Case("disc on a square, degree 12", f.disc(400, 12, torus=False))
    yield Case("ring, 0.99 to the 10 nearest", f.ring(1000, 10, 0.99, 0.1))
    yield Case("ring, 0.9 to the 4 nearest", f.ring(500, 4, 0.9, 0.4))
    yield Case("fixed degree 2", f.fixed_degrees([2] * 300), None)
    yield Case("Erdős–Rényi, degree 1", f.erdos_renyi(300, 1), None)


def _large() -> Iterator[Case]:
    """Well-mixed models of 10⁵ nodes or more."""
    yield Case("Erdős–Rényi, degree 2", f.erdos_renyi(10**5, 2))
    yield Case("Erdős–Rényi, degree 4", f.erdos_renyi(10**5, 4, True))
    yield Case("bipartite", f.drawn_blocks(10**5, [[0, 8], [8, 0]], [0.2, 0.8]))
    yield Case("Chung–Lu, degrees 1 to 10", f.chung_lu(np.geomspace(1, 10, 10**5)))
    yield Case("random regular, degree 3", f.regular(10**5, 3))
    for n, degree in (10**6, 1.5), (10**6, 8), (10**9, 2):
        yield Case(f"Erdős–Rényi, degree {degree}", f.erdos_renyi(n, degree))
    asymmetric = [[0, 8, 0], [1, 0, 2], [0, 2, 8]]
    yield Case("3 asymmetric blocks", f.drawn_blocks(10**6, asymmetric, [1 / 3] * 3, True))
    yield Case("4 communities", f.drawn_blocks(10**7, 12 * np.eye(4) + 3, [0.25] * 4))
    yield Case("max graphon", f.max_graphon(10**6, 8))
    yield Case("Dirichlet RDPG", f.dirichlet(10**6, [0.8, 0.8, 2], 4))


def _between(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _random_blocks(rng: Generator, n: int, degree: float, directed: bool) -> Twin:
    """Blocks of uneven size and density, whose leading eigenvalue is ``degree``."""
    k = rng.integers(2, 9)
    shares = rng.dirichlet([2] * k)
    affinity = rng.lognormal(0, 1.5, (k, k)) * (1 + _between(rng, 1, 300) * np.eye(k))
    affinity = affinity if directed else affinity + affinity.T
    affinity = np.minimum(affinity * degree / np.linalg.eigvals(affinity * shares).real.max(), n)
    if rng.random() < 0.5:
        return f.drawn_blocks(n, affinity, shares, directed)
    return f.blocks(1 + rng.multinomial(n - k, shares), affinity, directed)


def _random_ensemble(rng: Generator, n: int, degree: float, directed: bool) -> Twin:
    """Nodes at fixed places in a square, with a chance that falls as a power of the distance."""
    x = rng.random(n) + 1j * rng.random(n)
    matrix = (np.abs(x[:, None] - x) + 0.02) ** -rng.uniform(1, 3) * (1 - np.eye(n))
    return f.ensemble(np.minimum(matrix * degree * n / matrix.sum(), 1), directed)


def _random(seed: int, index: int) -> Case:
    rng = np.random.default_rng([seed, index])
    n, degree = round(_between(rng, 200, 3000)), _between(rng, 2.5, 12)
    directed, u = bool(rng.integers(2)), rng.random()
    kinds = {
        "blocks": lambda: _random_blocks(rng, n, degree, False),
        "one-way blocks": lambda: _random_blocks(rng, n, degree, True),
        "Chung–Lu": lambda: f.chung_lu(degree * rng.lognormal(-0.5, 0.4 + u, n)),
        "ensemble": lambda: _random_ensemble(rng, n // 4 + 150, degree, directed),
        "fixed degrees": lambda: f.fixed_degrees(rng.geometric(1 / (2 + 2 * u), n // 4 + 150)),
        "Dirichlet RDPG": lambda: f.dirichlet(n, rng.uniform(0.1, 2, rng.integers(2, 6)), degree),
        "Gaussian RGG": lambda: f.gaussian(n, np.diag(rng.uniform(0.1, 1, 1 + index % 2)), degree),
        "scale-free graphon": lambda: f.scale_free(
            n, 0.2 + 0.5 * u, n * rng.uniform(0.2, 1), degree
        ),
        "graphon": lambda: f.graphon(
            n, lambda x, y: degree * (1 + np.cos(9 * u * (x - y) + directed)), 2 * degree, directed
        ),
    }
    kind = list(kinds)[index % len(kinds)]
    return Case(f"{kind} {seed}.{index}", kinds[kind]())
