"""Which pairs of a sampled graph count, and where, for a simulation to match a prediction."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._runtime.aliases import Array, Bools, Floats, Ints
from ..theory.percolation import Giant, Percolation
from ..theory.types import Types

# Whether a source counts when it is off a giant component, when it is on one, or both.
_IF_OFF, _IF_ON = 1, 2
_ALWAYS = _IF_OFF | _IF_ON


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
    column_of: Ints
    upstream: Bools  # Groups × parts.
    rules: Array  # Groups × types.
    weights: Floats | None = None  # Rows × columns.

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of the table of counts."""
        return int(self.row_of.max()) + 1, int(self.column_of.max()) + 1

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
        )


def simple_plan(types: int, given: str | None, by: str) -> Plan:
    """Condition every source on the graph's one giant component, or on nothing if not ``given``."""
    zeros, each = np.zeros(types, dtype=np.int64), np.arange(types)
    return Plan(
        part_of=zeros if given else zeros - 1,
        group_of=zeros,
        row_of=zeros if by == "network" else each,
        column_of=each if by == "pair" else zeros,
        upstream=np.ones((1, 1 if given else 0), dtype=bool),
        rules=np.full((1, types), {"giant": _IF_ON, "small": _IF_OFF, None: _ALWAYS}[given]),
    )


def typed_plan(percolation: Percolation, given: str | None, by: str) -> Plan:
    """Condition each pair of types as the predictions do."""
    types = percolation.types
    if given is None or not percolation.supercritical:
        return simple_plan(len(types), None, by)
    groups = percolation.by_target
    part_of, group_of = np.full(len(types), -1), np.zeros(len(types), dtype=np.int64)
    for part, members in enumerate(percolation.supercritical):
        part_of[members] = part
    upstream = np.zeros((len(groups), len(percolation.supercritical)), dtype=bool)
    for group, (targets, giant) in enumerate(groups):
        group_of[targets] = group
        upstream[group, list(giant.parts)] = True
    rules = np.array([_rules(giant, given) for _, giant in groups])
    if by == "network" and given == "giant":  # A pool has no source that can reach no giant.
        rules[:, percolation.whole.exposure == 0] = 0

    if by == "pair" or len(groups) == 1:
        cells = simple_plan(len(types), given, by)
        return Plan(part_of, group_of, cells.row_of, cells.column_of, upstream, rules)
    each, weights = np.arange(len(types)), _target_weights(types, group_of)
    if by == "network":
        sources = percolation.whole.pool_weights(each, types.counts, given)
        weights *= (sources / sources.sum())[:, None]
    return Plan(part_of, group_of, each, group_of, upstream, rules, weights)


def _rules(giant: Giant, given: str) -> Ints:
    return np.where(giant.exposure > 0, _IF_ON if given == "giant" else _IF_OFF, _ALWAYS)


def _target_weights(types: Types, group_of: Ints) -> Floats:
    """How many targets a source of each type has in each group."""
    weights = np.outer(np.ones(len(types)), np.bincount(group_of, types.counts))
    if types.membership != "drawn":
        weights[np.arange(len(types)), group_of] -= types.counts > 0
    return weights
