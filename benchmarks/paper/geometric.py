"""A geometric model on a line, and its simpler versions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.stats import norm

import hopdist as hd
from benchmarks.paper import style
from benchmarks.paper.gaps import Gap, cdf_gaps, predictions, value_gaps

BLOCKS = 32


def _geometric() -> hd.GaussianRGG:
    # The paper gives only the scale. The size and degree are those of its other geometric model.
    return hd.GaussianRGG(512, 0.1, mean_degree=4)


def _block_of(positions: Any) -> Any:
    return (BLOCKS * norm.cdf(np.ravel(positions))).astype(int)


def geometric_to_rank_one(figure: Any) -> Iterator[Gap]:
    """Figure 15: a geometric model, its 32 blocks, and their first eigenpair."""
    axes, points = style.panels(figure, 5, 3, 10.5, sharey="row"), np.linspace(-3, 3, 121)
    geometric, blocks = _geometric(), _block_of(points)
    coarse = geometric.to_sbm(BLOCKS)
    models = {"geometric": geometric, "32 blocks": coarse, "rank 1": coarse.low_rank(1)}
    kernels, means, middles = [], [], norm.ppf((np.arange(BLOCKS) + 0.5) / BLOCKS)
    for column, (name, model) in zip(axes.T, models.items(), strict=True):
        if model is geometric:
            at, kernel = points, model.n * model.edge_probabilities(points, points)
        else:
            at, kernel = blocks, model.affinity[np.ix_(blocks, blocks)]
        kernels.append(kernel)
        means.append(model.mean_lengths("approx_closed", sources=at, targets=at))
        column[0].set_title(name, fontweight="bold")
        functions = {"degree": model.degrees(at), "P(on the giant)": model.percolation(at)}
        for ax, (label, values), found in zip(
            column[2:], functions.items(), _by_block(model), strict=False
        ):
            ax.plot(points, values, **style.FUNCTION)
            ax.plot(middles, found, **style.CIRCLES)
            ax.set(xlabel="position $x$", ylabel=label, xlim=(-3, 3))
        forms = predictions(model, "analytic", "auto", tol=0.02)
        measured = model.simulate(500, rng=0)
        style.curves(column[4], forms, measured, "pmf", 18)
        yield cdf_gaps(name, forms, measured)
    style.maps(axes[0], points, kernels, "kernel", cmap="cividis")
    style.maps(axes[1], points, means, "mean length")
    for ax in axes[:, 1:].flat:
        ax.set_ylabel("")
    style.legend(figure, {"degrees, percolation": style.FUNCTION} | style.method_keys(*forms))


def _by_block(model: hd.Model) -> Any:
    """Each block's mean degree, and its share on the giant component, in sampled graphs."""
    graphs = [model.sample(seed) for seed in range(200)]
    blocks = np.concatenate(
        [_block_of(graph.positions) if graph.labels is None else graph.labels for graph in graphs]
    )
    values = np.hstack([[graph.degrees(), graph.on_giant()] for graph in graphs])
    return [np.bincount(blocks, row) / np.bincount(blocks) for row in values]


def eigenfunctions(figure: Any) -> Iterator[Gap]:
    """Figure 3: the eigenpairs of the 32 blocks."""
    model = _geometric().to_sbm(BLOCKS)
    spectrum, ranks = model.spectrum(BLOCKS), np.arange(1, BLOCKS + 1)
    functions = spectrum.functions()
    (shapes, values), (weights, survival) = style.panels(figure, 2, 2, 6.4)

    limit = np.abs(functions).max()
    mesh = shapes.pcolormesh(ranks, ranks - 1, functions, cmap="RdBu_r", vmin=-limit, vmax=limit)
    figure.colorbar(mesh, ax=shapes, label=r"eigenfunction $\varphi_i$")
    shapes.set(xlabel="rank $i$", ylabel="block")

    # A graph 1000 times as large has enough edges to measure the affinities.
    graph = hd.SBM(1000 * model.n, model.affinity).sample(0)
    fitted = np.sort(hd.SBM.fit(graph, graph.labels).spectrum(BLOCKS).values)[::-1]
    colours = style.COLOURS[4:] * (BLOCKS // 2)
    values.bar(ranks, spectrum.values, color=colours)
    values.plot(ranks, fitted, **style.CIRCLES)
    values.set(xlabel="rank $i$", ylabel=r"eigenvalue $\tau_i$")
    yield value_gaps("an eigenvalue", "32 blocks", {"spectrum": spectrum.values}, fitted)

    weights.bar(ranks, functions.mean(axis=0) ** 2, color=colours)
    weights.set(xlabel="rank $i$", ylabel=r"weight, (mean of $\varphi_i$)$^2$")

    forms = predictions(model, "approx_closed", "auto", tol=0.02)
    measured, lengths = model.simulate(500, rng=0), np.arange(1, 19)
    bound = {"color": style.COLOURS[2], "linestyle": "-."}
    style.curves(survival, forms, measured, "sf", lengths[-1])
    survival.plot(lengths, spectrum.jensen_bound(lengths), **bound)
    yield cdf_gaps("32 blocks", forms, measured)
    keys = style.colour_keys(("odd rank", "even rank"), colours) | {"jensen_bound": bound}
    style.legend(figure, keys | style.method_keys(*forms))
