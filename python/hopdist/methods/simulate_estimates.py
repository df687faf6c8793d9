"""Estimates and standard errors from the counts of independent batches of graphs.

``counts`` has shape (lengths, batches, rows, columns), and ``pairs``, which includes those with no
path, (batches, rows, columns). Each estimator returns arguments of `from_counts`, over rows
and columns. A spread needs two batches: an error that rests on one is NaN.
"""

from typing import Any

import numpy as np
import scipy

from .._runtime import checks
from .._runtime.aliases import Array, Floats, Ints
from .._runtime.warnings import AccuracyWarning, warn
from .._runtime.wording import option
from ..data.distribution import Distribution
from ..empirical.counts import from_counts, standard_errors
from ..empirical.estimator import rising

# Stands for all the pairs of a batch where they are weighed, and not counted.
_WHOLE = 2.0**80

# Found by trial on models near their thresholds.
_WIDENING = 12
_FEW_SAMPLES, _UNEVEN = 50, 0.05


def estimate(counts: Ints, pairs: Ints, description: dict[str, Any]) -> Distribution:
    """The result of the simulation that `SimulationTask.describe` describes."""
    if description["gaps"]:
        info = description["info"]
        counts, pairs = _corrected(counts, pairs, info["samples"], info["sample"]), pairs[:, :2]
    whole, last = _result(counts, pairs, description), description["max_length"]
    if last is None or len(counts) <= last + 1:
        return whole
    return _result(counts[: last + 1], pairs, description).replace(
        unreachable=whole.unreachable,
        unreachable_pairs=whole.unreachable_pairs,
        unresolved=whole.pmf(whole.lengths[last + 1 :]).sum(axis=0),
    )


def _corrected(counts: Ints, pairs: Ints, graphs: int, sources: int) -> Ints:
    """The raw and the weighted row, with a share β of the gaps added to the second.

    This is the correction of `empirical.estimator`. The gaps' variance is the sources' error, plus
    a noise no greater than that of a share among k² pairs, and β is the part that is surely not
    noise. One β serves all the graphs, so its bias fades with their number.
    """
    weighted, gaps = (counts[:, :, row, 0].cumsum(axis=0) for row in (1, 2))
    sizes = pairs[:, 1, 0].astype(np.float64)
    if not gaps.any():
        return counts[:, :, :2]
    total, unit = sizes.sum(), 2 / (sources * (sources - 1))
    cdf = weighted.sum(axis=1, dtype=np.float64) / total
    noise = (2 * cdf * (1 - cdf) + unit) * unit / graphs
    beta = 1 - noise / np.maximum(((gaps / total) ** 2).sum(axis=1), noise)
    weighted += np.rint(beta[:, None] * gaps).astype(np.int64)
    found = weighted.sum(axis=1, dtype=np.float64)
    # Each batch takes its part of whatever makes the sum a distribution again.
    shifts = np.rint(rising(np.clip(found, 0, total))) - found
    ends = np.rint(shifts[:, None] * (sizes.cumsum() / total)).astype(np.int64)
    weighted += np.diff(ends, axis=1, prepend=0)
    return np.stack([counts[:, :, 0], np.diff(weighted, axis=0, prepend=0)[..., None]], axis=2)


def _result(counts: Ints, pairs: Ints, description: dict[str, Any]) -> Distribution:
    by, weights, same_nodes = (description[key] for key in ("by", "weights", "same_nodes"))
    tables: tuple[Array, Array] = counts, pairs
    if description["weighted"]:
        rows = pairs.shape[1] // 2
        tables = counts[:, :, rows:].astype(np.float64), pairs[:, rows:].astype(np.float64)
        counts, pairs = counts[:, :, :rows], pairs[:, :rows]
    if same_nodes is not None:  # Single nodes all have the same weight.
        fields = single_pairs(counts, pairs, *same_nodes)
    elif weights is not None:
        fields = weighed(*tables, np.array(weights), pool_rows=by == "network")
    else:
        fields = pooled(*tables)
    if description["weighted"] and same_nodes is None:
        total = fields["pairs"]
        shares = {"pmf": _ratio(fields["counts"], total).clip(0)}
        shares["unreachable"] = _ratio((tables[1] - tables[0].sum(axis=0)).sum(axis=0), total).clip(
            0
        )
        pooled_axes = tuple(axis for axis in (-2, -1) if total.shape[axis] == 1)
        fields = shares | fields
        fields["counts"] = counts.sum(axis=1).sum(axis=pooled_axes, keepdims=True)
        fields["pairs"] = pairs.sum(axis=0).sum(axis=pooled_axes, keepdims=True)
    kept = checks.BY.index(by)
    for axis, places in zip((-2, -1), description["places"][:kept], strict=False):
        if places is not None:
            fields = {key: table.take(places, axis) for key, table in fields.items()}
    entries: Any = (..., *(0,) * (2 - kept))
    shaped: dict[str, Any] = {key: table[entries] for key, table in fields.items()}
    shaped |= {"given": description["given"], "info": description["info"]}
    mixed = {key: shaped.pop(key) for key in ("pmf", "unreachable") if key in shaped}
    sources, targets = description["names"]
    result = from_counts(**shaped, method="simulated", sources=sources, targets=targets)
    result = result.replace(**mixed) if mixed else result
    if by == "network" and np.isfinite(result.mean_stderr()):
        result.info |= _interval(result, tables[0].sum(axis=(0, 2, 3), dtype=float))
    return result


def warn_if_uneven(result: Distribution) -> None:
    """Say so where a few graphs differ so much that their standard errors are too small."""
    info = result.info
    if info["samples"] < _FEW_SAMPLES and info.get("unevenness", 0) > _UNEVEN:
        low, high = info["mean_interval"]
        warn(
            f"the {info['samples']} sampled graphs differ widely in how many pairs have a path, so "
            f"the standard errors are likely too small: the mean lies between {low:.3g} and "
            f"{high:.3g} (95%); raise {option('samples')} to {_FEW_SAMPLES} or more",
            AccuracyWarning,
        )


def _interval(result: Distribution, reached: Floats) -> dict[str, Any]:
    """A 95% interval for the mean, given each batch's pairs with a path.

    It is Student's, widened by the relative error of those pairs. Where that is large, rare graphs
    with a large component carry the mean, and a few samples understate both it and its error.
    """
    batches = len(reached)
    unevenness = reached.std(ddof=1) / reached.mean() / np.sqrt(batches)
    half = scipy.special.stdtrit(batches - 1, 0.975) * result.mean_stderr()
    half *= 1 + _WIDENING * unevenness
    interval = [float(max(result.mean() - half, 1)), float(result.mean() + half)]
    return {"mean_interval": interval, "unevenness": float(unevenness)}


def pooled(counts: Array, pairs: Array) -> dict[str, Array]:
    """The share of all the pairs at each length: a ratio of sums over the graphs."""
    fields = {"counts": counts.sum(axis=1), "pairs": pairs.sum(axis=0)}
    errors = standard_errors(counts, pairs, np.inf)
    return fields | _known(*errors, _batches(pairs), _batches(counts.sum(axis=0)))


def single_pairs(
    counts: Ints, pairs: Ints, rows: list[int], columns: list[int]
) -> dict[str, Array]:
    """Like `pooled`, node by node. A graph adds one pair at most, so one batch shows the spread.

    ``rows`` and ``columns`` give the cells where a node meets itself.
    """
    trials, found = pairs[0], counts[:, 0].sum(axis=0)
    fields = {"counts": counts[:, 0], "pairs": trials, "same_node": np.zeros(trials.shape, bool)}
    fields["same_node"][rows, columns] = True
    lengths = np.arange(len(counts), dtype=float)
    mean, square = (np.einsum("l,lst->st", lengths**k, counts[:, 0]) for k in (1, 2))
    spread = np.maximum(square - mean * mean / np.maximum(found, 1), 0)
    variance = np.cumsum(counts[:, 0], axis=0, dtype=float)
    for table in variance:
        table *= (trials - table) / np.maximum(trials * trials * (trials - 1.0), 1)
    stderr = np.sqrt(variance, out=variance)
    fields |= _known(stderr, np.sqrt(spread / np.maximum(found * (found - 1.0), 1)), trials, found)
    fields["mean_stderr"][rows, columns] = 0.0
    return fields


def weighed(counts: Array, pairs: Array, weights: Floats, *, pool_rows: bool) -> dict[str, Array]:
    """A mixture of the cells' own shares over the columns, and over the rows too if ``pool_rows``.

    Its ``pmf`` and ``unreachable`` replace those of the counts, and its errors are those of its
    linear approximation. A row that was never seen in a column leaves its weight to the other rows.
    An entry that lacks a whole column, of one expected target or more, has no mass.
    """
    axes = (-2, -1) if pool_rows else (-1,)
    total, trials = counts.sum(axis=1), pairs.sum(axis=0)
    seen = weights * (trials > 0)
    due = weights.sum(axis=0, keepdims=True) if pool_rows else weights
    present = seen.sum(axis=0, keepdims=True) if pool_rows else seen
    seen *= _ratio(due, present) * ~((present == 0) & (due >= 1)).any(axis=1, keepdims=True)
    per_pair = _ratio(seen, seen.sum(axis=axes, keepdims=True) * trials)

    def mix(table: Array) -> Floats:
        return (table * per_pair).sum(axis=axes, keepdims=True)

    fields = {
        "counts": total.sum(axis=axes, keepdims=True),
        "pairs": trials.sum(axis=axes, keepdims=True),
        "pmf": mix(total),
        "unreachable": mix(trials - total.sum(axis=0)),
    }
    # What each batch would give alone, to first order.
    shifts = np.array([mix(own - pairs * _ratio(own.sum(axis=0), trials)) for own in counts])
    alone: Any = _WHOLE * (fields["pmf"][:, None] + len(pairs) * shifts)
    errors = standard_errors(alone, np.full(alone.shape[1:], _WHOLE), np.inf)
    return fields | _known(*errors, _batches(mix(pairs)), _batches(mix(counts.sum(axis=0))))


def _known(stderr: Floats, mean_stderr: Floats, seen: Ints, reached: Ints) -> dict[str, Array]:
    """The errors, given how many independent units had a pair, and a pair with a path."""
    stderr[1:, seen == 0] = 0.0
    stderr[1:, seen == 1] = np.nan
    return {"stderr": stderr, "mean_stderr": np.where(reached > 1, mean_stderr, np.nan)}


def _batches(values: Array) -> Ints:
    return np.count_nonzero(values, axis=0)


def _ratio(top: Array, bottom: Array) -> Floats:
    return top / np.where(bottom > 0, bottom, np.inf)
