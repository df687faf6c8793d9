"""Formulas for a Gaussian kernel on standard normal points, with a diagonal scale.

Each is a product over the axes, where the kernel is exp(−(x − y)² / (2 r)).
"""

import heapq
from collections.abc import Iterator

import numpy as np

from .._runtime.aliases import Floats, Ints


def degrees(scales: Floats, points: Floats) -> Floats:
    """The kernel's mean over its second point."""
    return np.sqrt(scales / (1 + scales)).prod() * np.exp(
        -(points**2 / (1 + scales)).sum(axis=1) / 2
    )


def mean_degree(scales: Floats) -> float:
    """The kernel's mean over both points."""
    return float(np.sqrt(scales / (2 + scales)).prod())


def walks(scales: Floats, beta: float, n: int, x: Floats, y: Floats) -> Iterator[Floats]:
    """ω_l = c exp(−(u x² + u y² − 2 w x y) / (2 r)), by the recursion for c, u and w.

    It is written in g = (u − w) / r, which stays precise however small r is.
    """
    log_c, w, g = np.log(beta / n) if beta else -np.inf, np.ones(len(scales)), np.zeros(len(scales))
    gaps, squares = (x[:, None] - y) ** 2, x[:, None] ** 2 + y**2
    while True:
        exponent = np.einsum("ijk,k", gaps, w / scales) + np.einsum("ijk,k", squares, g)
        yield np.exp(np.minimum(log_c - exponent / 2, 460))
        total = 1 + scales + w + g * scales
        log_c += (np.log(beta) if beta else 0) + np.log(scales / total).sum() / 2
        w, g = w / total, (1 + g) / total


def eigenvalues(scales: Floats, count: int) -> tuple[Floats, Ints]:
    """The largest eigenvalues, and the degree of each one's Hermite polynomial on each axis."""
    total = 1 + scales / 2 + np.sqrt(scales * (1 + scales / 4))
    first = (0,) * len(scales)
    queue, seen = [(-float(np.sqrt(scales / total).prod()), first)], {first}
    found: list[tuple[float, tuple[int, ...]]] = []
    while len(found) < count:
        found.append(heapq.heappop(queue))
        value, orders = found[-1]
        for axis in range(len(scales)):
            if (raised := (*orders[:axis], orders[axis] + 1, *orders[axis + 1 :])) not in seen:
                seen.add(raised)
                heapq.heappush(queue, (value / total[axis], raised))
    return -np.array([value for value, _ in found]), np.array([orders for _, orders in found])


def eigenfunctions(scales: Floats, orders: Ints, points: Floats) -> Floats:
    """Hermite functions of the given orders, of mean square 1, one a column."""
    c = np.sqrt(1 / 16 + 1 / (4 * scales))
    z = np.sqrt(2 * c) * points
    table = [np.zeros_like(z), np.sqrt(2 * np.sqrt(c)) * np.exp((1 / 4 - c) * points**2)]
    for k in range(orders.max()):
        table.append(np.sqrt(2 / (k + 1)) * z * table[-1] - np.sqrt(k / (k + 1)) * table[-2])
    return np.array(table[1:])[orders, :, np.arange(len(scales))].prod(axis=1).T
