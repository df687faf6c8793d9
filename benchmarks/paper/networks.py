"""Real networks."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import hopdist as hd
from benchmarks.accuracy import communities
from benchmarks.pages import DATA
from benchmarks.paper.shared import gaps, mean_gaps, panels


def email(figure: Any) -> Iterator[str]:
    """block models of email-Eu-core, by department and by modularity"""
    graph = hd.read_graph(DATA / "email-eu-core" / "email-Eu-core.txt").giant()
    departments = hd.read_labels(DATA / "email-eu-core" / "email-Eu-core-department-labels.txt")
    labellings = {"departments": departments, "Louvain communities": communities(graph)}
    whole = hd.measure(graph, given="giant")
    for row, (name, labels) in zip(panels(figure, 2, 3), labellings.items(), strict=True):
        model, degrees = hd.SBM.fit(graph, labels), hd.DegreeBlockModel.fit(graph, labels)
        fits = {"SBM": model.geodesics(), "DegreeBlockModel": degrees.geodesics()}
        hd.plot.comparison(fits, whole, ax=row[0]).set_title(name)
        yield gaps(name, whole, **fits)
        predicted = model.mean_lengths()
        truths = {
            "the network": hd.measure(graph, labels, by="pair").mean(),
            "samples of the SBM": model.simulate(100, by="pair", rng=0).mean(),
        }
        for ax, (title, truth) in zip(row[1:], truths.items(), strict=True):
            hd.plot.mean_scatter(predicted, truth, ax=ax).set_title(f"SBM against {title}")
            yield mean_gaps(f"{name}, SBM by pair of blocks against {title}", predicted, truth)


def uk_regions(figure: Any) -> Iterator[str]:
    """Facebook friendships between the regions of the United Kingdom"""
    folder = DATA / "connectedness"
    model = hd.SBM.from_connectedness(
        folder / "uk-nuts3-sci.tsv", folder / "uk-nuts3-population.csv"
    )
    means, degrees = model.geodesics("approx_closed", by="source").mean(), model.degrees()
    left, right = panels(figure, 1, 2)
    nations = np.array(
        [
            {"L": "Wales", "M": "Scotland", "N": "Northern Ireland", "I": "London"}.get(
                name[2], "England"
            )
            for name in model.names
        ]
    )
    for nation in np.unique(nations):
        left.scatter(degrees[nations == nation], means[nations == nation], s=12, label=nation)
    left.set(xlabel="mean degree", ylabel="mean length")
    left.legend(frameon=False, fontsize=8)
    hd.plot.heatmap(model.geodesics("approx_closed", by="pair"), ax=right)
    yield (
        f"mean length from {means.min():.4f} ({model.names[means.argmin()]}) to {means.max():.4f} "
        f"({model.names[means.argmax()]}); "
        f"correlation with degree {np.corrcoef(means, degrees)[0, 1]:.3f}"
    )
    # The network itself is private, so the model's exact distribution stands in for a measurement.
    yield gaps(
        "against the layer chain",
        model.geodesics("chain", rng=0),
        approx_closed=model.geodesics("approx_closed"),
    )
