"""Which giant component a source reaches first, and how far that one is past its threshold."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._runtime.aliases import Floats
from .percolation import Giant, Percolation

# Between these margins, the branching method takes over from the analytic form.
_WINDOW = 1.0, 8.0


class Stage(NamedTuple):
    """The event that a source reaches some giant components, and none upstream of them.

    Each field has an entry for each type.
    """

    share: Floats  # Its probability, given that some giant component is reached.
    scale: Floats | None  # The chance to miss those upstream, if there are any.
    on: Floats  # The chance to reach these, given that.
    strength: Floats  # The part of the event that is left to the branching method.


def margin(counts: Floats, exposure: Floats) -> Floats:
    """The size of a giant component times (λ − 1)², with types along the last axis.

    It is about 1 in the critical window, where small components are as large as the giant one.
    A Rayleigh quotient of ρ stands for the leading eigenvalue λ, which it nears at the threshold.
    """
    on = -np.expm1(-exposure)
    nodes = counts * on
    excess = (nodes * (exposure - on)).sum(axis=-1) / np.maximum((nodes * on).sum(axis=-1), 1e-300)
    return np.asarray(nodes.sum(axis=-1) * excess**2)


def strength(counts: Floats, exposure: Floats) -> Floats:
    """A smooth step from 0 in the critical window to 1 beyond it."""
    low, high = _WINDOW
    x = np.log(np.clip(margin(counts, exposure), low, high) / low) / np.log(high / low)
    return np.asarray(np.where(x < 1 - 1e-9, x * x * (3 - 2 * x), 1.0))


def stages(percolation: Percolation, giant: Giant) -> Iterator[Stage]:
    """Events that split reaching ``giant``: one, unless its components lie in a row."""
    counts, parts = percolation.types.counts, percolation.supercritical
    depths = np.zeros(len(giant.parts), dtype=np.int64)
    if percolation.types.directed and len(giant.parts) > 1:
        starts = [parts[part][0] for part in giant.parts]
        depths = np.sum([percolation.reached([start])[starts] for start in starts], axis=0)
    before, total = np.zeros(len(counts)), giant.on
    for number, depth in enumerate(np.unique(depths)):
        upstream = tuple(np.compress(depths <= depth, giant.parts).tolist())
        so_far = giant if upstream == giant.parts else percolation.of_parts(upstream)
        own = [parts[part] for part in np.compress(depths == depth, giant.parts)]
        levels = np.array([strength(counts[part], so_far.exposure[part]) for part in own])
        strengths = np.full(len(counts), levels.min())
        for level in np.unique(levels)[1:]:
            starts = [part[0] for part, found in zip(own, levels, strict=True) if found == level]
            strengths[percolation.reached(starts, backwards=True)] = level
        on = -np.expm1(np.minimum(before - so_far.exposure, 0))
        if number:  # Rounding must not leave a chance where there is no path.
            on *= percolation.reached([part[0] for part in own], backwards=True)
            on[on < 1e-9 * -np.expm1(-before)] = 0
        scale = np.exp(-before)
        share = np.divide(
            scale * on, total, out=np.full(len(on), 1.0 - bool(number)), where=total > 0
        )
        yield Stage(share, scale if number else None, on, strengths * (on > 0))
        before = so_far.exposure
