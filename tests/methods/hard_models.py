"""Models on which the default method was once far off in silence."""

import warnings

import numpy as np
import scipy.stats

import hopdist as hd


def communities(blocks, inside, between):
    return hd.SBM(sizes=[200] * blocks, affinity=inside * np.eye(blocks) + between)


def ring(n, nearest, chance, rest):
    """An ensemble with one chance for the nearest nodes, and an expected degree for the rest."""
    apart = np.abs(np.arange(n)[:, None] - np.arange(n))
    apart = np.minimum(apart, n - apart)
    return hd.Ensemble(np.where(apart <= nearest // 2, chance, rest / n) * (apart > 0))


def circle_with_hubs(n=1000, beta=2.5, degree=6, exponent=2.7):
    """The S¹ model. A point is an angle in turns, and the quantile of a hidden degree."""
    least = degree * (exponent - 2) / (exponent - 1)
    mu = beta * np.sin(np.pi / beta) / (2 * np.pi * degree)

    def kernel(x, y):
        apart = np.abs(x[..., 0] - y[..., 0])
        hidden = least**2 * ((1e-9 + x[..., 1]) * (1e-9 + y[..., 1])) ** (-1 / (exponent - 1))
        return n / (1 + (n * np.minimum(apart, 1 - apart) / (mu * hidden)) ** beta)

    return hd.KernelModel(n, kernel, square())


def discs_on_a_torus(n=500, degree=4):
    def kernel(x, y):
        apart = np.abs(x - y)
        return n * ((np.minimum(apart, 1 - apart) ** 2).sum(axis=-1) < degree / (np.pi * n))

    return hd.KernelModel(n, kernel, square())


def square():
    return hd.spaces.Product([scipy.stats.uniform()] * 2)


def capped_scale_free():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hd.CappedWarning)
        return hd.ScaleFreeGraphon(1000, 0.5, 1e6, 4)


HARD = {
    "communities": lambda: communities(20, 237.6, 0.126),
    "weak communities": lambda: communities(20, 240, 0.02),
    "core and periphery": lambda: hd.SBM(sizes=[200, 1800], affinity=[[150, 0.2], [0.2, 1.6]]),
    "rare bridges": lambda: communities(30, 360, 0.006),
    "heavy tail": lambda: hd.Graphon(1000, lambda x, y: 1 / np.sqrt(np.maximum(x * y, 1e-6))),
    "capped tail": capped_scale_free,
    "rare hub": lambda: hd.SBM(1000, [[3, 1000], [1000, 1000]], [1 - 1e-5, 1e-5]),
    "circle with hubs": circle_with_hubs,
    "line": lambda: hd.Graphon(200, lambda x, y: 200 * (np.abs(x - y) < 3 / 200)),
    "torus": discs_on_a_torus,
    "ring": lambda: ring(1000, 10, 0.99, 0.1),
    "cycles": lambda: hd.DegreeBlockModel([2] * 300),
    "clique": lambda: hd.SBM(sizes=[30, 570], affinity=[[600, 3], [3, 3]]),
}
