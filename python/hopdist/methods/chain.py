"""The layer chain: the layers of a breadth-first search, as a Markov chain on counts of types.

Targets with different giant components upstream are conditioned differently, so each group of
them has runs of its own. An entry of the result is a weighted sum of independent estimates.
"""

from dataclasses import dataclass

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Bools, Floats, Ints
from .._runtime.arrays import share, with_rows
from .._runtime.limits import require_memory
from .._runtime.rounds import Rounds
from .._runtime.warnings import AccuracyWarning, warn
from .._runtime.wording import option
from ..data.distribution import Distribution
from ..theory.discrete import Blocks
from ..theory.percolation import Giant, Percolation
from ..theory.types import Query, Selection
from .batch_means import BatchMeans
from .chain_runs import DEFAULT_TOL, Runs
from .request import Declared, Request

# The arguments of a result that run over its sources and targets.
TABLES = "pmf", "unreachable", "unresolved", "stderr", "mean_stderr"


@dataclass(frozen=True, eq=False)
class _Term:
    """One estimate's part in some entries of a row of the result."""

    row: int
    places: Ints
    weight: float
    wanted: Bools  # The entries that stand for some pair of nodes.
    means: BatchMeans


def on_blocks(model: Declared[Blocks], request: Request) -> Distribution:
    """The chain on a model's own blocks, where it is exact."""
    blocks = model.structure
    return run_chain(blocks.query(request.sources, request.targets), blocks.giants, request)


def run_chain(query: Query, percolation: Percolation, request: Request) -> Distribution:
    """Run the chain until the CDF's largest standard error is at most the request's ``tol``."""
    if request.by == "network":
        return _run(query, percolation, request)
    # Many nodes may share a cell, and each cell is worked out once.
    (sources, rows), (targets, columns) = _distinct(query.sources), _distinct(query.targets)
    result = _run(Query(query.types, sources, targets), percolation, request)
    entries = np.ix_(rows, columns) if request.by == "pair" else (rows,)
    shape = tuple(index.size for index in entries)
    _require_result(len(result.lengths), shape, copies=3)
    arguments = result.arguments()
    expanded = {key: arguments[key][..., *entries] for key in TABLES}
    return result.replace(**expanded, sources=query.sources.names, targets=query.targets.names)


def _distinct(selection: Selection) -> tuple[Selection, Ints]:
    indices, places = np.unique(selection.indices, return_inverse=True)
    weights = np.bincount(places, selection.weights, len(indices)).astype(np.float64)
    return Selection(indices, weights, indices), places


def _require_result(lengths: int, shape: tuple[int, ...], copies: int) -> None:
    require_memory(
        8 * copies * lengths * np.prod(shape, dtype=float),
        f"a result of shape {shape} over about {lengths:,} lengths",
        f"choose fewer sources and targets, or pool them with {option('by', 'network')}",
    )


def _run(query: Query, percolation: Percolation, request: Request) -> Distribution:
    rounds = Rounds(request)
    sizes = len(query.sources), len(query.targets)
    shape = sizes[: checks.BY.index(request.by)]
    groups = [group for group in percolation.by_target if group[0][query.targets.indices].any()]
    plans = [_plan(query, percolation, request, *group) for group in groups]
    estimates = sum(len(rows) for rows in plans)
    terms, count = [], 0
    for (mask, giant), plan in zip(groups, plans, strict=True):
        if not plan:
            continue
        targets = _target_weights(query, request) * mask
        runs = Runs(percolation, giant, targets, request, estimates, rounds)
        lengths = runs.size_batches(np.sum([sources for _, sources, _ in plan], axis=0))
        _require_result(lengths, shape, copies=10)
        places = columns = np.zeros(1, dtype=np.int64)
        if request.by == "pair":
            places = np.flatnonzero(mask[query.targets.indices])
            columns = query.targets.indices[places]
        rows = [
            (sources, _has_pairs(query, row, columns) if request.by == "pair" else columns == 0)
            for row, sources, _ in plan
        ]
        found = runs.estimate(rows, columns)
        for (row, _, weight), (_, wanted), means in zip(plan, rows, found, strict=True):
            terms.append(_Term(row, places, weight, wanted, means))
        count += runs.count
    result = _combined(terms, shape, query, request, count)
    _warn_if_short(result, terms, request)
    return result


def _plan(
    query: Query, percolation: Percolation, request: Request, mask: Bools, giant: Giant
) -> list[tuple[int, Floats, float]]:
    """The estimates for a group of targets: a row, the types' weights as sources, and a weight."""
    indices, size = query.sources.indices, len(query.types)
    if query.types.membership == "drawn" and query.types.counts.sum() < 1.5:
        return []
    pairs = np.ones(len(indices))
    if request.by != "pair":
        targets, own = query.target_weights(), query.own_weights()
        pairs = np.maximum(targets[mask].sum() - own * mask[indices], 0)
    if request.by != "network":
        rows = np.flatnonzero(pairs).tolist()
        return [(row, 1.0 * (np.arange(size) == indices[row]), pairs[row]) for row in rows]
    weights = percolation.whole.pool_weights(indices, query.sources.weights, request.given)
    if not (weights * pairs).any():
        return []
    starts = weights * (pairs > 0)
    if request.given == "giant":  # Only this share of a source's runs will be kept.
        starts = share(starts, giant.on[indices])
    sources = np.bincount(indices, starts / starts.max(), size).astype(np.float64)
    return [(0, sources, (weights * pairs).sum())]


def _target_weights(query: Query, request: Request) -> Floats:
    """The weight of one node of each type as a target; or of the type, if types are drawn."""
    types = query.types
    weights = query.target_weights()
    if request.by == "pair":
        weights = np.isin(np.arange(len(types)), query.targets.indices).astype(np.float64)
    return weights if types.membership == "drawn" else weights / np.maximum(types.counts, 1)


def _has_pairs(query: Query, row: int, columns: Ints) -> Bools:
    source = query.sources.indices[row]
    alone = query.types.membership != "drawn" and query.types.counts[source] == 1
    return (columns != source) | (not alone)


def _combined(
    terms: list[_Term], shape: tuple[int, ...], query: Query, request: Request, runs: int
) -> Distribution:
    grid = (*shape, 1, 1)[:2]
    masses = [term.means.mass() for term in terms]
    lengths = 1 + max((np.flatnonzero(m.any(axis=1)).max(initial=0) for m in masses), default=0)
    totals, unresolved, mean_variance = np.zeros((3, *grid))
    moments = np.zeros((2, *grid))
    mass, variance = np.zeros((2, lengths, *grid))
    for term in terms:
        totals[term.row, term.places] += term.weight * (term.means.total > 0)
    shares = [share(term.weight, totals[term.row, term.places]) for term in terms]
    for term, part, weight in zip(terms, masses, shares, strict=True):
        means, row, places = term.means, term.row, term.places
        mass[:, row, places] += weight * with_rows(part[:lengths], lengths)
        errors = with_rows(means.cdf_variance()[:lengths], lengths, repeat=True)
        variance[:, row, places] += weight**2 * errors
        unresolved[row, places] += weight * means.unresolved()
        moments[:, row, places] += weight * means.moments()
    mean = share(*moments)
    for term, weight in zip(terms, shares, strict=True):
        at = term.row, term.places
        mean_variance[at] += weight**2 * term.means.deviation_variance(mean[at])
    unreachable, mass[0] = mass[0].copy(), 0
    return Distribution(
        mass.reshape(lengths, *shape),
        unreachable.reshape(shape),
        method="chain",
        given=request.given,
        unresolved=unresolved.reshape(shape),
        stderr=np.sqrt(variance).reshape(lengths, *shape),
        mean_stderr=share(np.sqrt(mean_variance), moments[1]).reshape(shape),
        sources=query.sources.names,
        targets=query.targets.names,
        info={"runs": runs},
    )


def _warn_if_short(result: Distribution, terms: list[_Term], request: Request) -> None:
    runs, tol = result.info["runs"], request.tol or DEFAULT_TOL
    error = result.stderr(result.lengths).max(initial=0)
    if any((term.means.total[term.wanted] == 0).any() for term in terms):
        warn(
            f"for some sources, none of the chain's {runs:,} runs met "
            f"{option('given', request.given)}, "
            f"so their pairs have no mass in the result; {option('given', None)} keeps every run",
            AccuracyWarning,
        )
    elif error > tol:
        warn(
            f"the chain reached its limit on work after {runs:,} runs, with a standard error of "
            f"{error:.2g} where tol={tol:g}; raise tol, or ask for fewer sources",
            AccuracyWarning,
        )
