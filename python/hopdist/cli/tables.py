"""Results as lines of text for people."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..data.distribution import Distribution
from . import digits

MOST_ROWS = 50

_MEANINGS = {
    "mean": "length, over the pairs that a path joins",
    "std": "its standard deviation",
    "effective_diameter": "90% of those pairs are within this length",
    "unreachable": "the share of pairs that no path joins",
    "unresolved": "the share past the last length: longer, or with no path",
}


def layout(columns: Mapping[str, Sequence[Any]], total: int = 0) -> list[str]:
    """Columns under their headings. ``total`` counts the rows before any were cut."""
    cells = [[name, *map(cell, column)] for name, column in columns.items()]
    padded = [[text.rjust(max(map(len, column))) for text in column] for column in cells]
    lines = ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
    if total >= len(lines):
        lines.append(f"... {total:,} rows in all; --output and --json give every one")
    return lines


def cell(value: Any) -> str:
    """A name, or a number that is exact."""
    if isinstance(value, tuple | list):
        return f"[{','.join(map(cell, value))}]"
    return "" if value is None else digits.number(value) if isinstance(value, float) else str(value)


class Spans:
    """Rows that cover every length of some results once, so that their PMFs add up.

    A row holds several lengths where there are too many, or where a share is below ``least``.
    """

    def __init__(
        self, results: Sequence[Distribution], least: float, most: int = MOST_ROWS
    ) -> None:
        last = max(len(result.lengths) for result in results) - 1
        lengths = np.arange(1, last + 1)
        pmfs = np.array([_padded(result.pmf(result.lengths), last)[1:] for result in results])
        before = np.cumsum(pmfs, axis=1).max(axis=0)
        after = np.cumsum(pmfs[:, ::-1], axis=1).max(axis=0)[::-1]
        body = lengths[(before >= least) & (after >= least)]
        low, high = (int(body[0]), int(body[-1])) if len(body) else (1, last)
        width = max(math.ceil((high - low + 1) / (most - 2)), 1)
        if width > 1:  # Such rows start at 1, 1 + width, and so on.
            width = math.ceil((high - low + 1) / (most - 3))
            low -= (low - 1) % width
        inner = range(low, high + 1, width)
        end = min(inner[-1] + width, last + 1) if inner else 1
        self.cuts = sorted({1, *inner, end, last + 1})
        # A prediction's last length is only where it had converged.
        self.open = end <= last and not any(result.truncated for result in results)

    def names(self) -> list[str]:
        names = [f"{a}-{b - 1}" if b > a + 1 else str(a) for a, b in pairwise(self.cuts)]
        return [*names[:-1], f"{self.cuts[-2]}+"] if self.open else names

    def sums(self, values: Any) -> list[Any]:
        """Of an array over the lengths from 0."""
        return [values[a:b].sum() for a, b in pairwise(self.cuts)]

    def lasts(self, values: Any) -> list[Any]:
        """Of an array over the lengths from 0."""
        return [values[b - 1] for b in self.cuts[1:]]


def of_network(result: Distribution, formula_error: float) -> list[str]:
    """The table of a pooled result's lengths, and its statistics."""
    lengths, error = result.lengths, float(digits.cdf_error(result, formula_error))
    reached = float(result.cdf(lengths[-1]))
    lines = []
    if reached > 0:
        spans = Spans([result], 0.0 if error == 0 else digits.resolution(error, reached))
        columns = {
            "length": spans.names(),
            "pmf": digits.shares(spans.sums(result.pmf(lengths)), error, reached),
            "cdf": digits.shares(spans.lasts(result.cdf(lengths)), error, reached),
        }
        if (stderr := result.stderr(lengths)).any():
            columns["stderr"] = digits.shares(spans.lasts(stderr), error, reached)
        if result.counts is not None and result.method == "measured" and error == 0:
            columns["pairs"] = spans.sums(result.counts)
        key = "pmf: the share of ordered pairs at a length; cdf: at that length or less"
        lines = [key + "; stderr: of the cdf" * ("stderr" in columns), "", *layout(columns)]
    figures = statistics(result, formula_error)
    width = max(len(texts[0]) for texts in figures.values())
    return [
        *lines,
        "",
        *(f"{name:19} {texts[0]:{width}}  {_MEANINGS[name]}" for name, texts in figures.items()),
    ]


def of_entries(result: Distribution, formula_error: float) -> list[str]:
    """A row of statistics for each source, or each pair."""
    total = math.prod(result.shape)
    entries = np.unravel_index(np.arange(min(total, MOST_ROWS)), result.shape)
    axes = zip(("source", "target"), (result.sources, result.targets), entries, strict=False)
    names = {name: [axis[i] for i in at] for name, axis, at in axes if axis is not None}
    return layout(names | statistics(result, formula_error), total)


def statistics(result: Distribution, formula_error: float) -> dict[str, list[str]]:
    """Those of the first entries of a result."""

    def first(values: Any) -> Any:
        return np.ravel(values)[:MOST_ROWS]

    error = first(digits.cdf_error(result, formula_error))
    if result.truncated:
        return _of_shares(
            error, unreachable=first(result.unreachable), unresolved=first(result.unresolved)
        )
    return _of_figures(
        error,
        first(result.mean()),
        first(result.mean_stderr()),
        first(result.std()),
        first(result.effective_diameter()),
        first(result.unreachable),
    )


def of_sweep(table: Any) -> list[str]:
    """A sweep's first rows, without the columns that say nothing."""
    shown = table.head(MOST_ROWS)
    names = "mean", "mean_stderr", "std", "effective_diameter", "unreachable"
    mean, stderr, std, diameter, unreachable = (shown[name].to_numpy(float) for name in names)
    reachable = 1 - unreachable
    # The table has no error of the CDF, but that of the mean implies one.
    implied = stderr / digits.length_error(1.0, std, reachable)
    error = np.where(stderr > 0, implied, digits.FORMULA_ERROR * reachable)
    columns = {name: list(shown[name]) for name in table.columns[: table.columns.get_loc("mean")]}
    columns |= _of_figures(error, mean, stderr, std, diameter, unreachable)
    columns["efficiency"] = list(map(digits.number, shown["efficiency"], error))
    for name in "unresolved", "giant_fraction":
        if name == "giant_fraction" or table[name].gt(0).any():
            columns[name] = digits.shares(shown[name], digits.FORMULA_ERROR)
    if table["error"].notna().any():
        columns["error"] = list(shown["error"])
    return layout(columns, len(table))


def _of_figures(
    error: Any, mean: Any, stderr: Any, std: Any, diameter: Any, unreachable: Any
) -> dict[str, list[str]]:
    reachable = np.maximum(1 - unreachable, error)
    shift = np.where(stderr > 0, stderr, digits.length_error(error, std, reachable))
    means = zip(mean, stderr, shift, strict=True)
    return {
        "mean": [digits.with_stderr(x, e) if e > 0 else digits.number(x, s) for x, e, s in means],
        "std": list(map(digits.number, std, shift)),
        "effective_diameter": list(map(digits.number, diameter, shift)),
        **_of_shares(error, unreachable=unreachable),
    }


def _of_shares(error: Any, **columns: Any) -> dict[str, list[str]]:
    return {
        name: [digits.complement(x, e) for x, e in zip(values, error, strict=True)]
        for name, values in columns.items()
    }


def _padded(values: Any, last: int) -> Any:
    return np.pad(values, (0, last + 1 - len(values)))
