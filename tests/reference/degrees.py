"""The fixed-degree recursion written literally, and every graph with given counts."""

import itertools

import numpy as np


def literal_cdf(degrees, blocks, edge_ends, lengths, closed=False):
    """P(length ≤ l) as lengths × source nodes × target nodes."""
    ends = edge_ends.sum(axis=1)
    mixing = edge_ends / np.maximum(ends, 1)[:, None]
    shares = np.eye(len(ends))[blocks] * (degrees / np.maximum(ends, 1)[blocks])[:, None]
    seed = np.eye(len(degrees))
    q = seed @ shares
    cdf = [np.zeros_like(seed)]
    for _ in range(1, lengths):
        hit = (q @ mixing.T)[:, blocks]
        if closed:
            cdf.append(1 - np.exp(-degrees * hit))
            q = (seed + (degrees - 1) * hit) @ shares
        else:
            cdf.append(1 - (1 - hit) ** degrees)
            q = (1 - (1 - seed) * (1 - hit) ** np.maximum(degrees - 1, 0)) @ shares
    return np.array(cdf)


def counted_ends(edges, blocks):
    """The edge ends between blocks."""
    ends = np.zeros((max(blocks) + 1,) * 2, dtype=int)
    np.add.at(ends, tuple(np.asarray(blocks)[np.reshape(edges, (-1, 2)).astype(int).T]), 1)
    return ends + ends.T


def all_graphs(degrees, blocks, edge_ends):
    """The edges of every simple graph with these degrees and counts."""
    pairs = itertools.combinations(range(len(degrees)), 2)
    return [
        edges
        for edges in itertools.combinations(pairs, sum(degrees) // 2)
        if np.array_equal(np.bincount(np.ravel(edges), minlength=len(degrees)), degrees)
        and np.array_equal(counted_ends(edges, blocks), edge_ends)
    ]
