"""Block models."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

import hopdist as hd
from benchmarks import cases
from benchmarks.paper import style
from benchmarks.paper.gaps import Gap, cdf_gaps, predictions, value_gaps


def bipartite(figure: Any) -> Iterator[Gap]:
    """Figure 4: a bipartite model."""
    yield _bipartite(figure, cases.BIPARTITE, 14, 1000)


def bipartite_subcritical(figure: Any) -> Iterator[Gap]:
    """Figure 14: a bipartite model without a giant component."""
    yield _bipartite(figure, cases.BIPARTITE_SUBCRITICAL, 18, 4000)


def _bipartite(figure: Any, model: hd.SBM, last: int, samples: int) -> Gap:
    methods = "analytic", "approx_closed", "auto"
    axes = style.panels(figure, 2, 2, 5, sharex=True)
    gap = _by_pair(axes, "by pair of blocks", model, methods, last, samples)
    for ax in axes[0]:
        ax.set_xlabel("")
    _legends(figure, methods, 2)
    return gap


def directed(figure: Any) -> Iterator[Gap]:
    """Figure 19: an asymmetric model, turned round and made symmetric."""
    n, affinity = cases.ASYMMETRIC.n, cases.ASYMMETRIC.affinity
    models = {
        "$B$, directed": cases.ASYMMETRIC,
        "$B^T$, directed": hd.SBM(n, affinity.T, directed=True),
        "$(B + B^T) / 2$, directed": hd.SBM(n, (affinity + affinity.T) / 2, directed=True),
        "$(B + B^T) / 2$, undirected": hd.SBM(n, (affinity + affinity.T) / 2, directed=False),
    }
    methods, axes = ("analytic", "auto"), style.panels(figure, 6, 4, 9.5, sharex=True, sharey="row")
    for column, (name, model) in zip(axes.T, models.items(), strict=True):
        yield _by_pair(column.reshape(2, 3).T, name.replace("$", ""), model, methods, 18, 400)
        column[0].set_title(f"{name}\n{column[0].get_title()}")
    for ax in axes.flat:
        ax.label_outer()
    _legends(figure, methods, 3)


def _by_pair(
    axes: Any, case: str, model: hd.SBM, methods: Sequence[str], last: int, samples: int
) -> Gap:
    """A row of PMF and CDF for each source block, with a colour for each target block."""
    forms = predictions(model, *methods, by="pair")
    measured = model.simulate(samples, by="pair", rng=0)
    for source, target in np.ndindex(measured.shape):
        colour = style.COLOURS[target]
        for ax, kind in zip(axes[source], ("pmf", "cdf"), strict=True):
            style.curves(ax, forms, measured, kind, last, (source, target), color=colour)
            ax.set_title(f"from block {source}")
    return cdf_gaps(case, forms, measured)


def _legends(figure: Any, methods: Sequence[str], blocks: int) -> None:
    targets = style.colour_keys([f"to block {block}" for block in range(blocks)], style.COLOURS)
    style.legend(figure, targets | style.method_keys(*methods, color="black"))


def chain_model(figure: Any) -> Iterator[Gap]:
    """Figure 18: who can reach whom along a directed chain of 8 blocks."""
    left, right = style.panels(figure, 1, 2, sharey=True)
    model, colours = hd.SBM(65536, cases.CHAIN.affinity, directed=True), style.shades(8)
    theory = np.transpose([model.percolation(target=block) for block in range(8)])
    found = np.mean([_reaching(model.sample(seed)) for seed in range(20)], axis=0)
    yield value_gaps("percolation", "n = 65536", {"self_consistent": theory}, found)

    pairs = {"given": None, "by": "pair"}
    forms = predictions(model, "analytic", "auto", **pairs)
    measured = model.simulate(40, sample=512, rng=0, **pairs)
    yield cdf_gaps("n = 65536, all sources", forms, measured)

    for source, colour in enumerate(colours):
        left.plot(theory[source], color=colour)
        left.plot(found[source], **style.CIRCLES | {"color": colour})
        for method, result in forms.items():
            right.plot(1 - result.unreachable[source], **style.LINES[method] | {"color": colour})
        right.plot(1 - measured.unreachable[source], **style.CIRCLES | {"color": colour})
    left.set(
        xlabel="target block", ylabel="probability", title="on the target's giant in-component"
    )
    right.set(xlabel="target block", title="a path to the target")
    style.legend(figure, style.colour_keys(range(8), colours), "source\nblock")
    keys = style.method_keys(*forms, color="black")
    style.legend(figure, {"percolation (left), auto (right)": keys.pop("auto")} | keys)


def _reaching(graph: hd.Graph) -> Any:
    """The share of each block that reaches the giant component of a block up to each target."""
    reaches, shares = np.zeros(graph.n, bool), []
    for block in range(8):
        part = graph.subgraph(graph.labels == block)
        starts = part.names[part.on_giant()]
        reaches |= np.isfinite(dijkstra(graph.adjacency.T, indices=starts, min_only=True))
        shares.append(np.bincount(graph.labels, reaches) / np.bincount(graph.labels))
    return np.transpose(shares)
