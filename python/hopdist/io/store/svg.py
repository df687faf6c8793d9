"""Small charts as inline SVG.

They have no background, and their text and axes take the page's colour, so they suit light and dark
themes alike. Captions must already be escaped.
"""

from collections.abc import Sequence

import numpy as np

from ..._runtime.aliases import Array, Floats

# Each has a contrast of 3 or more with both white and near-black.
COLOURS = (
    "#3b82d6",
    "#d9700f",
    "#2e9e5b",
    "#e0484f",
    "#9868d6",
    "#a6764f",
    "#d65aa8",
    "#1a9ba8",
    "#858585",
)

_LEFT, _TOP, _WIDTH, _HEIGHT = 50, 22, 260, 100
_BOTTOM = _TOP + _HEIGHT
_SHADES = 12


def bars(edges: Array, heights: Floats, caption: str, across: str, whole: bool = True) -> str:
    """A bar between each two ``edges``. Ticks are at ``whole`` numbers, or anywhere."""
    x, y = _across(edges, edges), _up(heights, heights.max())
    outline = "".join(
        f"M{left + 0.4:.1f} {_BOTTOM}V{top:.1f}H{right - 0.4:.1f}V{_BOTTOM}z"
        for left, right, top in zip(x[:-1], x[1:], y, strict=True)
    )
    marks = f'<path d="{outline}" fill="{COLOURS[0]}"/>'
    return _chart(caption, marks + _axes(edges, heights.max(), across, whole))


def curves(x: Array, columns: Floats, caption: str, across: str, mark: float | None = None) -> str:
    """A line through each of the ``columns``, and a dashed upright at ``mark``."""
    span, top, marks = np.array([x[0] - 0.5, x[-1] + 0.5]), columns.max(), ""
    if mark is not None:
        marks = (
            f'<path d="M{_across(np.array(mark), span):.1f} {_TOP}V{_BOTTOM}" '
            'stroke="currentColor" stroke-dasharray="3" opacity=".6"/>'
        )
    for colour, column in zip(COLOURS, columns.T, strict=False):
        points = [
            f"{a:.1f},{b:.1f}" for a, b in zip(_across(x, span), _up(column, top), strict=True)
        ]
        # The first point comes twice, so that a lone one shows as a dot.
        marks += (
            f'<polyline points="{" ".join(points[:1] + points)}" fill="none" stroke="{colour}" '
            f'stroke-width="{1.6 if len(x) > 1 else 6}" stroke-linecap="round"/>'
        )
    return _chart(caption, marks + _axes(span, top, across, whole=True))


def matrix(values: Floats, caption: str, ends: Sequence[str]) -> str:
    """Cells that are stronger for larger values, and blank for NaN. ``ends`` label the scale."""
    low, high = np.nanmin(values), np.nanmax(values)
    shades = np.round((values - low) / (high - low or 1) * (_SHADES - 1))
    cells = scale = ""
    for shade in range(_SHADES):
        opacity = f'opacity="{0.15 + 0.85 * shade / (_SHADES - 1):.2f}"'
        if outline := "".join(f"M{j} {i}h1" for i, j in np.argwhere(shades == shade).tolist()):
            cells += f'<path d="{outline}" {opacity}/>'
        scale += f'<path d="M170 {_BOTTOM + 8 - 9 * shade}v-9" {opacity}/>'
    rows, columns = values.shape
    left, side = 20, _HEIGHT + 16
    return _chart(
        caption,
        f'<g stroke="{COLOURS[0]}" shape-rendering="crispEdges"><g stroke-width="10">{scale}</g>'
        f'<g transform="translate({left} {_TOP}) scale({side / columns:.4f} {side / rows:.4f}) '
        f'translate(0 .5)">{cells}</g></g>'
        f'<path d="M{left} {_TOP}h{side}v{side}h-{side}z" fill="none" stroke="currentColor" '
        'opacity=".4"/>'
        f'<g transform="rotate(-90)">{_text(-_TOP - side / 2, left - 6, "source")}</g>'
        + _text(left + side / 2, _TOP + side + 13, "target")
        + _text(180, _BOTTOM + 8, ends[0], "start")
        + _text(180, _TOP + 9, ends[1], "start"),
    )


def _chart(caption: str, content: str) -> str:
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="340" height="156" viewBox="0 0 340 156" '
        f'role="img" aria-label="{caption}" font-size="11" fill="currentColor">'
        f"{_text(0, 11, caption, 'start')}{content}</svg>"
    )


def _axes(span: Array, top: float, across: str, whole: bool) -> str:
    ticks = _ticks(span[0], span[-1], whole)
    places = _across(ticks, span)
    lines = f"M{_LEFT - 3} {_TOP}h3V{_BOTTOM}h{_WIDTH}"
    lines += "".join(f"M{x:.1f} {_BOTTOM}v3" for x in places)
    return (
        f'<path d="{lines}" fill="none" stroke="currentColor" opacity=".6"/>'
        + "".join(_text(x, _BOTTOM + 15, f"{v:,.10g}") for x, v in zip(places, ticks, strict=True))
        + _text(_LEFT - 5, _TOP + 4, f"{top:.2g}", "end")
        + _text(_LEFT - 5, _BOTTOM + 3, "0", "end")
        + _text(_LEFT + _WIDTH / 2, _BOTTOM + 29, across)
    )


def _ticks(low: float, high: float, whole: bool) -> Floats:
    """Up to six round values, or four long ones."""
    longest = len(f"{high:,.0f}") if whole else len(f"{high:.3g}")
    least = max((high - low) / (5 if longest < 6 else 3), 1.0 * whole)
    power = 10.0 ** np.floor(np.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step + 0.0  # Not −0.


def _across(values: Array, span: Array) -> Floats:
    return _LEFT + _WIDTH * (values - span[0]) / (span[-1] - span[0])


def _up(values: Floats, top: float) -> Floats:
    return _BOTTOM - _HEIGHT * (values / (top or 1))


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{text}</text>'
