"""Writes the tables of docs/accuracy.md, and fails if a model of the zoo misses a check."""

import random
import sys
from collections.abc import Iterator
from typing import Any

import igraph

import hopdist as hd
from benchmarks.pages import DATA, fill, table
from benchmarks.zoo import report
from benchmarks.zoo.checks import DEFAULT, Outcome, examine, failures, title
from benchmarks.zoo.models import Case, zoo
from benchmarks.zoo.truth import truth
from hopdist.methods.table import PREDICTIONS

# Each file, and its own labels where it has any. All are read as undirected.
GRAPHS = {
    "email-eu-core/email-Eu-core.txt": "email-eu-core/email-Eu-core-department-labels.txt",
    "graphs/polblogs.gml": "value",
    "graphs/facebook_combined.txt": None,
    "graphs/wiki-Vote.txt": None,
    "formats/snap/p2p-Gnutella08.txt": None,
    "graphs/CA-GrQc.txt": None,
    "graphs/CA-CondMat_tab-sep.edgelist": None,
    "graphs/gowalla.txt.gz": None,
    "formats/networkrepository/cora.edges": None,
    "graphs/power.graph": None,
    "graphs/minnesota.txt.gz": None,
}


def gaps(predicted: hd.Distribution, measured: hd.Distribution) -> str:
    found = hd.compare(predicted, measured)
    return f"{found.max_cdf_gap:.3f} / {found.relative_mean_error:+.1%}".replace("-", "−")


def communities(graph: hd.Graph) -> list[int]:
    """Modularity communities, by igraph's Louvain method."""
    igraph.set_random_number_generator(random.Random(0))
    return igraph.Graph(graph.n, graph.edges().tolist()).community_multilevel().membership


def graph_rows() -> Iterator[list[Any]]:
    for file, own in GRAPHS.items():
        graph = hd.read_graph(DATA / file, directed=False).giant()
        measured = hd.measure(graph, given="giant")
        labellings: dict[str, Any] = {"none": None, "Louvain": communities(graph)}
        if own:
            labellings["its own"] = hd.read_labels(DATA / own) if "/" in own else own
        facts = [
            file.split("/")[-1].split(".")[0].removesuffix("_tab-sep"),
            f"{graph.n:,}",
            f"{measured.mean():.3f}",
        ]
        for name, labels in labellings.items():
            fits = [family.fit(graph, labels) for family in (hd.SBM, hd.DegreeBlockModel)]
            blocks = f"{name} ({len(fits[0].affinity)})" if labels is not None else name
            yield [*facts, blocks, *(gaps(fit.geodesics(), measured) for fit in fits)]
            facts = [""] * 3


def outcome(case: Case) -> Outcome:
    methods = [DEFAULT, "branching", "auto"]
    if case.group == "hard":
        methods.append("chain")
    return examine(case, truth(case), PREDICTIONS if case.group == "paper" else methods)


def main() -> str | None:
    """Returns the missed checks, if there are any."""
    outcomes = []
    for case in zoo():
        print(title(case), flush=True)
        outcomes.append(outcome(case))
    for name, make in report.TABLES.items():
        header, *rows = make(outcomes)
        fill("accuracy.md", name, table(header, rows))
    if DATA.is_dir():
        header = ["Graph", "Nodes", "Mean length", "Labels", "`SBM`", "`DegreeBlockModel`"]
        fill("accuracy.md", "graphs", table(header, graph_rows()))
    else:
        print("The table of real graphs is left as it was: ../shared/data is absent.")
    return "\n".join(f"{title(o.case)}: {line}" for o in outcomes for line in failures(o)) or None


if __name__ == "__main__":
    sys.exit(main())
