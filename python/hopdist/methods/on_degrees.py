"""Path lengths for fixed degrees within blocks: conditioning and pooling around the recursion.

The recursion treats its source as typical, so it stands for a source on the giant component
wherever there is one. A source off it sees a finite tree, whose expected layers are linear.

Tables hold weighted numbers of targets, as lengths × rows × columns. Length 0 is what is left.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from .._runtime.aliases import Advance, Floats, Ints
from .._runtime.arrays import share, with_rows
from .._runtime.limits import require_memory
from .._runtime.tasks import progress_bar
from ..data.distribution import Distribution
from ..theory.degree_types import DegreeTypes
from ..theory.fixed_degrees import FixedDegrees
from ..theory.types import Query
from .forms import pooling_remedy, warn_of_limit
from .reference import Gap
from .request import Declared, Request

# Without a max_length, one native call returns at most this many values, or this many lengths.
_CALL_VALUES, _FEWEST_LENGTHS = 2**22, 4000

# Work is the source types times the cost of a length. Above a little of it, a pooled result with a
# tolerance takes ever larger samples of them until two agree; above the most, so does one without.
_LITTLE_WORK, _MOST_WORK, _DEFAULT_TOL, _FEWEST_SOURCES = 3e6, 3e8, 0.002, 32

# Many blocks also make for many lengths, so the most is lower.
_MANY_BLOCKS, _MOST_WORK_IF_MANY = 1000, 2e7

# Finite trees are grown for so many pairs of a row and a block at a time.
_TREE_VALUES = 2**17


@dataclass
class _Sums:
    table: Floats
    unresolved: Floats

    def add(self, rows: Ints, table: Floats, unresolved: Floats) -> None:
        """Add to some distinct rows. ``unresolved`` is a part of the table's length 0."""
        if len(table) > len(self.table):
            what = f"a result of {self.unresolved.size:,} entries over {len(table):,} lengths"
            require_memory(24 * len(table) * self.unresolved.size, what, pooling_remedy())
            self.table = with_rows(self.table, len(table))
        self.table[1 : len(table), rows] += table[1:]
        self.table[0, rows] += np.maximum(table[0] - unresolved, 0)
        self.unresolved[rows] += unresolved


def forms(model: Declared[FixedDegrees], request: Request) -> Distribution:
    """Both analytic forms are the recursion, and both closed forms its linear version."""
    return lengths_in(model.structure, request)


def lengths_in(nodes: FixedDegrees, request: Request) -> Distribution:
    """The `forms` of a structure."""
    query, types = nodes.query(request.sources, request.targets), nodes.degree_types
    typical, finite = _source_weights(types, query.sources.indices, request)
    present = np.count_nonzero(typical)
    work = present * (len(types.counts) + types.edge_ends.nnz)
    most = _MOST_WORK_IF_MANY if len(types.sizes) > _MANY_BLOCKS else _MOST_WORK
    tol = request.tol or (_DEFAULT_TOL if work > most else None)
    if tol and request.by == "network" and work > _LITTLE_WORK:
        previous, count = None, _FEWEST_SOURCES
        while 2 * count < present:
            result = _result(types, query, _thinned(types, typical, count), finite, request)
            if previous is not None and Gap.between(result, previous).size <= 2 * tol:
                return result.replace(info={"sample": count})
            previous, count = result, 4 * count
    return _result(types, query, typical, finite, request)


def _thinned(types: DegreeTypes, weights: Floats, count: int) -> Floats:
    """The same weight on so many sources, evenly spaced in order of their early growth."""
    growth, branching = np.ones(len(types.sizes)), types.branching.types
    for _ in range(8):
        growth = 1 + branching.neighbours(growth)
    order = np.argsort(types.degrees * growth[types.blocks], kind="stable")
    sums = weights[order].cumsum()
    chosen = order[np.searchsorted(sums, (np.arange(count) + 0.5) / count * sums[-1])]
    return np.bincount(chosen, minlength=len(weights)) * (sums[-1] / count)


def _result(
    types: DegreeTypes, query: Query, typical: Floats, finite: Floats, request: Request
) -> Distribution:
    """The distribution for some `_source_weights`."""
    sources, targets = query.sources, query.targets
    blocks, rows = np.unique(sources.indices, return_inverse=True)
    size = len(types.sizes)
    row_of = np.zeros(size, dtype=np.int64)
    if request.by != "network":
        row_of[blocks] = np.arange(len(blocks))
    repeats = np.bincount(targets.indices, minlength=size).astype(np.float64)
    pool = None if request.by == "pair" else repeats
    grid = row_of.max() + 1, size if pool is None else 1
    sums = _Sums(np.zeros((1, *grid)), np.zeros(grid))
    with progress_bar(request.progress, int(np.count_nonzero(typical)), "sources") as advance:
        _add_recursion(sums, types, typical, row_of, pool, request, advance)
    rooted = np.unique(row_of[types.blocks[finite > 0]])
    at_once = max(_TREE_VALUES // size, 1)
    for start in range(0, len(rooted), at_once):
        _add_trees(sums, types, finite, row_of, rooted[start : start + at_once], pool, request)

    total = sums.table.sum(axis=0) + sums.unresolved
    table, unresolved = share(sums.table, total), share(sums.unresolved, total)
    if not unresolved.any():
        table = table[: 1 + np.flatnonzero(table.any(axis=(1, 2))).max(initial=0)]
    elif request.max_length is None:
        warn_of_limit(len(table) - 1)
    entries: Any = (rows, 0) if request.by == "source" else (0, 0)
    if request.by == "pair":
        entries = np.ix_(rows, targets.indices)
    pmf = table[:, *entries]
    unreachable, pmf[0] = pmf[0].copy(), 0
    return Distribution(
        pmf,
        unreachable,
        method=request.method,
        given=request.given,
        unresolved=unresolved[entries],
        sources=sources.names,
        targets=targets.names,
    )


def _source_weights(types: DegreeTypes, blocks: Ints, request: Request) -> tuple[Floats, Floats]:
    """Each type's weight as a source of the recursion, and as the root of a finite tree."""
    giant, given = types.giant, request.given
    weights = types.counts * np.bincount(blocks, minlength=len(types.sizes))[types.blocks]
    pools = [np.arange(len(weights))]
    if request.by != "network":
        pools = [np.arange(types.first[b], types.first[b + 1]) for b in np.unique(blocks)]
    for members in pools:
        weights[members] = giant.pool_weights(members, weights[members], given)
    can_be_on = giant.exposure > 0
    if given is None:
        return weights * np.where(can_be_on, giant.on, 1), weights * giant.off * can_be_on
    in_tree = can_be_on & (given == "small")
    return weights * ~in_tree, weights * in_tree


def _add_recursion(
    sums: _Sums,
    types: DegreeTypes,
    weights: Floats,
    row_of: Ints,
    pool: Floats | None,
    request: Request,
    advance: Advance | None,
) -> None:
    present, columns = np.flatnonzero(weights), sums.unresolved.shape[1]
    at_once = max(min(2**14 // columns // 8 * 8, 1024, len(present)), 1)
    limit = max(_CALL_VALUES // (at_once * columns), _FEWEST_LENGTHS)
    for start in range(0, len(present), at_once):
        sources = present[start : start + at_once]
        last = request.max_length or limit
        table, converged = types.recurse(sources, pool, request.form.closed, min(last, limit))
        if last > limit and not converged.all():
            require_memory(
                32.0 * last * table[0].size, f"a result of {last:,} lengths", pooling_remedy()
            )
            table, converged = types.recurse(sources, pool, request.form.closed, last)
        table *= weights[sources, None]
        rows, starts = np.unique(row_of[types.blocks[sources]], return_index=True)
        unresolved = np.add.reduceat(table[0] * (converged == 0)[:, None], starts)
        sums.add(rows, np.add.reduceat(table, starts, axis=1), unresolved)
        if advance is not None:
            advance(len(sources))


def _add_trees(
    sums: _Sums,
    types: DegreeTypes,
    weights: Floats,
    row_of: Ints,
    rows: Ints,
    pool: Floats | None,
    request: Request,
) -> None:
    """Off the giant components, edges mix and branch as they do given that all are dead ends."""
    dead_end, slope = types.dead_end(types.finite)
    onward = share(types.finite * slope, dead_end)
    mixing = types.mixing * dead_end * share(np.sign(types.finite), types.finite)[:, None]
    mixing = scipy.sparse.csr_array(mixing)
    member = row_of == rows[:, None]
    roots = member * types.total(share(weights, types.counts))
    leaving = member * types.total(share(weights, types.counts) * types.degrees)
    room = np.maximum(roots.sum(axis=1, keepdims=True) * types.sizes - roots, 0)
    found, at_first = np.zeros_like(room), room
    layers: list[Floats] = []
    last = min(request.max_length or _CALL_VALUES // 64, types.sizes.sum())
    while True:
        # Nodes found before are not found again, which bounds a tree near the threshold.
        layer = room * np.minimum(share(leaving @ mixing, at_first), 1)
        going = (layer > 1e-14 * found).any(axis=1, keepdims=True)
        if len(layers) == last or not going.any():
            break
        layers.append(layer if pool is None else (layer * pool).sum(axis=1, keepdims=True))
        room, found, leaving = room - layer, found + layer, layer * onward
    left = room if pool is None else (room * pool).sum(axis=1, keepdims=True)
    sums.add(rows, np.array([left, *layers]), left * going * (last < types.sizes.sum()))
