"""The four forms, one source at a time, exactly as they are written down."""

import numpy as np


def percolation(probabilities, counts, steps=5000):
    on = np.ones(len(counts))
    for _ in range(steps):
        on = -np.expm1(-probabilities @ (counts * on))
    return np.where(on > 1e-12, on, 0.0)


def from_source(probabilities, counts, first, lengths, closed, own=None, drawn=False):
    """The PMF and survival function at lengths 1, 2, ..., from the first step's probabilities."""
    survival = np.ones(len(counts))
    if own is not None:
        survival[own] = 0
    with np.errstate(divide="ignore", invalid="ignore"):
        hazard = first if closed else -np.log1p(-first)
        pmf, sf = [], []
        for _ in range(lengths):
            p = -np.expm1(-hazard) * survival
            survival = survival * np.exp(-hazard)
            pmf.append(p)
            sf.append(survival)
            if closed:
                hazard = np.minimum((hazard * counts) @ probabilities, 1e100)
            else:
                y = p[:, None] * probabilities
                each = -np.log1p(-y)
                if drawn:
                    each = np.where(y > 1 / 8, y - 1 / 8 - np.log(7 / 8), each)
                terms = counts[:, None] * each
                hazard = terms[counts > 0].sum(axis=0)
    return np.array([pmf, sf])


def pairs(probabilities, counts, method, given, lengths, per_node=False, on=None, drawn=False):
    """Arrays [PMF or survival function, length - 1, source, target]."""
    on = percolation(probabilities, counts) if on is None else on
    closed, results = method.endswith("closed"), []
    for i in range(len(counts)):
        own = i if per_node else None
        first = probabilities[i]
        if on[i] > 0 and not method.startswith("approx"):
            first = np.minimum(first * (1 + (1 / on[i] - 1) * on), 1)
        giant = from_source(probabilities, counts, first, lengths, closed, own, drawn)
        thinned = probabilities * (1 - on)
        small = from_source(thinned, counts, thinned[i], lengths, closed, own, drawn)
        mixed = on[i] * giant + (1 - on[i]) * small
        results.append({"giant": giant, "small": small, None: mixed}[given])
    return np.stack(results, axis=2)
