"""One look for all the figures: a method keeps its line and colour, and samples are circles."""

from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.lines import Line2D

import hopdist as hd

# Okabe and Ito's colours and viridis stay distinct for colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
SETTINGS = {
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.h_pad": 0.06,
    "figure.constrained_layout.w_pad": 0.08,
    "font.size": 9.5,
    "image.cmap": "viridis",
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
}
WIDTH = 9  # Inches. One width gives one size of text on the page.

LINES: dict[str, dict[str, Any]] = {
    "analytic": {"color": COLOURS[1], "linestyle": "--"},
    "approx_analytic": {"color": COLOURS[2], "linestyle": "-."},
    "closed": {"color": COLOURS[3], "linestyle": ":"},
    "approx_closed": {"color": COLOURS[3], "linestyle": ":"},
    "auto": {"color": COLOURS[0], "linestyle": "-"},
}
CIRCLES = {"color": "black", "linestyle": "", "marker": "o", "fillstyle": "none", "mew": 0.8}
FUNCTION = {"color": COLOURS[2]}  # Of a node's position.
GUIDE = {"color": "0.65", "linewidth": 0.8, "zorder": 0}


def panels(figure: Any, rows: int, columns: int, height: float = 3.6, **sharing: Any) -> Any:
    """A grid of axes, in a figure of that height."""
    figure.set_size_inches(WIDTH, height)
    return figure.subplots(rows, columns, **sharing)


def shades(count: int) -> Any:
    """Colours for cases that have an order."""
    return matplotlib.colormaps["viridis"](np.linspace(0, 0.85, count))


def curves(
    ax: Any,
    predicted: Mapping[str, hd.Distribution],
    measured: hd.Distribution,
    kind: str,
    last: int,
    entry: tuple[int, ...] = (),
    **style: Any,
) -> None:
    """One entry of each prediction as its method's line, and of a measurement as circles."""
    lengths = np.arange(1, last + 1)
    for method, result in predicted.items():
        ax.plot(lengths, getattr(result, kind)(lengths)[:, *entry], **LINES[method] | style)
    if last > 40:  # Circles thin out where they would run together.
        lengths = np.unique(np.geomspace(1, last, 40).round().astype(int))
    ax.plot(lengths, getattr(measured, kind)(lengths)[:, *entry], **CIRCLES | style)
    relation = {"cdf": "≤", "pmf": "=", "sf": ">"}[kind]
    ax.set(xlabel="path length $l$", ylabel=f"P(length {relation} $l$)")
    ax.locator_params(axis="x", integer=True)


def log_axis(ax: Any, *ticks: int) -> None:
    """Make the horizontal axis logarithmic, with plain numbers."""
    ax.set_xscale("log")
    ax.set_xticks(ticks, map(str, ticks))
    ax.set_xticks([], minor=True)


def method_keys(*methods: str, **style: Any) -> dict[str, dict[str, Any]]:
    """A legend's entries for some methods and the samples."""
    lines = {method: LINES[method] | style for method in methods}
    return lines | {"sampled graphs": CIRCLES | style}


def colour_keys(labels: Any, colours: Any) -> dict[str, dict[str, Any]]:
    """A legend's entries for cases that differ in colour."""
    swatch = {"linestyle": "", "marker": "s", "markersize": 8}
    return {str(k): swatch | {"color": c} for k, c in zip(labels, colours, strict=False)}


def legend(figure: Any, keys: Mapping[str, Mapping[str, Any]], title: str | None = None) -> None:
    """A legend outside the panels: in a row below them, or to their right if it has a title."""
    handles = [Line2D([], [], label=label, **style) for label, style in keys.items()]
    if title:
        figure.legend(handles=handles, loc="outside right center", title=title)
    else:
        figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))


def maps(axes: Any, points: Any, tables: Any, label: str, **style: Any) -> None:
    """Functions of two positions on a line, a panel each, with one colour scale."""
    style |= {"vmin": np.nanmin(tables), "vmax": np.nanmax(tables)}
    for ax, values in zip(axes, tables, strict=True):
        mesh = ax.pcolormesh(points, points, values, **style)
        ax.set(xlabel="position $x$")
    axes[0].set(ylabel="position $y$")
    axes[0].figure.colorbar(mesh, ax=axes[-1], label=label)
