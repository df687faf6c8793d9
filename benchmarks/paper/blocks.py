"""Erdős–Rényi, block and regular models."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import hopdist as hd
from benchmarks import cases
from benchmarks.paper.shared import gaps, panels


def erdos_renyi(figure: Any) -> Iterator[str]:
    """above and below the threshold, n = 1024"""
    above, below = panels(figure, 1, 2)
    model = hd.ErdosRenyi(1024, 2)
    measured = model.simulate(500, rng=0)
    forms = {
        m: model.geodesics(m, rng=0) for m in ("analytic", "approx_analytic", "closed", "chain")
    }
    hd.plot.comparison(forms, measured, "cdf", ax=above).set_title("mean degree 2")
    yield gaps("mean degree 2", measured, **forms)
    for number, degree in enumerate([0.5, 0.6, 0.7, 0.8, 0.9, 1.0]):
        model = hd.ErdosRenyi(1024, degree)
        predicted, measured = model.geodesics(), model.simulate(500, rng=0)
        predicted.plot(ax=below, fmt="-", color=f"C{number}", label=f"mean degree {degree}")
        measured.plot(ax=below, color=f"C{number}", label=None, markersize=2)
        yield gaps(f"mean degree {degree}", measured, analytic=predicted)
    below.set(yscale="log", xlim=(0, 60), title="no giant component")


def finite_size(figure: Any) -> Iterator[str]:
    """the error of each method as n grows, at mean degree 2"""
    axes = panels(figure, 1, 2)
    for n in 2 ** np.arange(8, 14):
        model = hd.ErdosRenyi(n, 2)
        measured = model.simulate(1_000_000 // n, rng=0)
        forms = {method: model.geodesics(method, rng=0) for method in ("analytic", "chain")}
        lengths, mode = measured.lengths, forms["analytic"].pmf(measured.lengths).argmax()
        for ax, (method, predicted) in zip(axes, forms.items(), strict=True):
            ax.plot(
                lengths / mode, predicted.cdf(lengths) - measured.cdf(lengths), label=f"n = {n}"
            )
            ax.set(
                title=method,
                xlabel="length / mode",
                ylabel="error in the CDF",
                xlim=(0, 3),
                ylim=(-0.02, 0.1),
            )
        yield gaps(f"n = {n}", measured, **forms)
    axes[1].legend(frameon=False)


def block_models(figure: Any) -> Iterator[str]:
    """bipartite and asymmetric models, by pair of blocks"""
    models = {
        "bipartite": cases.BIPARTITE,
        "bipartite, subcritical": cases.BIPARTITE_SUBCRITICAL,
        "asymmetric": cases.ASYMMETRIC,
    }
    for column, (name, model) in zip(panels(figure, 2, 3).T, models.items(), strict=True):
        measured = model.simulate(500, by="pair", rng=0)
        forms = {m: model.geodesics(m, by="pair", rng=0) for m in ("analytic", "chain")}
        for ax, kind in zip(column, ("pmf", "cdf"), strict=True):
            hd.plot.comparison(forms["analytic"], measured, kind, ax=ax).set_title(name)
        yield gaps(name, measured, **forms)


def chain_model(figure: Any) -> Iterator[str]:
    """who can reach whom along a directed chain of 8 blocks"""
    ax, model = panels(figure, 1, 1), hd.SBM(65536, cases.CHAIN.affinity, directed=True)
    theory = np.transpose([model.percolation(target=block) for block in range(8)])
    graphs = [model.sample(seed) for seed in range(20)]
    found = np.mean([[_reaching(graph, block) for block in range(8)] for graph in graphs], axis=0).T
    for source in range(8):
        ax.plot(theory[source], color=f"C{source}", label=f"from block {source}")
        ax.plot(found[source], "o", color=f"C{source}", markersize=4)
    ax.set(xlabel="target block", ylabel="P(on its giant in-component)", title="n = 65536")
    figure.legend(frameon=False, fontsize=7, loc="outside right")
    yield f"percolation: largest gap {np.abs(theory - found).max():.4f}"
    options = {"given": None, "by": "pair", "rng": 0}
    forms = {method: cases.CHAIN.geodesics(method, **options) for method in ("analytic", "chain")}
    yield gaps("n = 1024, all sources", cases.CHAIN.simulate(2000, **options), **forms)


def _reaching(graph: hd.Graph, target: int) -> Any:
    """The share of each block that reaches the giant component of a block up to the target."""
    from scipy.sparse.csgraph import dijkstra

    parts = (graph.subgraph(graph.labels == block) for block in range(target + 1))
    starts = np.concatenate([part.names[part.on_giant()] for part in parts])
    reaches = np.isfinite(dijkstra(graph.adjacency.T, indices=starts, min_only=True))
    return np.bincount(graph.labels, reaches) / np.bincount(graph.labels)


def random_regular(figure: Any) -> Iterator[str]:
    """the closed form for fixed degrees, n = 1024"""
    ax = panels(figure, 1, 1)
    for number, degree in enumerate([2, 3, 4, 8, 16, 32]):
        model = hd.RandomRegular(n=1024, degree=degree)
        predicted, measured = model.geodesics("approx_closed"), model.simulate(20, rng=0)
        predicted.plot(ax=ax, fmt="-", color=f"C{number}", label=f"degree {degree}")
        ax.plot(
            measured.lengths[1:],
            measured.cdf(measured.lengths[1:]),
            "o",
            color=f"C{number}",
            markersize=3,
        )
        yield gaps(f"degree {degree}", measured, approx_closed=predicted)
    ax.set(xscale="log", xlim=(0.9, 600))
