"""What a notebook shows of a result: a table of its statistics, and a small chart.

However large the result, the HTML is a few tens of kilobytes at most, and nothing here warns.
"""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._runtime.aliases import Floats
from ...data.comparison import Comparison, Sides
from ...data.distribution import Distribution
from ...methods.request import FORMS
from . import svg

_MOST_ROWS = len(svg.COLOURS)
_MOST_POINTS, _MOST_CELLS, _LONGEST_NAME = 60, 64, 24
_SOURCES = {
    "giant": "sources on a giant component, if there is one",
    "small": "sources off the giant component",
    None: "all sources",
}


def of_distribution(result: Distribution) -> str:
    """See `Distribution`."""
    shown, notes = _first_entries(result), []
    pmf = shown.arguments()["pmf"]
    columns = _statistics(shown, result.truncated)
    if math.prod(result.shape) > _MOST_ROWS:
        chart = _overview(*_of_each_entry(result), result.by)
    elif pmf.any():
        chart = _pmf_chart(pmf, result.truncated, alone=not result.shape)
    else:
        chart = ""
    if result.truncated:
        last = result.lengths[-1]
        notes.append(f"Cut short at length {last:,}, so there is no mean: raise max_length.")
    elif not chart:
        notes.append("No pair has a path.")
    if "error" in result.info:
        notes.append(f"The CDF is off by at most about {result.info['error']:.2g}.")
    elif result.method in (*FORMS, "branching"):
        notes.append('An approximation; method="auto" bounds the error.')
    if result.method in FORMS and FORMS[result.method].closed:
        notes.append("With a giant component, a closed form misses the unreachable pairs.")
    table = _table(columns, result.shape, (result.sources, result.targets), keyed=bool(chart))
    facts = f"{_name(result.method)}; {_SOURCES[result.given]}"
    return _page("Path lengths", facts, table, chart, notes)


def of_comparison(gaps: Comparison, sides: Sides | None) -> str:
    """See `Comparison`. One that `compare` did not make has no ``sides``."""
    shape = np.shape(gaps.max_cdf_gap)
    largest, length, mean, error = (
        np.asarray(values).flat[:_MOST_ROWS]
        for values in (
            gaps.max_cdf_gap,
            gaps.max_gap_length,
            gaps.mean_gap,
            gaps.relative_mean_error,
        )
    )
    columns = {
        "largest CDF gap": [_number(x, 3) for x in largest],
        "at length": [_number(x) for x in np.where(largest > 0, length, np.nan)],
        "gap in the mean": [_number(x, 3) for x in mean],
        "relative to b": [_percent(x) for x in error],
    }
    chart, facts = "", "a against b"
    if shape:
        by = "pair" if len(shape) == 2 else "source"
        chart = _overview(np.asarray(gaps.max_cdf_gap), "largest CDF gap", by)
    elif sides is not None and sides.cdfs is not None and sides.cdfs.any():
        chart = _cdf_chart(sides.cdfs, int(length[0]) if largest[0] > 0 else None)
    if sides is not None:
        a, b = (
            ("" if shape or not chart else _key(at)) + _name(method)
            for at, method in enumerate(sides.methods)
        )
        facts = f"a: {a}, against b: {b}"
    notes = ["A result was cut short, so longer paths are left out."] if gaps.truncated else []
    table = _table(columns, shape, sides.axes if sides else (None, None), keyed=False)
    return _page("Comparison", facts, table, chart, notes)


def _first_entries(result: Distribution) -> Distribution:
    """Those that get a row, along one axis."""
    count = min(math.prod(result.shape), _MOST_ROWS)
    index = np.unravel_index(np.arange(count), result.shape) if result.shape else (np.newaxis,)
    whole = result.arguments()
    keys = "pmf", "stderr", "unreachable", "unresolved", "mean_stderr"
    part = {key: whole[key][..., *index] for key in keys if whole[key] is not None}
    return Distribution(**part, method=result.method, given=result.given)


def _statistics(shown: Distribution, truncated: bool) -> dict[str, list[str]]:
    last, empty = shown.lengths[-1], np.asarray(shown.sf(-1)) == 0

    def column(values: Any, errors: Any = 0.0, shares: bool = False) -> list[str]:
        pairs = np.broadcast(np.where(empty, np.nan, values), errors)
        return [_estimate(value, error, shares) for value, error in pairs]

    if truncated:
        return {
            f"within {last:,}": column(shown.cdf(last), shown.stderr(last), shares=True),
            "unresolved": column(shown.unresolved, shares=True),
            "unreachable": column(shown.unreachable, shares=True),
        }
    return {
        "mean": column(shown.mean(), shown.mean_stderr()),
        "std": column(shown.std()),
        "median": column(shown.quantile(0.5)),
        "effective diameter": column(shown.effective_diameter()),
        "unreachable": column(shown.unreachable, shown.stderr(last), shares=True),
    }


def _of_each_entry(result: Distribution) -> tuple[Floats, str]:
    """One figure for each entry, and its name. Unlike `Distribution.mean`, it copies no table."""
    pmf = result.arguments()["pmf"]
    reached = pmf.sum(axis=0)
    if result.truncated:
        return reached, f"share within length {result.lengths[-1]:,}"
    total = np.einsum("l,l...", result.lengths.astype(float), pmf)
    return total / np.where(reached > 0, reached, np.nan), "mean length"


def _overview(values: Floats, what: str, by: str) -> str:
    """A figure of each entry: in its place if they are few, and otherwise in a histogram."""
    known = values[np.isfinite(values)]
    if not known.size:
        return ""
    low, high = known.min(), known.max()
    if alike := high - low <= 1e-6 * high:  # Rounding must not show as a pattern.
        values, known, high = np.where(np.isfinite(values), low, np.nan), known * 0 + low, low
    if by == "pair" and max(values.shape) <= _MOST_CELLS:
        blank = "; blank where undefined" * (known.size < values.size)
        return svg.matrix(values, what + blank, [_number(low), _number(high)])
    if by == "source" and len(values) <= _MOST_CELLS:
        places = np.arange(len(values) + 1) - 0.5
        return svg.bars(places, np.nan_to_num(values, posinf=0), what, "index of the source")
    bins, span = 25, (0.9 * low, 1.1 * low) if alike else (low, high)
    if whole := bool((known == known.round()).all()):  # Each bin must hold as many whole numbers.
        width = math.ceil((high + 1 - low) / _MOST_POINTS)
        bins = math.ceil((high + 1 - low) / width)
        span = low - 0.5, low - 0.5 + bins * width
    counts, edges = np.histogram(known, bins, span)
    return svg.bars(edges, counts / values.size, f"share of the {by}s", what, whole)


def _pmf_chart(pmf: Floats, truncated: bool, alone: bool) -> str:
    """Long runs of lengths are summed in equal bins."""
    first = 0 if pmf[0].any() else 1
    last = len(pmf) - 1 if truncated else _bulk(pmf.cumsum(axis=0))
    width = -(-(last + 1 - first) // _MOST_POINTS)
    edges = np.arange(first, last + width + 1, width)
    heights = np.add.reduceat(pmf[: edges[-1]], edges[:-1])
    caption = "share of pairs " + ("at each length" if width == 1 else f"per {width:,} lengths")
    if alone:
        return svg.bars(edges - 0.5, heights[:, 0], caption, "path length")
    return svg.curves(edges[:-1] + (width - 1) / 2, heights, caption, "path length")


def _cdf_chart(cdfs: Floats, mark: int | None) -> str:
    lengths = np.linspace(0, max(_bulk(cdfs), mark or 0), 2 * _MOST_POINTS).round().astype(int)
    lengths = np.union1d(lengths, [mark or 0])
    caption = "share of pairs within each length" + ("; largest gap dashed" if mark else "")
    return svg.curves(lengths, cdfs[lengths], caption, "path length", mark)


def _bulk(cdfs: Floats) -> int:
    """The length by which every column has all but a thousandth of its mass."""
    return int((cdfs < 0.999 * cdfs[-1]).any(axis=1).sum())


def _table(
    columns: dict[str, list[str]],
    shape: tuple[int, ...],
    axes: Sequence[Sequence[Any] | None],
    keyed: bool,
) -> str:
    """A row for each figure of a whole network, or else for each of the first entries."""
    if not shape:
        rows = "".join(_row([name], cells) for name, cells in columns.items())
        return f"<tbody>{rows}</tbody>"
    rows, left_out = "", math.prod(shape) - _MOST_ROWS
    for at, cells in enumerate(zip(*columns.values(), strict=True)):
        index = map(int, np.unravel_index(at, shape))
        names = [_name(axis[i] if axis else i) for axis, i in zip(axes, index, strict=False)]
        names[0] = (_key(at) if keyed and left_out <= 0 else "") + names[0]
        rows += _row(names, cells)
    header = [*("source", "target")[: len(shape)], *columns]
    if left_out > 0:
        size = " × ".join(f"{length:,}" for length in shape)
        rows += f'<tr><td colspan="{len(header)}">… and {left_out:,} more, of {size}</td></tr>'
    return f"<thead>{_row(header, [])}</thead><tbody>{rows}</tbody>"


def _row(heads: Sequence[str], cells: Sequence[str]) -> str:
    parts = [*(f"<th>{x}</th>" for x in heads), *(f"<td>{x}</td>" for x in cells)]
    return f"<tr>{''.join(parts)}</tr>"


def _page(title: str, facts: str, table: str, chart: str, notes: Sequence[str]) -> str:
    """The classes keep a notebook from reading a name with dollar signs as a formula."""
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><div><b>{title}</b> ({facts})</div>'
        '<div style="display:flex;flex-wrap:wrap;align-items:center;gap:.5em 2em;margin:.5em 0">'
        '<div style="max-width:100%;overflow-x:auto;white-space:nowrap">'
        f'<table style="color:inherit">{table}</table></div>{chart}</div>'
        f'<div style="opacity:.8">{" ".join(notes)}</div></div>'
    )


def _key(at: int) -> str:
    return f'<span style="color:{svg.COLOURS[at]}">■</span> '


def _name(name: Any) -> str:
    """A caller's name or point, as short and harmless HTML."""
    if isinstance(name, tuple):
        name = ", ".join(f"{x:.3g}" if isinstance(x, float) else str(x) for x in name)
    text = f"{name:.4g}" if isinstance(name, float) else str(name)
    text = text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"
    return html.escape("".join(c if c.isprintable() else "�" for c in text))


def _estimate(value: Any, error: Any, share: bool) -> str:
    """With a standard error, the digits that it supports. A share near 1 shows what it lacks."""
    if share and 1e-15 < 1 - value < 5e-5:
        return f"1 − {_estimate(1 - value, error, False)}"
    if np.isnan(value) or error == 0:
        return _number(value)
    if not np.isfinite(error):
        return f"{_number(value, 3)} ± ?"
    decimals = max(1 - math.floor(math.log10(error)), 0)
    if decimals > 5:
        return f"{_number(value)} ± {error:.2g}"
    return f"{value:,.{decimals}f} ± {error:,.{decimals}f}"


def _percent(value: Any) -> str:
    sign = "−" if value < 0 else "+" * bool(value)
    return f"{sign}{_number(100 * abs(value), 3)}%" if np.isfinite(value) else "–"


def _number(value: Any, digits: int = 4) -> str:
    if np.isnan(value):
        return "–"
    return f"{value:,.0f}" if value >= 999.5 else f"{value:.{digits}g}"
