"""A distribution and its standard errors, from searches that start at a random few of the nodes.

Write a function of the length from u to v as μ + a(u) + b(v) + e(u, v). Its mean A from k random
sources to all targets errs by their mean of a, which is of order 1/√k. Now take k random targets as
well. Their mean A′ from all sources, less their mean B from the sampled sources, is minus that same
error, up to a mean of e over k² pairs. So A + β (A′ − B) is unbiased, and has the variance

    (1 − β)² Var ā + β² Var ē.

Each length of the CDF takes the β that makes this least: nearly 1, except where few of the k² pairs
are as short or as long. In an undirected graph the sources serve as the targets, and A′ is A.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._runtime.aliases import Array, Floats, Ints
from .._runtime.arrays import share

# The fewest sampled nodes of a class, unless they are all of it, whose spread can choose β.
FEWEST = 4
# So many of the k² pairs can lack something that the graph has, or differ by so many deviations.
_CHANCE = 3


@dataclass(frozen=True)
class Searches:
    """Searches in one direction. Each starts in a class, and ends in every class of the other side.

    Tables have the shape (lengths, searches, ends), and ``pairs``, which include those with no
    path, (searches, ends). ``among`` counts only the sampled nodes of the other side.
    """

    classes: Ints
    population: Ints  # The nodes of each class.
    counts: Ints
    pairs: Ints
    among: Ints | None = None
    among_pairs: Ints | None = None

    @property
    def drawn(self) -> Ints:
        """The searches from each class."""
        return np.bincount(self.classes, minlength=len(self.population))

    def members(self) -> Iterator[tuple[int, slice | Array]]:
        """Each class that was drawn, and its searches."""
        for at in np.unique(self.classes):
            yield at, slice(None) if len(self.population) == 1 else self.classes == at

    def pooled(self, table: Ints | None) -> Ints:
        """A table summed over the searches of each class."""
        assert table is not None
        total = np.zeros((*table.shape[:-2], len(self.population), table.shape[-1]), np.int64)
        for at, own in self.members():
            total[..., at, :] = table[..., own, :].sum(axis=-2)
        return total


class _Moments(NamedTuple):
    """Of some functions of the length, over the searches of each class."""

    mean: Floats
    variance: Floats  # Of `mean`.
    gap: Floats  # `mean`, less the mean among the sampled nodes.
    gap_variance: Floats  # The part of it that comes from drawing this side.
    explained: Floats  # The sum of squares, among the sampled nodes, between the searches.


# From a table of one class of searches, and that class: the sums of some functions over each
# search's pairs, a few functions at a time.
_Sums = Callable[[Ints, int], Iterator[Floats]]


def estimate(
    forward: Searches, backward: Searches | None, overlap: Array, edges: Ints, pairs: Ints
) -> dict[str, Floats]:
    """The ``pmf``, ``unreachable``, ``stderr`` and ``mean_stderr`` of each row and column.

    ``edges`` and ``pairs`` are the whole graph's, and ``overlap`` is the number of searches that
    serve both as a row's sources and as a column's targets. Tables hold three lengths or more.
    """
    seen, seen_pairs = forward.pooled(forward.counts), forward.pooled(forward.pairs)
    adjacent = share(edges, pairs)
    # Adjacent pairs are known, so each is replaced by the mean of the others, and adds no error.
    apart, filler = seen_pairs - seen[1], np.zeros(seen.shape)
    filler[2:] = np.where(apart > 0, share(seen[2:].cumsum(axis=0), apart), 1.0)
    plain = _moments(forward, _cumulative(filler))
    level, variance, beta = plain.mean, plain.variance, np.zeros(seen.shape)
    known, lost = share(seen, pairs), share(seen_pairs - seen.sum(axis=0), pairs)
    block = None if backward is None else _Block(forward, backward, overlap)
    unseen = rare = noise = np.zeros(seen.shape)
    if block and backward:
        back = plain if backward is forward else _moments(backward, _cumulative(_turned(filler)))
        back = _Moments(*map(_turned, back))
        within = np.maximum(block.counts.cumsum(axis=0) - block.counts[1], 0)
        sums = (within + filler**power * block.counts[1] for power in (1, 2))
        noise = block.noise(plain, back, *sums)
        rare, unseen = block.doubts(plain, back, noise)
        # With few searches a β that follows their spread adds error of its own, so it is damped.
        signal = (variance + unseen) * (1 - share(3, forward.drawn[:, None])) ** 2
        beta = np.where(noise + rare > 0, share(signal, signal + noise + rare), 1.0)
        beta = np.where(block.usable, beta, 0.0)
        level = level + beta * back.gap
        found = _turned(backward.pooled(backward.counts))
        missed = _turned(backward.pooled(backward.pairs)) - found.sum(axis=0)
        known, lost = np.maximum(known, share(found, pairs)), np.maximum(lost, share(missed, pairs))
    known[1] = adjacent
    pmf, unreachable = _as_distribution(level + (1 - filler) * adjacent, known, lost)
    errors = (1 - beta) ** 2 * (variance + unseen) + beta**2 * (noise + rare)
    if block:
        unknown = np.maximum(1 - known.sum(axis=0) - lost, 0)
        errors = np.maximum(errors, block.resolution(filler, plain.mean, unknown) ** 2)
    errors[:2] = 0

    # The mean is nearly linear in the CDF, with these slopes.
    reached = pmf.sum(axis=0)
    mean = share(np.einsum("l,lst->st", np.arange(len(pmf)), pmf), reached)
    slopes = -np.ones(pmf.shape)
    slopes[-1] = len(pmf) - 1 - mean
    slopes = share(slopes, reached)
    kept, moved = (_by_length(slopes * part, filler) for part in (1 - beta, beta))
    of_mean = _moments(forward, _weighted(kept)).variance[0]
    if block and backward:
        back = _Moments(*map(_turned, _moments(backward, _weighted(_turned(moved)))))
        sums = ((moved**power * block.counts).sum(axis=0, keepdims=True) for power in (1, 2))
        of_mean += block.noise(_moments(forward, _weighted(moved)), back, *sums)[0]
        for part, doubt in (1 - beta, unseen), (beta, rare):
            of_mean += (slopes * part * np.sqrt(doubt))[2:].sum(axis=0) ** 2
    some = seen_pairs > 0
    tables = {"pmf": pmf, "unreachable": unreachable}
    tables |= {"stderr": np.sqrt(errors), "mean_stderr": np.sqrt(of_mean)}
    return {key: np.where(some, table, 0.0) for key, table in tables.items()}


class _Block:
    """The pairs of a sampled source and a sampled target, in each row and column."""

    def __init__(self, forward: Searches, backward: Searches, overlap: Array) -> None:
        self.counts = forward.pooled(forward.among)
        self.pairs = forward.pooled(forward.among_pairs)
        k, w = forward.drawn[:, None], backward.drawn[None]
        left = 1 - share(k, forward.population[:, None]), 1 - share(w, backward.population[None])
        self.usable = (k >= FEWEST) & ((w >= FEWEST) | (left[1] == 0))
        self.sources, self.left = k, left[0] * left[1]
        self.freedom = np.maximum(self.pairs - k - w + 1, 1)
        self.twice = 1 + share(overlap**2, k * w)  # A pair within one sample is counted both ways.
        self.unit = share(self.twice, self.pairs)  # What one pair adds to B.

    def noise(self, forward: _Moments, backward: _Moments, sums: Floats, squares: Floats) -> Floats:
        """Var ē, from the sum of a function over the block and that of its square.

        An analysis of variance gives it, and so does the spread of the searches' gaps. Where e has
        a low rank ē has long tails, and the second grows with it, so the mean of the two covers.
        """
        rest = squares - share(sums**2, self.pairs) - forward.explained - backward.explained
        analysed = np.maximum(rest, 0) / self.freedom * self.unit * self.left
        spread = self.twice * (forward.gap_variance + backward.gap_variance) / 2
        return np.where(self.usable & (self.left > 0), np.nan_to_num(analysed + spread) / 2, 0.0)

    def doubts(self, forward: _Moments, backward: _Moments, noise: Floats) -> tuple[Floats, Floats]:
        """What to add to Var ē and to Var ā of the CDF, for what the sample may have missed.

        The block may hold no pair of a rare length. The sources may hold no node of a rare kind,
        such as an outlier: then the gap is too large for chance, or the tail too thin to tell.
        """
        shares = np.clip([forward.mean, backward.mean], 0, 1)
        tail = (shares * (1 - shares)).max(axis=0)
        slight = np.minimum(tail, _CHANCE * self.unit)
        rare = np.maximum(slight * self.unit * self.left - noise, 0)
        by_chance = _CHANCE**2 * np.maximum(tail * self.unit * self.left, noise)
        least = np.maximum(backward.gap**2 - by_chance, (shares[0] > 0.5) * slight**2 * self.left)
        unseen = np.maximum(least - forward.variance, 0)
        return np.where(self.usable, rare, 0.0), np.where(self.usable, unseen, 0.0)

    def resolution(self, filler: Floats, cdf: Floats, unknown: Floats) -> Floats:
        """The least error of the CDF to admit to, however alike the searches are.

        One source in k may have no short lengths, and one pair in k² may be longer than any found.
        """
        most = np.where(filler > 0.5, unknown, share(cdf, self.sources))
        return np.minimum(most, self.unit / self.twice) * np.sqrt(self.left) * self.usable


def _moments(side: Searches, sums: _Sums) -> _Moments:
    found = None
    for at, own in side.members():
        pairs = side.pairs[own].astype(np.float64)
        k, weights = len(pairs), share(pairs, pairs.sum(axis=0))
        # With few searches the spread is itself uncertain: this is the variance of Student's t.
        factor = (1 - k / side.population[at]) * k / (max(k - 3, (k - 1) / 3) or np.nan)
        squared = weights**2 * (0.0 if k == side.population[at] else factor)
        parts = []
        among = None if side.among is None else sums(side.among[:, own], at)
        for total in sums(side.counts[:, own], at):
            means = share(total, pairs)
            part = _centred(means, weights, squared)
            if among is not None and side.among_pairs is not None:
                few = side.among_pairs[own].astype(np.float64)
                near = share(next(among), few)
                part += _centred((means - near) * (few > 0), weights, squared)
                part += _centred(near, share(few, few.sum(axis=0)), few)[1:]
            parts.append(part)
        table = np.concatenate(parts, axis=1)
        if found is None:
            found = np.zeros((5, table.shape[1], len(side.population), table.shape[2]))
        found[: len(table), :, at] = table
    assert found is not None
    return _Moments(*found)


def _centred(values: Floats, weights: Floats, scale: Floats) -> list[Floats]:
    """The weighted mean over the searches, and the scaled sum of the squared deviations."""
    mean = np.einsum("lkc,kc->lc", values, weights)
    deviations = values - mean[:, None]
    return [mean, np.einsum("lkc,lkc,kc->lc", deviations, deviations, scale)]


def _cumulative(filler: Floats) -> _Sums:
    """The pairs from length 2 up to each length, with ``filler`` for each adjacent one."""

    def sums(table: Ints, at: int) -> Iterator[Floats]:
        reached, step = np.zeros(table.shape[1:]), 50_000 // (table[0].size + 1) + 1
        for first in range(0, len(table), step):
            part = table[first : first + step].astype(np.float64)
            part[: max(2 - first, 0)] = 0
            part[0] += reached
            reached = np.cumsum(part, axis=0, out=part)[-1]
            yield part + filler[first : first + step, at, None] * table[1]

    return sums


def _weighted(values: Floats) -> _Sums:
    """The sum of one function, which has these ``values`` at each length, row and column."""
    return lambda table, at: iter([np.einsum("lkc,lc->kc", table, values[:, at])[None]])


def _by_length(slopes: Floats, filler: Floats) -> Floats:
    """What a pair of each length adds to the sum of the CDF times ``slopes``."""
    values = slopes[::-1].cumsum(axis=0)[::-1]
    values[1] = (slopes * filler).sum(axis=0)
    return values


def _as_distribution(cdf: Floats, known: Floats, lost: Floats) -> tuple[Floats, Floats]:
    """A PMF and the unreachable share, near a CDF but never below what was counted."""
    room = np.maximum(1 - known.sum(axis=0) - lost, 0)
    rest = np.clip(cdf - known.cumsum(axis=0), 0, room)
    rest[:2] = 0
    steps = np.diff(rising(rest), axis=0, prepend=0, append=room[None])
    steps[steps < 1e-14] = 0  # Rounding is no mass.
    return known + steps[:-1], lost + steps[-1]


def rising(values: Floats) -> Floats:
    """Values that never fall along the first axis: halfway between the nearest above and below."""
    return (np.maximum.accumulate(values) + np.minimum.accumulate(values[::-1])[::-1]) / 2


def _turned(table: Array) -> Array:
    return table.swapaxes(-2, -1)
