"""The layer chain written literally, and the truth by listing every graph."""

import itertools

import numpy as np


def literal_runs(sizes, probabilities, source, runs, rng, lengths=60):
    """The nodes of each block in each layer: runs × lengths × blocks."""
    frontier = np.zeros((runs, len(sizes)), dtype=np.int64)
    frontier[:, source] = 1
    unseen = np.asarray(sizes) - frontier
    layers = [np.zeros_like(frontier)]
    for _ in range(1, lengths):
        missed = np.prod((1 - probabilities) ** frontier[:, :, None], axis=1)
        frontier = rng.binomial(unseen, 1 - missed)
        unseen = unseen - frontier
        layers.append(frontier)
    return np.stack(layers, axis=1)


def enumerated_cdf(probabilities, directed):
    """P(length ≤ l) for l below n and each pair of nodes, summed over all graphs."""
    n = len(probabilities)
    pairs = itertools.permutations(range(n), 2) if directed else itertools.combinations(range(n), 2)
    tails, heads = np.array(list(pairs)).T
    present = (np.arange(2 ** len(tails))[:, None] >> np.arange(len(tails))) & 1
    chance = probabilities[tails, heads]
    weights = np.where(present, chance, 1 - chance).prod(axis=1)
    step = np.tile(np.eye(n), (len(present), 1, 1))
    step[:, tails, heads] = present
    if not directed:
        step[:, heads, tails] = present
    within = [np.linalg.matrix_power(step, length) > 0 for length in range(n)]
    return np.einsum("g,lgij->lij", weights, np.array(within))


def enumerated_fixed(sizes, probabilities, directed):
    """The CDF by pair of blocks, for fixed sizes; 0 where there is no pair of nodes."""
    blocks = np.repeat(np.arange(len(sizes)), sizes)
    cdf = enumerated_cdf(probabilities[np.ix_(blocks, blocks)], directed)
    member = np.eye(len(sizes))[blocks]
    distinct = 1 - np.eye(len(blocks))
    return member.T @ (cdf * distinct) @ member / np.maximum(member.T @ distinct @ member, 1)


def enumerated_drawn(n, proportions, probabilities, directed):
    """The CDF by pair of blocks, where the other n − 2 nodes draw theirs."""
    k = len(proportions)
    cdf = np.zeros((n, k, k))
    for blocks in itertools.product(range(k), repeat=n):
        if weight := np.prod(np.asarray(proportions)[list(blocks[2:])]):
            nodes = enumerated_cdf(probabilities[np.ix_(blocks, blocks)], directed)
            cdf[:, blocks[0], blocks[1]] += weight * nodes[:, 0, 1]
    return cdf
