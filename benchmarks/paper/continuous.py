"""Models on continuous spaces."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.stats

import hopdist as hd
from benchmarks import cases
from benchmarks.paper import style
from benchmarks.paper.gaps import Gap, cdf_gaps, mean_gap, predictions, value_gaps


def illustrations(figure: Any) -> Iterator[Gap]:
    """Figure 7: four continuous models."""
    axes = style.panels(figure, 4, 3, 9)
    for row, (name, build) in zip(axes, cases.ILLUSTRATIONS.items(), strict=True):
        model = build()
        look = style.FUNCTION if model.space.dimension == 1 else {}
        hd.plot.node_function(model, "degrees", ax=row[0], **look)
        hd.plot.node_function(model, "percolation", ax=row[1], **look)
        forms = predictions(model, "analytic", "auto", tol=0.02)
        measured = model.simulate(500, rng=0)
        style.curves(row[2], forms, measured, "pmf", int(measured.quantile(0.995)) + 1)
        row[0].set_title(name, loc="left", fontweight="bold", pad=10)
        yield cdf_gaps(name, forms, measured)
    style.legend(figure, style.method_keys(*forms))


def pair_means(figure: Any) -> Iterator[Gap]:
    """Figure 8: mean lengths between single nodes of the four continuous models."""
    axes, rng = style.panels(figure, 1, 4, 2.9), np.random.default_rng(0)
    for ax, (name, build) in zip(axes, cases.ILLUSTRATIONS.items(), strict=True):
        model = build()
        predicted, measured = np.hstack([_fixed_nodes(model, rng) for _ in range(16)])
        groups = np.array_split(predicted.argsort(), 32)
        x, y = ([values[group].mean() for group in groups] for values in (predicted, measured))
        ax.errorbar(x, y, [measured[g].std() for g in groups], elinewidth=0.5, **style.CIRCLES)
        ax.axline((x[0], x[0]), slope=1, **style.GUIDE)
        ax.set(title=name, xlabel="approx_closed mean")
        ax.locator_params(integer=True, nbins=5)
        gap = {name: mean_gap(predicted, measured)}
        yield Gap("average gap in a pair's mean length, in %", "approx_closed", gap)
    axes[0].set_ylabel("sampled mean length")
    style.legend(figure, style.method_keys() | {"equality": style.GUIDE})


def _fixed_nodes(model: Any, rng: np.random.Generator) -> Any:
    """Predicted and measured means among 64 nodes that stay put while edges are drawn 32 times."""
    positions, few = model.sample(rng).positions, np.arange(64)
    graphs = (model.sample(rng, positions=positions) for _ in range(32))
    pairs = {"given": "giant", "by": "pair", "sources": few, "targets": few}
    lengths = np.array([hd.measure(graph, **pairs).mean() for graph in graphs])
    joined = (lengths > 0).any(axis=0)
    predicted = model.mean_lengths("approx_closed", sources=positions[few], targets=positions[few])
    return np.array([predicted[joined], np.nanmean(lengths[:, joined], axis=0)])


def scale_free_degrees(figure: Any) -> Iterator[Gap]:
    """Figure 17: degrees in scale-free graphons."""
    axes, n = style.panels(figure, 1, 4, 3.1, sharex=True, sharey=True), 8192
    k = np.arange(n)
    lines = {
        "degree_distribution": {"color": style.COLOURS[0]},
        "power law": {"color": style.COLOURS[1], "linestyle": ":"},
    }
    for ax, degree in zip(axes, (2, 4, 8, 16), strict=True):
        # The caption's β = 1 allows no mean degree above 1, so it is read as the peak probability.
        model = hd.ScaleFreeGraphon(n, 0.5, n, mean_degree=degree)
        degrees = np.concatenate([model.sample(seed).degrees() for seed in range(50)])
        measured = np.bincount(degrees, minlength=n) / len(degrees)
        predicted, theta = model.degree_distribution(k), model.exponent
        law = (theta - 1) / (1 - model.h) * model.degrees(1.0) ** (theta - 1) * k[1:] ** -theta
        for values, line in zip((predicted[1:], law), lines.values(), strict=True):
            ax.plot(k[1:], values, **line)
        # Bins that widen, since most of the large degrees are rare.
        edges = np.unique(np.geomspace(1, 600, 32).astype(int))
        middles = np.sqrt(edges[:-1] * (edges[1:] - 1))
        ax.plot(
            middles,
            np.histogram(degrees, edges)[0] / np.diff(edges) / len(degrees),
            **style.CIRCLES,
        )
        ax.axvline(degree, **style.GUIDE)
        ax.set(title=f"mean degree {degree}", xlabel="degree $k$", yscale="log")
        cdf = {"degree_distribution": predicted.cumsum()}
        yield value_gaps("the CDF of degrees", f"mean degree {degree}", cdf, measured.cumsum())
    style.log_axis(axes[0], 1, 10, 100)
    axes[0].set(ylabel="P(degree = $k$)", xlim=(0.8, 600), ylim=(1e-7, 1))
    style.legend(figure, lines | style.method_keys() | {"mean degree": style.GUIDE})


def fourier_features(figure: Any) -> Iterator[Gap]:
    """Figure 16: the exponential kernel, and its linear versions."""
    model = hd.ExponentialRDPG(512, 2, scipy.stats.beta(0.2, 0.8, loc=-1, scale=2), tol=1e-3)
    points = np.linspace(-1, 1, 33)
    linear = {f"{k} features": model.linearize(k, rng=0) for k in (4, 16, 64, 256, 1024)}
    versions = linear | {"exact": model}
    kernels = [
        model.n * version.edge_probabilities(points, points) for version in versions.values()
    ]
    means = {
        name: version.mean_lengths("approx_closed", sources=points, targets=points)
        for name, version in versions.items()
    }
    top, bottom = style.panels(figure, 2, 6, 3.4, sharex=True, sharey=True)
    style.maps(top, points, kernels, "kernel", cmap="cividis")
    style.maps(bottom, points, list(means.values()), "mean length")
    for ax, name in zip(top, versions, strict=True):
        ax.set(title=name, xlabel="", xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    gaps = {name: mean_gap(means[name], means["exact"]) for name in linear}
    yield Gap("average gap to the exact kernel's mean lengths, in %", "approx_closed", gaps)
    forms = predictions(model, "analytic", "auto")
    yield cdf_gaps("exact kernel", forms, model.simulate(500, rng=0))
