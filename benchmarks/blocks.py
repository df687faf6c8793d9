"""Writes the tables of docs/blocks.md, and fails if the found models miss their targets."""

import math
import statistics
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import networkx as nx

import hopdist as hd
from benchmarks.accuracy import GRAPHS
from benchmarks.pages import DATA, fill, table

MEDIAN_ERROR, CLOSE_ERROR, CLOSE_SHARE = 0.02, 0.05, 0.85
HEADER = ["Graph", "Nodes", "Mean length", "Blocks", "Limit", "Error", "CDF gap", "Edges kept"]
DIRECTED = [
    "formats/networkrepository/celegansneural.edges",
    "email-eu-core/email-Eu-core.txt",
    "graphs/polblogs.gml",
    "formats/snap/p2p-Gnutella08.txt",
]
GENERATED = {
    "preferential attachment": lambda: nx.barabasi_albert_graph(3000, 3, seed=0),
    "ring of 100 cliques": lambda: nx.ring_of_cliques(100, 8),
    "grid, 300 × 10": lambda: nx.grid_2d_graph(300, 10),
    "grid, 50 × 50": lambda: nx.grid_2d_graph(50, 50),
    "geometric, in a square": lambda: nx.random_geometric_graph(3000, 0.03, seed=0),
    "Watts–Strogatz": lambda: nx.watts_strogatz_graph(3000, 6, 0.05, seed=0),
    "random tree": lambda: nx.random_labeled_tree(2000, seed=0),
}


class Outcome(NamedTuple):
    error: float
    warned: bool
    row: list[str]


def graph_name(file: Path | str) -> str:
    return Path(file).name.split(".")[0].removesuffix("_tab-sep")


def examine(name: str, graph: hd.Graph) -> Outcome:
    """The found model against the graph, on samples that the search did not see."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hd.AccuracyWarning)
        labels = hd.find_blocks(graph, rng=0)
    model = hd.DegreeBlockModel.fit(graph, labels)
    measured = hd.measure(graph, sample=4096 if graph.n > 50_000 else None, rng=0)
    samples = min(max(200_000 // graph.n_edges, 3), 100)
    with warnings.catch_warnings(action="ignore", category=hd.AccuracyWarning):
        found = hd.compare(model.simulate(samples, sample=512, given=None, rng=1), measured)
    row = [
        name,
        f"{graph.n:,}",
        f"{measured.mean():.2f}",
        f"{labels.max() + 1:,}",
        f"{math.isqrt(100 * graph.n):,}",
        f"{found.relative_mean_error:+.1%}".replace("-", "−") + " !" * bool(caught),
        f"{found.max_cdf_gap / (1 - measured.unreachable):.3f}",
        f"{hd.shared_edges(graph, model.sample(2)):.0%}",
    ]
    print(*row, sep="\t", flush=True)
    return Outcome(abs(found.relative_mean_error), bool(caught), row)


def other_rows() -> Iterator[list[str]]:
    for file in DIRECTED:
        graph = hd.read_graph(DATA / file, directed=True)
        yield examine(f"{graph_name(file)}, directed", graph).row
    for name, make in GENERATED.items():
        yield examine(name, hd.Graph(make())).row


def main() -> str | None:
    """Returns the missed target, if there is one."""
    if not DATA.is_dir():
        return "The tables are left as they were: ../shared/data is absent."
    files = [*(DATA / "corpus").glob("*.gz"), *(DATA / file for file in GRAPHS)]
    graphs = {graph_name(file): hd.read_graph(file, directed=False).giant() for file in files}
    real = [examine(*item) for item in sorted(graphs.items(), key=lambda item: item[1].n)]
    median = statistics.median(each.error for each in real)
    far = [each for each in real if each.error > CLOSE_ERROR]
    summary = (
        f"The median error is {median:.1%}. It is within {CLOSE_ERROR:.0%} on "
        f"{len(real) - len(far)} of the {len(real)} graphs, and `find_blocks` warns on "
        f"{sum(each.warned for each in far)} of the other {len(far)}."
    )
    fill("blocks.md", "real", f"{summary}\n\n{table(HEADER, (each.row for each in real))}")
    fill("blocks.md", "others", table(HEADER, other_rows()))
    return summary if median > MEDIAN_ERROR or len(far) > (1 - CLOSE_SHARE) * len(real) else None


if __name__ == "__main__":
    sys.exit(main())
