"""Writes the tables of docs/accuracy.md. Every run is seeded, so it gives the same figures."""

import random
from collections.abc import Iterator
from typing import Any

import igraph
import numpy as np

import hopdist as hd
from benchmarks import cases
from benchmarks.pages import DATA, fill, table
from hopdist.methods.table import applies

METHODS = ("analytic", "approx_analytic", "closed", "approx_closed", "chain")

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


def models() -> Iterator[tuple[str, hd.Model, str | None]]:
    """Names, models, and the conditioning that suits each."""
    for degree in 0.8, 1, 1.5, 2, 4, 8, 16:
        given = None if degree == 1 else "giant"
        yield f"Erdős–Rényi, degree {degree}, n = 1024", hd.ErdosRenyi(1024, degree), given
    for n in 128, 16384:
        for degree in 2, 8:
            yield f"Erdős–Rényi, degree {degree}, n = {n}", hd.ErdosRenyi(n, degree), "giant"
    yield "bipartite, n = 1024", cases.BIPARTITE, "giant"
    yield "asymmetric, n = 2048", cases.ASYMMETRIC, "giant"
    yield "8 blocks in a chain, n = 1024", cases.CHAIN, None
    for name, build in cases.ILLUSTRATIONS.items():
        yield f"{name}, n = 512", build(), "giant"
    yield "Chung–Lu, degrees 1 to 20, n = 1024", hd.ChungLu(np.geomspace(1, 20, 1024)), "giant"
    yield "random regular, degree 3, n = 1024", hd.RandomRegular(n=1024, degree=3), "giant"


def gaps(predicted: hd.Distribution, truth: hd.Distribution) -> str:
    found = hd.compare(predicted, truth)
    return f"{found.max_cdf_gap:.3f} / {found.relative_mean_error:+.1%}".replace("-", "−")


def method_rows() -> Iterator[list[str]]:
    for name, model, given in models():
        truth = model.simulate(max(4_000_000 // model.n, 200), given=given, rng=0)
        cells = [
            gaps(model.geodesics(method, given=given, rng=1), truth)
            if applies(method, model)
            else ""
            for method in METHODS
        ]
        error = truth.stderr(truth.lengths).max()
        yield [name + " (all sources)" * (given is None), *cells, f"{error:.4f}"]


def communities(graph: hd.Graph) -> list[int]:
    """Modularity communities, by igraph's Louvain method."""
    igraph.set_random_number_generator(random.Random(0))
    return igraph.Graph(graph.n, graph.edges().tolist()).community_multilevel().membership


def graph_rows() -> Iterator[list[Any]]:
    for file, own in GRAPHS.items():
        graph = hd.read_graph(DATA / file, directed=False).giant()
        truth = hd.measure(graph, given="giant")
        labellings: dict[str, Any] = {"none": None, "Louvain": communities(graph)}
        if own:
            labellings["its own"] = hd.read_labels(DATA / own) if "/" in own else own
        facts = [
            file.split("/")[-1].split(".")[0].removesuffix("_tab-sep"),
            f"{graph.n:,}",
            f"{truth.mean():.3f}",
        ]
        for name, labels in labellings.items():
            fits = [family.fit(graph, labels) for family in (hd.SBM, hd.DegreeBlockModel)]
            blocks = f"{name} ({len(fits[0].affinity)})" if labels is not None else name
            yield [*facts, blocks, *(gaps(fit.geodesics(), truth) for fit in fits)]
            facts = [""] * 3


def main() -> None:
    header = ["Model", *(f"`{method}`" for method in METHODS), "Error of the samples"]
    fill("accuracy.md", "methods", table(header, method_rows()))
    if not DATA.is_dir():
        print("The table of real graphs is left as it was: ../shared/data is absent.")
        return
    header = ["Graph", "Nodes", "Mean length", "Labels", "`SBM`", "`DegreeBlockModel`"]
    fill("accuracy.md", "graphs", table(header, graph_rows()))


if __name__ == "__main__":
    main()
