"""Plots with matplotlib, which the ``plot`` extra installs. Each takes ``ax=`` and returns it."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._runtime import checks
from ._runtime.aliases import Array, Floats, Ints
from ._runtime.optional import optional_import
from .data.distribution import Distribution
from .models.base import Model
from .spaces import PointCloud, Simplex, Space
from .theory.structure import Has

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["comparison", "distribution", "heatmap", "mean_scatter", "node_function"]

_ALIASES = {"c": "color", "ls": "linestyle", "ms": "markersize"}
_MOST_CURVES = 64
_MOST_LABELS = 12
_MOST_TICKS = 44


def distribution(
    result: Distribution, kind: str = "cdf", *, ax: "Axes | None" = None, **style: Any
) -> "Axes":
    """Draw a distribution of lengths, with a curve for each entry of the result.

    A prediction is a line, and a search of graphs is markers. Bars show one standard error; on a
    PMF they are an upper bound, from the CDF's errors on either side. The plot ends once 99.9% of
    the pairs that have a path are covered.

    Parameters
    ----------
    result : Distribution
        With at most 64 entries.
    kind : {"cdf", "pmf", "sf"}, default "cdf"
        Draw P(length ≤ l), P(length = l) or P(length > l).
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    **style
        Passed to ``Axes.errorbar``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> ax = hd.plot.distribution(hd.ErdosRenyi(1000, 4).geodesics(), "pmf", color="teal")
    """
    _require_result("result", result)
    return _draw([(result, style)], kind, ax)


def comparison(
    predicted: Distribution | Mapping[str, Distribution],
    measured: Distribution,
    kind: str = "pmf",
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw predictions as lines, over a measurement's markers.

    Parameters
    ----------
    predicted : Distribution or mapping
        One prediction, or several by the names that the legend shows.
    measured : Distribution
        With the same shape and ``given`` as the predictions.
    kind : {"pmf", "cdf", "sf"}, default "pmf"
        Draw P(length = l), P(length ≤ l) or P(length > l).
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> model = hd.ErdosRenyi(1000, 4)
    >>> measured = hd.measure(model.sample(rng=0), given="giant")
    >>> ax = hd.plot.comparison(model.geodesics(), measured)
    """
    named = predicted if isinstance(predicted, Mapping) else {None: predicted}
    _require_result("measured", measured)
    curves = []
    for name, result in named.items():
        _require_result("predicted", result, measured.shape)
        if result.given != measured.given:
            raise ValueError(
                f"predicted has given={result.given!r}, but measured has given={measured.given!r}; "
                f"pass the same to both, as in measure(graph, given={result.given!r})"
            )
        curves.append((result, {"label": name or result.method, "marker": "", "linestyle": "-"}))
    dots = {"label": measured.method, "marker": "o", "linestyle": "", "zorder": 1} | (
        {} if measured.shape else {"color": "black"}
    )
    return _draw([*curves, (measured, dots)], kind, ax)


def heatmap(result: Distribution, *, ax: "Axes | None" = None, **style: Any) -> "Axes":
    """Draw the mean length from each source to each target as a coloured matrix.

    An entry is grey if none of its pairs has a path.

    Parameters
    ----------
    result : Distribution
        With ``by="pair"``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    **style
        Passed to ``Axes.imshow``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> model = hd.SBM(10_000, [[10, 1], [1, 6]], names=["town", "country"])
    >>> ax = hd.plot.heatmap(model.geodesics(by="pair"))
    """
    if _require_result("result", result).by != "pair":
        raise ValueError(f"result must have by='pair', not {result.by!r}")
    ax = _axes(ax)
    ax.set_facecolor("0.85")
    image = ax.imshow(result.mean(), **{"interpolation": "nearest", "aspect": "auto", **style})
    ax.figure.colorbar(image, ax=ax, label="mean length")
    for axis, names in (ax.xaxis, result.targets or ()), (ax.yaxis, result.sources or ()):
        ticks = range(0, len(names), 1 + len(names) // _MOST_TICKS)
        axis.set_ticks(ticks, [_text(names[tick]) for tick in ticks])
        axis.set_tick_params(labelsize=6 if len(ticks) > 20 else 9)
    ax.tick_params(axis="x", labelrotation=90)
    ax.set(xlabel="target", ylabel="source")
    return ax


def mean_scatter(
    predicted: Any, measured: Any, *, ax: "Axes | None" = None, **style: Any
) -> "Axes":
    """Draw predicted against measured mean lengths, with the line on which they agree.

    Parameters
    ----------
    predicted, measured : Distribution or array_like
        Two results of one shape, or their means. Each entry is a point.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    **style
        Passed to ``Axes.scatter``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> model = hd.SBM(1000, [[12, 2], [2, 8]])
    >>> ax = hd.plot.mean_scatter(model.geodesics(by="pair"), model.simulate(3, by="pair", rng=0))
    """
    y, x = (
        np.asarray(d.mean() if isinstance(d, Distribution) else d, float)
        for d in (predicted, measured)
    )
    if x.shape != y.shape:
        raise ValueError(f"predicted and measured must have one shape, not {y.shape} and {x.shape}")
    ax = _axes(ax)
    ax.scatter(x, y, **{"s": 12, "alpha": 0.5 if x.size > 100 else 1, "linewidths": 0, **style})
    low, high = min(ax.get_xlim()[0], ax.get_ylim()[0]), max(ax.get_xlim()[1], ax.get_ylim()[1])
    ax.plot([low, high], [low, high], color="0.4", linewidth=1, zorder=0)
    ax.set(xlim=(low, high), ylim=(low, high), aspect="equal")
    ax.set(xlabel="measured mean length", ylabel="predicted mean length")
    return ax


def node_function(
    model: Model,
    function: str | Callable[[Floats], Any] = "degrees",
    *,
    ax: "Axes | None" = None,
    **style: Any,
) -> "Axes":
    """Draw how a property of nodes varies with their position in a continuous model.

    One dimension gives a curve. Two give a coloured map, which for three shares that sum to 1 is a
    triangle.

    Parameters
    ----------
    model : Model
        A model whose space of positions has one or two dimensions.
    function : str or callable, default "degrees"
        The model's ``"degrees"``, ``"percolation"``, ``"closeness"`` or ``"betweenness"``, or a
        function from an array of points to a value for each.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    **style
        Passed to ``Axes.plot``; in two dimensions to ``Axes.tricontourf``, or for a point cloud to
        ``Axes.scatter``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> ax = hd.plot.node_function(hd.MaxGraphon(1000, beta=12), "percolation")
    """
    nodes: Any = getattr(model, "structure", None)
    if nodes is None or Has.SPACE not in nodes.has or nodes.space.dimension not in (1, 2):
        raise ValueError(f"model must have a space of one or two dimensions, not {model!r}")
    space = nodes.space
    if callable(function):
        label, evaluate = (
            getattr(function, "__name__", "").strip("<>").replace("lambda", ""),
            function,
        )
    else:
        label = checks.choice(
            "function", function, ("degrees", "percolation", "closeness", "betweenness")
        )
        evaluate = getattr(model, label)
    points = _covering(space)
    values, ax = np.asarray(evaluate(points)), _axes(ax)
    points, values = points[np.isfinite(values)], values[np.isfinite(values)]
    coordinates = points.reshape(len(points), -1).T
    if space.dimension == 1:
        ax.plot(coordinates[0], values, **style)
        ax.set(xlabel="position", ylabel=label)
        return ax
    if isinstance(space, Simplex):
        coordinates = np.array([[0, 1, 0.5], [0, 0, 0.75**0.5]]) @ coordinates
        corners = ((0, 0), "top"), ((1, 0), "top"), ((0.5, 0.88), "bottom")
        for number, (corner, side) in enumerate(corners, 1):
            ax.annotate(f"$x_{number}$", corner, ha="center", va=side, annotation_clip=False)
        ax.set(aspect="equal", xticks=[], yticks=[], frame_on=False, ylim=(-0.08, 0.95))
    else:
        ax.set(xlabel="$x_1$", ylabel="$x_2$")
    shading: Any
    across, up = coordinates
    if isinstance(space, PointCloud):
        shading = ax.scatter(across, up, c=values, **style)
    else:
        shading = ax.tricontourf(across, up, values, **{"levels": 16, **style})
    ax.figure.colorbar(shading, ax=ax, label=label)
    return ax


def _covering(space: Space) -> Floats:
    """Points to draw: a cloud's, a simplex's lattice, or a grid that spans the bulk of a space."""
    if isinstance(space, PointCloud):
        return np.unique(space.points, axis=0)
    if isinstance(space, Simplex) and space.dimension == 2:
        return np.array([(i, j, 30 - i - j) for i in range(31) for j in range(31 - i)]) / 30
    size = 121 if space.dimension == 1 else 31
    shares = (1 - np.cos(np.linspace(0.06, np.pi - 0.06, size))) / 2
    cube = np.stack(np.meshgrid(*[shares] * space.dimension), axis=-1)
    return np.unique(space.transform(cube.reshape(-1, space.dimension)), axis=0)


def _draw(curves: Sequence[tuple[Distribution, dict[str, Any]]], kind: str, ax: Any) -> "Axes":
    checks.choice("kind", kind, ("cdf", "pmf", "sf"))
    entries = list(np.ndindex(curves[0][0].shape))
    if len(entries) > _MOST_CURVES:
        raise ValueError(
            f"a result of shape {curves[0][0].shape} has too many curves to draw; "
            "choose sources and targets, or use hopdist.plot.heatmap"
        )
    ax, last = _axes(ax), max(_last_length(result) for result, _ in curves)
    colours: dict[tuple[int, ...], Any] = {}
    for result, style in curves:
        lengths = np.arange(1, (min(last, result.lengths[-1]) if result.truncated else last) + 1)
        values, errors = getattr(result, kind)(lengths), _errors(result, kind, lengths)
        searched = result.counts is not None
        marks = {
            "marker": "o" if searched else "." * (last <= 60),
            "linestyle": "-" * (not searched),
        }
        style = {_ALIASES.get(name, name): value for name, value in style.items()}
        for entry in entries:
            options = (
                {"markersize": 4, "label": result.method}
                | ({} if "fmt" in style else marks)
                | style
            )
            if entry:  # An entry keeps its colour from result to result, and is named once.
                options["label"] = None if entry in colours else _entry_name(result, entry)
                options.setdefault("color", colours.get(entry))
            bars = errors[:, *entry] if errors.any() else None
            drawn = ax.errorbar(lengths, values[:, *entry], bars, **options)
            colours[entry] = drawn.lines[0].get_color()
    relation = {"cdf": "≤", "pmf": "=", "sf": ">"}[kind]
    ax.set(xlabel="path length $l$", ylabel=f"P(length {relation} $l$)")
    ax.locator_params(axis="x", integer=True)
    if 0 < len(ax.get_legend_handles_labels()[1]) <= _MOST_LABELS:
        ax.legend(frameon=False)
    return ax


def _errors(result: Distribution, kind: str, lengths: Ints) -> Array:
    errors = result.stderr(lengths)
    if kind == "pmf":  # No mean of nonnegative values has a standard error larger than itself.
        errors = np.minimum(errors + result.stderr(lengths - 1), result.pmf(lengths))
    return np.where(np.isfinite(errors), errors, 0.0)


def _last_length(result: Distribution) -> int:
    """One past where all but a thousandth of the reachable mass has come."""
    cdf = result.cdf(result.lengths).reshape(len(result.lengths), -1)
    return max(int((cdf < 0.999 * cdf[-1]).any(axis=1).sum()) + 1, 2)


def _entry_name(result: Distribution, entry: tuple[int, ...]) -> str:
    axes = result.sources or (), result.targets or ()
    return " → ".join(_text(axis[index]) for axis, index in zip(axes, entry, strict=False))


def _text(name: Any) -> str:
    if isinstance(name, tuple):
        return f"({', '.join(map(_text, name))})"
    return f"{name:.3g}" if isinstance(name, float) else str(name).replace("$", r"\$")


def _require_result(name: str, value: Any, shape: tuple[int, ...] | None = None) -> Distribution:
    if not isinstance(value, Distribution):
        raise TypeError(f"{name} must be a Distribution, not {checks.quote(value)}")
    if shape is not None and value.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, not {value.shape}")
    return value


def _axes(ax: Any) -> "Axes":
    if ax is None:
        return optional_import("matplotlib.pyplot", "plotting").subplots(layout="constrained")[1]
    return ax
