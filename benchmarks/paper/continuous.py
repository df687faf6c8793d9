"""Models on continuous spaces."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.stats

import hopdist as hd
from benchmarks import cases
from benchmarks.paper.shared import gaps, mean_gaps, panels


def illustrations(figure: Any) -> Iterator[str]:
    """the four continuous models, n = 512"""
    for row, (name, build) in zip(panels(figure, 4, 4), cases.ILLUSTRATIONS.items(), strict=True):
        model = build()
        hd.plot.node_function(model, "degrees", ax=row[0]).set_title(name)
        hd.plot.node_function(model, "percolation", ax=row[1])
        measured = model.simulate(1000, rng=0)
        forms = {m: model.geodesics(m, rng=0) for m in ("analytic", "chain")}
        hd.plot.comparison(forms, measured, ax=row[2])
        yield gaps(name, measured, **forms)

        # Fixed positions, with their edges drawn again and again.
        positions, few = model.sample(0).positions, np.arange(48)
        total, seen = np.zeros((2, len(few), len(few)))
        for seed in range(200):
            graph = model.sample(seed, positions=positions)
            lengths = hd.measure(graph, given="giant", by="pair", sources=few, targets=few).mean()
            total, seen = total + np.nan_to_num(lengths), seen + (lengths > 0)
        found = np.where(seen > 20, total / np.maximum(seen, 1), np.nan)
        predicted = model.mean_lengths(
            "approx_closed", sources=positions[few], targets=positions[few]
        )
        hd.plot.mean_scatter(predicted, found, ax=row[3])
        yield mean_gaps(f"{name}, approx_closed by pair of nodes", predicted, found)


def fourier_features(figure: Any) -> Iterator[str]:
    """the exponential kernel, and its linear versions"""
    model = hd.ExponentialRDPG(512, 2, scipy.stats.beta(0.2, 0.8, loc=-1, scale=2), tol=1e-3)
    points = np.linspace(-1, 1, 33)
    versions = {f"{k} features": model.linearize(k, rng=0) for k in (4, 16, 64, 256, 1024)}
    exact = model.mean_lengths("approx_closed", sources=points, targets=points)
    axes = panels(figure, 2, 6)
    figure.set_size_inches(18, 5.6)
    for column, (name, version) in zip(axes.T, (versions | {"exact": model}).items(), strict=True):
        means = version.mean_lengths("approx_closed", sources=points, targets=points)
        tables = {"kernel": 512 * version.edge_probabilities(points, points), "mean length": means}
        for ax, (label, values) in zip(column, tables.items(), strict=True):
            figure.colorbar(ax.pcolormesh(points, points, values), ax=ax)
            ax.set(title=f"{label}, {name}", aspect="equal")
        if version is not model:
            yield mean_gaps(f"{name} against the exact kernel", means, exact)
    yield gaps(
        "exact kernel against samples", model.simulate(500, rng=0), analytic=model.geodesics()
    )
