"""The branching method written out, with many values of W, for strongly connected types."""

import numpy as np
import scipy.optimize

from .recursion import percolation


def laws_of_growth(probabilities, counts, on):
    """A grid of values, and for each source type the weights of W given that it is not 0."""
    mean = probabilities * counts
    rates, vectors = np.linalg.eig(mean)
    rate, shape = rates.real.max(), np.abs(vectors[:, rates.real.argmax()])
    steps, points = int(np.log(1e16) / np.log(rate)), np.geomspace(1e-4, 1e5, 80)
    values, laws = np.geomspace(1e-5, 1e3, 120), []
    for i in range(len(counts)):
        q = np.outer(shape / shape[i], points * on[i]) / rate**steps
        for _ in range(steps):
            q = -np.expm1(-mean @ q)
        rows = np.vstack([-np.expm1(-np.outer(points, values)), values, np.ones(len(values))])
        laws.append(scipy.optimize.nnls(rows, np.append(q[i] / on[i], [1, 1]), maxiter=10**5)[0])
    return values, laws


def cdf_given_giant(probabilities, counts, lengths, per_node=False):
    """An array [length - 1, source, target]."""
    on = percolation(probabilities, counts)
    values, laws = laws_of_growth(probabilities, counts, on)
    result = np.zeros((lengths, len(counts), len(counts)))
    for i, weights in enumerate(laws):
        added = (1 / on[i] - 1) * on
        edge = np.minimum(probabilities[i] * (1 + added), 1)
        survival = np.tile(1 - edge, (len(values), 1))
        if per_node:
            survival[:, i] = 0
        frontier, dying = 1 - (1 - edge) ** values[:, None], probabilities[i] * (1 - on)
        result[0, i] = edge
        for length in range(1, lengths):
            walks = (dying * counts) @ probabilities
            hazard = (frontier * counts) @ probabilities + np.outer(values, walks * added)
            frontier, dying = survival * -np.expm1(-hazard), walks * (1 - on)
            survival = survival * np.exp(-hazard)
            result[length, i] = result[length - 1, i] + weights @ frontier
    return result
