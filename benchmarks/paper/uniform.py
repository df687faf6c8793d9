"""Models whose nodes are all alike: Erdős–Rényi and random regular graphs."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import hopdist as hd
from benchmarks.paper import style
from benchmarks.paper.gaps import Gap, cdf_gaps, predictions, value_gaps

N = 1024
NEAR_THRESHOLD = np.array([1.1, 1.2, 1.3, 1.4, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.5, 4])


def erdos_renyi(figure: Any) -> Iterator[Gap]:
    """Figure 1: the forms at mean degree 2."""
    model = hd.ErdosRenyi(N, 2)
    forms = predictions(model, "analytic", "approx_analytic", "closed", "auto")
    measured = model.simulate(2000, rng=0)
    axes = style.panels(figure, 1, 3, 3.3)
    for ax, kind in zip(axes, ("cdf", "cdf", "pmf"), strict=True):
        style.curves(ax, forms, measured, kind, 18)
    for ax in axes[:2]:
        ax.axhline(model.giant_fraction(), **style.GUIDE)
    axes[0].set(yscale="log")
    style.legend(figure, style.method_keys(*forms) | {"giant component": style.GUIDE})
    yield cdf_gaps("mean degree 2", forms, measured)


def across_degrees(figure: Any) -> Iterator[Gap]:
    """Figure 2: mean degrees from 1.25 to 16."""
    models = [hd.ErdosRenyi(N, degree) for degree in (1.25, 1.5, 2, 4, 8, 16)]
    yield from _beside_auto(figure, models, ("analytic", "closed"), 60, 1000)
    for model in models:
        for ax in figure.axes:
            ax.axhline(model.giant_fraction(), **style.GUIDE)


def subcritical(figure: Any) -> Iterator[Gap]:
    """Figure 13: mean degrees from 0.5 to 1."""
    models = [hd.ErdosRenyi(N, degree) for degree in (0.5, 0.6, 0.7, 0.8, 0.9, 1)]
    yield from _beside_auto(figure, models, ("analytic", "approx_closed"), 60, 4000)
    figure.axes[0].set(yscale="log")


def random_regular(figure: Any) -> Iterator[Gap]:
    """Figure 9: every node has the same degree."""
    models = [hd.RandomRegular(n=N, degree=degree) for degree in (2, 3, 4, 8, 16, 32)]
    yield from _beside_auto(figure, models, ("approx_closed",), 1000, 500, tol=0.02)


def _beside_auto(
    figure: Any,
    models: Sequence[hd.Model],
    methods: Sequence[str],
    last: int,
    samples: int,
    tol: float = 0.01,
) -> Iterator[Gap]:
    """The CDF at each degree: the paper's forms on the left, and "auto" on the right."""
    left, right = axes = style.panels(figure, 1, 2, sharey=True)
    degrees, colours = [f"{model.mean_degree:g}" for model in models], style.shades(len(models))
    for model, degree, colour in zip(models, degrees, colours, strict=True):
        forms, auto = predictions(model, *methods), predictions(model, "auto", tol=tol)
        measured = model.simulate(samples, rng=0)
        style.curves(left, forms, measured, "cdf", last, color=colour)
        style.curves(right, auto, measured, "cdf", last, color=colour)
        yield cdf_gaps(f"mean degree {degree}", forms | auto, measured)
    for ax, title in zip(axes, ("the paper", '"auto"'), strict=True):
        style.log_axis(ax, *(tick for tick in (1, 3, 10, 30, 100, 300, 1000) if tick <= last))
        ax.set_title(title)
        ax.label_outer()
    style.legend(figure, style.colour_keys(degrees, colours), "mean\ndegree")
    style.legend(figure, style.method_keys(*methods, "auto", color="black"))


def finite_size(figure: Any) -> Iterator[Gap]:
    """Figure 11: the errors as n grows, at mean degree 2."""
    axes = style.panels(figure, 3, 3, 7.5)
    methods, sizes = ("analytic", "approx_analytic", "auto"), [2**k for k in range(8, 14)]
    colours, overall = style.shades(len(sizes)), np.empty((3, len(methods), len(sizes)))
    for number, n in enumerate(sizes):
        model = hd.ErdosRenyi(n, 2)
        forms = predictions(model, *methods, tol=0.005)
        measured = model.simulate(4_000_000 // n, sample=256, rng=0)
        mode = forms["analytic"].pmf(measured.lengths).argmax()
        lengths = np.arange(1, 3 * mode + 1)
        for column, result in enumerate(forms.values()):
            pmf = result.pmf(lengths) - measured.pmf(lengths)
            cdf = result.cdf(lengths) - measured.cdf(lengths)
            for ax, errors in zip(axes[:2, column], (pmf, cdf), strict=True):
                ax.plot(lengths / mode, errors, color=colours[number])
            overall[:, column, number] = abs(pmf).mean(), abs(cdf).mean(), abs(cdf).max()
        yield cdf_gaps(f"n = {n}", forms, measured)
    for row, kind in zip(axes[:2], ("PMF", "CDF"), strict=True):
        limits = np.array([ax.get_ylim() for ax in row])
        row[0].set_ylabel(f"predicted − sampled {kind}")
        for ax, method in zip(row, methods, strict=True):
            ax.set(title=method, xlabel="length / mode", ylim=(limits.min(), limits.max()))
            ax.axvline(1, **style.GUIDE)
    labels = "average error in the PMF", "average error in the CDF", "largest error in the CDF"
    for ax, label, rows in zip(axes[2], labels, overall, strict=True):
        for method, errors in zip(methods, rows, strict=True):
            ax.plot(sizes, errors, **style.LINES[method])
        style.log_axis(ax, 256, 1024, 4096)
        ax.set(xlabel="nodes $n$", ylabel=label, ylim=(0, 1.1 * rows.max()))
    style.legend(figure, style.colour_keys(sizes, colours), "nodes $n$")
    style.legend(figure, {method: style.LINES[method] for method in methods})


def giant_degrees(figure: Any) -> Iterator[Gap]:
    """Figure 10: degrees on and off the giant component."""
    ax, measured = style.panels(figure, 1, 1), []
    groups = {
        "on the giant component": "giant",
        "all nodes": None,
        "off the giant component": "small",
    }
    for degree in NEAR_THRESHOLD:
        graphs = _graphs(degree)
        degrees = np.concatenate([graph.degrees() for graph in graphs])
        on = np.concatenate([graph.on_giant() for graph in graphs])
        measured.append([degrees[on].mean(), degrees.mean(), degrees[~on].mean()])
    for (name, given), found, colour in zip(
        groups.items(), np.transpose(measured), style.COLOURS, strict=False
    ):
        predicted = [hd.ErdosRenyi(N, d).degrees(0, given=given) for d in NEAR_THRESHOLD]
        ax.plot(NEAR_THRESHOLD, predicted, color=colour)
        ax.plot(NEAR_THRESHOLD, found, **style.CIRCLES | {"color": colour})
        yield value_gaps("the degree", "mean degrees 1.1 to 4", {name: predicted}, found)
    ax.set(xlabel="mean degree of the model", ylabel="mean degree of the nodes")
    keys = {name: {"color": colour} for name, colour in zip(groups, style.COLOURS, strict=False)}
    style.legend(figure, keys | style.method_keys())


def percolation(figure: Any) -> Iterator[Gap]:
    """Figure 12: two estimates of the giant component's size."""
    left, right = style.panels(figure, 1, 2)
    shares = np.array([[g.on_giant().mean() for g in _graphs(d)] for d in NEAR_THRESHOLD])
    measured, noise = shares.mean(axis=1), shares.std(axis=1, ddof=1) / shares.shape[1] ** 0.5
    lines = {
        "self_consistent": {"color": style.COLOURS[0]},
        "recursion": {"color": style.COLOURS[4], "linestyle": "--"},
    }
    predicted = {
        method: np.array(
            [hd.ErdosRenyi(N, d).percolation(0, method=method) for d in NEAR_THRESHOLD]
        )
        for method in lines
    }
    for method, values in predicted.items():
        left.plot(NEAR_THRESHOLD, values, **lines[method])
        right.plot(NEAR_THRESHOLD, values - measured, **lines[method])
    left.plot(NEAR_THRESHOLD, measured, **style.CIRCLES)
    right.errorbar(NEAR_THRESHOLD, 0 * measured, noise, elinewidth=0.8, **style.CIRCLES)
    left.set(xlabel="mean degree", ylabel="P(on the giant component)")
    right.set(xlabel="mean degree", ylabel="predicted − sampled")
    style.legend(figure, lines | style.method_keys())
    yield value_gaps("the giant component's share", "mean degrees 1.1 to 4", predicted, measured)


def _graphs(degree: float) -> list[hd.Graph]:
    model, rng = hd.ErdosRenyi(N, degree), np.random.default_rng(round(100 * degree))
    return [model.sample(rng) for _ in range(300)]
