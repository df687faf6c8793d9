"""Exact measurement beside igraph and NetworKit.

On two threads NetworKit is the faster peer, and igraph takes up to a minute on each large graph.
So igraph runs on those only if HOPDIST_BENCH_ALL_PEERS is set.
"""

import os
import random

import igraph
import networkit
import numba
import numpy as np
import pytest

import hopdist as hd
from benchmarks.conftest import THREADS, best_time, in_fresh_process

FILES = {
    "CA-CondMat": "CA-CondMat_tab-sep.edgelist",
    "facebook_combined": "facebook_combined.txt",
    "minnesota": "minnesota.txt.gz",
    "power": "power.graph",
}
GENERATORS = {
    "Erdős–Rényi": lambda n: igraph.Graph.Erdos_Renyi(n, m=4 * n),
    "preferential attachment": lambda n: igraph.Graph.Barabasi(n, 4),
    "grid": lambda n: igraph.Graph.Lattice([round(n**0.5)] * 2, circular=False),
    "path": lambda n: igraph.Graph.Ring(n, circular=False),
}
FAMILIES = {
    "small worlds": (
        400,
        ["CA-CondMat", "facebook_combined", "Erdős–Rényi", "preferential attachment"],
    ),
    "long diameters": (60, ["grid", "minnesota", "power"]),
}


def generated(name, n):
    random.seed(0)  # igraph draws from Python's generator.
    return hd.Graph.from_edges(GENERATORS[name](n).get_edgelist())


@pytest.fixture
def connected(request):
    """The largest component of a named graph, since NetworKit accepts no other."""

    def load(name):
        if name in GENERATORS:
            return generated(name, 16_384).giant()
        folder = request.getfixturevalue("shared") / "data/graphs"
        return hd.read_graph(folder / FILES[name], directed=False).giant()

    return load


def with_igraph(graph):
    copy = igraph.Graph(graph.n, graph.edges().tolist())
    return lambda: [2 * count for *_, count in copy.path_length_hist(directed=False).bins()]


def with_networkit(graph):
    networkit.setNumberOfThreads(THREADS)
    copy = networkit.Graph(graph.n)
    for edge in graph.edges().tolist():
        copy.addEdge(*edge)

    def run():
        within = networkit.distance.NeighborhoodFunction(copy).run().getNeighborhoodFunction()
        return np.diff(within, prepend=0).tolist()

    return run


def same_counts(result, counts):
    assert result.counts.tolist() == [0, *counts]


@pytest.fixture(scope="module")
def speedups():
    return {}


@pytest.mark.parametrize(
    ("family", "name"),
    [(family, name) for family, (_, names) in FAMILIES.items() for name in names],
)
def test_all_pairs(race, record, connected, speedups, family, name):
    graph = connected(name)
    peers = {"NetworKit": with_networkit(graph)}
    if graph.n < 10_000 or os.environ.get("HOPDIST_BENCH_ALL_PEERS"):
        peers["igraph"] = with_igraph(graph)
    work = f"all pairs, {name}, {graph.n:,} nodes"
    speedups[name] = race(work, lambda: hd.measure(graph), peers, check=same_counts)

    target, names = FAMILIES[family]
    if all(name in speedups for name in names):
        mean = float(np.exp(np.log([speedups[name] for name in names]).mean()))
        record(
            "Beside peers", work=f"all pairs, {family}: geometric mean", speedup=mean, target=target
        )


def test_tiny_components(race):
    triangle_with_tail = np.array([(0, 1), (1, 2), (2, 0), (2, 3)])
    graph = hd.Graph.from_edges(
        np.concatenate([triangle_with_tail + 4 * i for i in range(100_000)])
    )
    work, peers = "all pairs, 100,000 components of 4 nodes", {"igraph": with_igraph(graph)}
    race(work, lambda: hd.measure(graph), peers, check=same_counts, target=1)


def test_long_path(record):
    n = 50_000
    graph, shorter = generated("path", n), generated("path", n // 5)
    seconds, result = best_time(lambda: hd.measure(graph), rounds=1)
    same_counts(result, range(2 * (n - 1), 0, -2))
    peer_seconds = 25 * best_time(with_igraph(shorter), rounds=1)[0]
    record(
        "Beside peers",
        work=f"all pairs, a path of {n:,} nodes",
        seconds=seconds,
        peer=f"igraph (25 × its time for {shorter.n:,} nodes)",
        peer_seconds=peer_seconds,
        speedup=peer_seconds / seconds,
        target=1,
    )


def test_gowalla(record, shared):
    seconds, megabytes = in_fresh_process(
        f"graph = hd.read_graph({str(shared / 'data/graphs/gowalla.txt.gz')!r})",
        "assert round(hd.measure(graph).mean(), 6) == 4.627456",
    )
    record("Growth", work="all pairs, gowalla", size=196_591, seconds=seconds, peak_mb=megabytes)


@pytest.mark.parametrize("name", ["Erdős–Rényi", "grid"])
def test_threads_and_instruction_sets(record, connected, name):
    graph, work = connected(name), f"all pairs, {name}"
    one, expected = best_time(lambda: hd.measure(graph, threads=1))
    two, result = best_time(lambda: hd.measure(graph, threads=2))
    same_counts(result, expected.counts[1:])
    record("Threads", work=work, one_thread=one, two_threads=two, speedup=one / two, target=1.8)
    times = {}
    for isa in hd.instruction_sets():
        with hd.use_instruction_set(isa):
            times[isa], result = best_time(lambda: hd.measure(graph), seconds=1)
        same_counts(result, expected.counts[1:])
    record("Instruction sets", work=work, **times)


@numba.njit
def touch_lines(lines, order):
    seen = 0
    for line in order:
        seen |= lines[line, 0]
    return seen


@pytest.mark.parametrize("n", [16_384, 65_536])
def test_against_the_memory_limit(record, n):
    """An edge visit fetches one random cache line, so the limit is a loop that does only that.

    Only visits that can matter are credited: at each length, those whose tail has gained one of a
    batch's 512 sources and whose head still lacks one. The whole call is timed.
    """
    graph = generated("Erdős–Rényi", n).giant()
    seconds, result = best_time(lambda: hd.measure(graph, threads=1))
    lengths = result.lengths
    share = (1 - (1 - result.pmf(lengths)) ** 512) * (1 - result.cdf(lengths) ** 512)
    visits = share.sum() * 2 * graph.n_edges * graph.n / 512

    lines = np.ones((2 * n, 8), dtype=np.int64)  # As many as the search holds.
    order = np.random.default_rng(0).integers(2 * n, size=4_000_000, dtype=np.int32)
    limit = 64e-9 * len(order) / best_time(lambda: touch_lines(lines, order))[0]
    reached = float(64e-9 * visits / seconds)
    record(
        "Machine limits",
        work=f"all pairs, Erdős–Rényi, {graph.n:,} nodes, 1 thread",
        unit="GB/s of random cache lines",
        reached=reached,
        limit=limit,
        share=reached / limit,
    )


@pytest.mark.parametrize(
    ("work", "n", "options"),
    [("all pairs, O(n m)", 6_000, ""), ("1024 sources, O(m)", 100_000, "sample=1024, rng=0")],
)
def test_ten_times_the_size(record, work, n, options):
    for size in (n, 10 * n):
        seconds, megabytes = in_fresh_process(
            f"""
            edges = np.random.default_rng(0).integers({size}, size=(4 * {size}, 2))
            graph, measure = hd.Graph.from_edges(edges), hd.measure
            del edges
            """,
            f"assert abs(measure(graph, {options}).mean() - np.log({size}) / np.log(8)) < 0.5",
        )
        record("Growth", work=f"Erdős–Rényi, {work}", size=size, seconds=seconds, peak_mb=megabytes)
