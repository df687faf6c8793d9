"""Which pairs of a sampled graph count, and where, for a simulation to match a prediction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._runtime.aliases import Array, Bools, Floats, Ints
from .._runtime.arrays import share
from ..theory.percolation import Giant, Percolation

# Whether a source counts when it is off a giant component, when it is on one, or both.
_IF_OFF, _IF_ON = 1, 2
_ALWAYS = _IF_OFF | _IF_ON

# Sampled sources share a row where the logarithms of their weights are this close.
_ROW_WIDTH = 0.05


class Population(NamedTuple):
    """The types of a sample's nodes, and the giant components that they are conditioned on."""

    counts: Floats
    drawn: bool  # Whether the counts are only expected values.
    parts: Sequence[Ints]  # The types of each supercritical part.
    groups: Sequence[tuple[Bools, Giant]]  # As `Percolation.by_target`.
    whole: Giant

    @classmethod
    def of(cls, percolation: Percolation) -> "Population":
        """Types with independent edges."""
        types, parts = percolation.types, percolation.supercritical
        drawn = types.membership == "drawn"
        return cls(types.counts, drawn, parts, percolation.by_target, percolation.whole)

    @classmethod
    def alike(cls, counts: Floats, drawn: bool, parts: Sequence[Ints], on: Floats) -> "Population":
        """Types that are ``on`` a giant component with some chances, whatever the target."""
        whole = Giant(tuple(range(len(parts))), -np.log1p(-np.minimum(on, 1 - 2.0**-53)))
        return cls(counts, drawn, parts, [(np.ones(len(counts), dtype=bool), whole)], whole)


@dataclass(frozen=True, eq=False)
class Plan:
    """Every node has a type; a pair counts in the row of its source and the column of its target.

    The targets' types fall into groups. Each group has the giant components of the parts that are
    ``upstream`` of it, and a rule for each type of source. Where groups are conditioned differently
    their counts cannot be pooled, so each has a column, and ``weights`` say how to mix the cells.
    """

    part_of: Ints  # The supercritical part of each type, or -1.
    group_of: Ints
    row_of: Ints
    column_of: Ints  # -1 for a type that is no target.
    upstream: Bools  # Groups × parts.
    rules: Array  # Groups × types.
    weights: Floats | None = None  # Rows × columns.
    quota: float = 0.0  # The sources to search in each row, or 0 for all.
    precision: int = 1  # The whole number that stands for a weight of 1, with a quota.

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of the table of counts. A quota adds the rows again, weighted."""
        rows = int(self.row_of.max()) + 1
        return rows * (1 + bool(self.quota) + self.has_gaps), int(self.column_of.max()) + 1

    @property
    def has_gaps(self) -> bool:
        """Whether a last row holds the gaps that correct sampled sources."""
        one_cell = self.row_of.max() == self.column_of.max() == 0 and len(self.upstream) == 1
        return bool(self.quota and one_cell)

    def off_giant(self) -> "Plan":
        """The same cells, for the sources that are conditioned but off a giant component."""
        return replace(self, rules=_IF_OFF * np.isin(self.rules, (_IF_OFF, _IF_ON)))

    def native(self, max_lengths: int) -> _core.sampling.Plan:
        """The plan, as the native functions take it."""
        return _core.sampling.Plan(
            part_of=self.part_of.astype(np.int32),
            group_of=self.group_of.astype(np.int32),
            row_of=self.row_of.astype(np.int32),
            column_of=self.column_of.astype(np.int32),
            upstream=self.upstream,
            rules=self.rules.astype(np.uint8),
            max_lengths=max_lengths,
            quota=self.quota,
            precision=self.precision,
        )


def plan_pairs(
    population: Population,
    given: str | None,
    by: str,
    sources: Ints,
    targets: Ints,
    sample: int | None = None,
) -> Plan:
    """Condition each pair of types as the predictions do.

    ``sources`` and ``targets`` say how many times each type was chosen. An axis that the result
    keeps has a place for each chosen type, in order.
    """
    plan = _conditions(population, given if population.parts else None, sources > 0, by)
    each_row, each_column = np.cumsum(sources > 0) - 1, np.cumsum(targets > 0) - 1
    kinds = plan.group_of * (targets.max() + 1) + targets
    uneven = len(np.unique(kinds[targets > 0])) > 1 or len(plan.upstream) > 1
    if by == "pair" or not (uneven or (by == "network" and sources.max() > 1)):
        rows = 0 * sources if by == "network" else np.maximum(each_row, 0)
        plan = replace(
            plan, row_of=rows, column_of=np.where(targets, each_column * (by == "pair"), -1)
        )
    else:
        plan = _mixture(plan, population, given, by, sources, targets, kinds, sample is not None)
    if sample is None:
        return plan
    sizes = np.bincount(plan.row_of, population.counts * (sources > 0))
    precision = int(np.clip(2**50 // population.counts.sum() ** 2, 1, 1024))
    return replace(plan, quota=_quota(sizes, sample), precision=precision)


def _conditions(population: Population, given: str | None, chosen: Bools, by: str) -> Plan:
    """The plan with all pairs in one cell."""
    zeros = np.zeros(len(chosen), dtype=np.int64)
    part_of, group_of = zeros - 1, zeros.copy()
    if given is None:
        rules = _ALWAYS * chosen[None]
        return Plan(part_of, group_of, zeros, zeros, np.ones((1, 0), dtype=bool), rules)
    for part, members in enumerate(population.parts):
        part_of[members] = part
    upstream = np.zeros((len(population.groups), len(population.parts)), dtype=bool)
    for group, (mask, giant) in enumerate(population.groups):
        group_of[mask] = group
        upstream[group, list(giant.parts)] = True
    can_be_on: Bools = chosen & (population.whole.exposure > 0)
    if by == "network" and given == "giant" and can_be_on.any():
        chosen = can_be_on  # A pool has no source that can reach no giant.
    rule = _IF_ON if given == "giant" else _IF_OFF
    rules = np.array(
        [np.where(giant.exposure > 0, rule, _ALWAYS) for _, giant in population.groups]
    )
    return Plan(part_of, group_of, zeros, zeros, upstream, rules * chosen)


def _mixture(
    plan: Plan,
    population: Population,
    given: str | None,
    by: str,
    sources: Ints,
    targets: Ints,
    kinds: Ints,
    sampled: bool,
) -> Plan:
    """A row for each type of source, a column for each of the ``kinds`` of target, and weights."""
    counts, starts, ends = population.counts, np.flatnonzero(sources), np.flatnonzero(targets)
    column_of, row_of = np.full(len(counts), -1), np.zeros(len(counts), dtype=np.int64)
    column_of[ends] = np.unique(kinds[ends], return_inverse=True)[1]
    rows = np.arange(len(starts))
    weights = np.outer(np.ones(len(rows)), np.bincount(column_of[ends], (counts * targets)[ends]))
    if not population.drawn:
        weights[rows, column_of[starts]] -= (targets * (counts > 0))[starts]
    if by == "network":
        pool = population.whole.pool_weights(starts, (counts * sources)[starts], given)
        weights *= share(pool, pool.sum())[:, None]
        if sampled:
            rows = _merged_rows(plan, population, starts, pool)
            weights = np.column_stack([np.bincount(rows, column) for column in weights.T])
    row_of[starts] = rows
    return replace(plan, row_of=row_of, column_of=column_of, weights=weights)


def _merged_rows(plan: Plan, population: Population, starts: Ints, pool: Floats) -> Ints:
    """One row for the types whose weights in a ``pool`` follow their chances of counting.

    Sampled sources would miss most rows if each node had its own.
    """
    kept = [
        giant.on * (rules & _IF_ON > 0) + giant.off * (rules & _IF_OFF > 0)
        for rules, (_, giant) in zip(plan.rules, population.groups, strict=False)
    ]
    ratios = share(pool, (population.counts * np.array(kept))[:, starts])
    keys = np.round(np.log(ratios + 1e-300) / _ROW_WIDTH)
    return np.unique(keys, axis=1, return_inverse=True)[1].ravel()


def _quota(sizes: Array, sample: int) -> float:
    """The sources of a row, when rows share a sample evenly and small ones pass on the rest."""
    if sizes.sum() <= sample * (1 + 1e-12):
        return 0.0
    rising = np.sort(sizes)
    return float(((sample - rising.cumsum() + rising) / np.arange(len(sizes), 0, -1)).max())
