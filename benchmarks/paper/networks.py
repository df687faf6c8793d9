"""Real networks."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import hopdist as hd
from benchmarks.accuracy import communities
from benchmarks.pages import DATA
from benchmarks.paper import style
from benchmarks.paper.gaps import Gap, cdf_gaps, mean_gap, predictions

# By the third letter of a region's code.
PARTS = {"I": "London", "L": "Wales", "M": "Scotland", "N": "Northern Ireland"}


def email(figure: Any) -> Iterator[Gap]:
    """Figure 5: block models of email-Eu-core, by department and by modularity."""
    folder = DATA / "email-eu-core"
    graph = hd.read_graph(folder / "email-Eu-core.txt", directed=False).giant()
    departments = hd.read_labels(folder / "email-Eu-core-department-labels.txt")
    labellings = {"departments": departments, "Louvain communities": communities(graph)}
    whole, lengths = hd.measure(graph, given="giant"), np.arange(1, 7)
    lines = {"SBM": style.LINES["analytic"], "DegreeBlockModel": style.LINES["approx_analytic"]}
    for row, (name, labels) in zip(
        style.panels(figure, 2, 3, 6.2), labellings.items(), strict=True
    ):
        model, degrees = hd.SBM.fit(graph, labels), hd.DegreeBlockModel.fit(graph, labels)
        fits = {"SBM": model.geodesics(), "DegreeBlockModel": degrees.geodesics()}
        style.curves(row[0], {}, whole, "pmf", lengths[-1])
        for family, fit in fits.items():
            row[0].plot(lengths, fit.pmf(lengths), **lines[family])
        row[0].set_title(name, loc="left", fontweight="bold")
        yield cdf_gaps(name, fits, whole)
        predicted = model.mean_lengths()
        truths = {
            "the network": hd.measure(graph, labels, by="pair").mean(),
            "its own samples": model.simulate(100, by="pair", rng=0).mean(),
        }
        for ax, (title, truth) in zip(row[1:], truths.items(), strict=True):
            hd.plot.mean_scatter(predicted, truth, ax=ax, color=style.COLOURS[1])
            ax.set_title(f"SBM against {title}")
        gaps = {f"SBM against {title}": mean_gap(predicted, t) for title, t in truths.items()}
        yield Gap("average gap in the mean length between two blocks, in %", name, gaps)
    style.legend(figure, lines | {"the network": style.CIRCLES})


def uk_regions(figure: Any) -> Iterator[Gap]:
    """Figure 6: Facebook friendships between the regions of the United Kingdom."""
    folder = DATA / "connectedness"
    model = hd.SBM.from_connectedness(
        folder / "uk-nuts3-sci.tsv", folder / "uk-nuts3-population.csv"
    )
    means, degrees = model.geodesics("approx_closed", by="source").mean(), model.degrees()
    left, right = style.panels(figure, 1, 2, 4.2)
    parts = np.array([PARTS.get(name[2], "rest of England") for name in model.names])
    for part, marker in zip(("rest of England", *PARTS.values()), "os^Dv", strict=True):
        left.plot(degrees[parts == part], means[parts == part], marker, label=part)
    left.set(xlabel="mean degree of a region", ylabel="mean length from it")
    figure.legend(loc="outside lower center", ncols=5)

    hd.plot.heatmap(model.geodesics("approx_closed", by="pair"), ax=right)
    groups, firsts = np.unique([name[:3] for name in model.names], return_index=True)
    right.set_xticks(firsts, groups, fontsize=8)
    right.set_yticks(firsts, groups, fontsize=8)
    right.set(xlabel="target region", ylabel="source region")

    # The network itself is private, so "auto" stands in for a measurement.
    forms = predictions(model, "approx_closed", "auto")
    gap = hd.compare(*forms.values()).max_cdf_gap
    yield Gap('largest gap to the CDF of "auto"', "whole network", {"approx_closed": gap})
