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


def literal_directed_cdf(degrees, in_degrees, blocks, arcs, lengths, closed=False):
    """P(length ≤ l) along arcs, as lengths × source nodes × target nodes."""
    back = (arcs / np.maximum(arcs.sum(axis=0), 1))[:, blocks]
    shares = (
        np.eye(len(arcs))[blocks] * (degrees / np.maximum(arcs.sum(axis=1), 1)[blocks])[:, None]
    )
    seed = np.eye(len(degrees))
    reached, cdf = seed, [np.zeros_like(seed)]
    for _ in range(1, lengths):
        hit = reached @ shares @ back
        cdf.append(1 - (np.exp(-in_degrees * hit) if closed else (1 - hit) ** in_degrees))
        reached = seed + (in_degrees * hit if closed else (1 - seed) * cdf[-1])
    return np.array(cdf)


def counted_arcs(arcs, blocks):
    """The arcs from each block to each."""
    counts = np.zeros((max(blocks) + 1,) * 2, dtype=int)
    np.add.at(counts, tuple(np.asarray(blocks)[np.reshape(arcs, (-1, 2)).astype(int).T]), 1)
    return counts


def all_digraphs(degrees, in_degrees, blocks, counts):
    """The arcs of every simple directed graph with these degrees and counts."""
    nodes = range(len(degrees))
    rows = [itertools.combinations([(u, v) for v in nodes if v != u], degrees[u]) for u in nodes]
    graphs = (sum(choice, ()) for choice in itertools.product(*rows))
    heads = np.repeat(nodes, in_degrees).tolist()
    return [
        arcs
        for arcs in graphs
        if sorted(v for _, v in arcs) == heads
        and np.array_equal(counted_arcs(arcs, blocks), counts)
    ]
