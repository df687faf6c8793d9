"""Exact measurement beside igraph, NetworKit and a plain bit-parallel search.

igraph is left out on graphs of 10,000 nodes or more, where it takes up to a minute, and longer
than NetworKit on two threads.
"""

import ctypes
import os
import random
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import igraph
import networkit
import numba
import numpy as np
import pytest

import hopdist as hd
from benchmarks.conftest import THREADS, best_time, in_fresh_process, in_turns, threads_and_sets

NODES, THIN = 16_384, 20_000
FILES = {
    "CA-CondMat": "graphs/CA-CondMat_tab-sep.edgelist",
    "facebook_combined": "graphs/facebook_combined.txt",
    "minnesota": "graphs/minnesota.txt.gz",
    "power": "graphs/power.graph",
    "gowalla": "graphs/gowalla.txt.gz",
    "4elt": "corpus/4elt.txt.gz",
    "wing": "corpus/wing.txt.gz",
}
GENERATORS = {
    "Erdős–Rényi": lambda n: igraph.Graph.Erdos_Renyi(n, m=4 * n),
    "preferential attachment": lambda n: igraph.Graph.Barabasi(n, 4),
    "grid": lambda n: igraph.Graph.Lattice([round(n**0.5)] * 2, circular=False),
    "path": lambda n: igraph.Graph.Ring(n, circular=False),
    "cycle": igraph.Graph.Ring,
    "uniform tree": igraph.Graph.Tree_Game,
}
FAMILIES = {
    "small worlds": ["CA-CondMat", "facebook_combined", "Erdős–Rényi", "preferential attachment"],
    "long diameters": ["grid", "minnesota", "power"],
}


def generated(name, n):
    random.seed(0)  # igraph draws from Python's generator.
    return hd.Graph.from_edges(GENERATORS[name](n).get_edgelist())


@pytest.fixture
def connected(request):
    """The largest component of a named graph, since NetworKit accepts no other."""

    def load(name, n=NODES):
        if name in GENERATORS:
            return generated(name, n).giant()
        folder = request.getfixturevalue("shared") / "data"
        return hd.read_graph(folder / FILES[name], directed=False).giant()

    return load


def with_igraph(graph):
    copy = igraph.Graph(graph.n, graph.edges().tolist())
    return lambda: [2 * count for *_, count in copy.path_length_hist(directed=False).bins()]


def networkit_graph(graph):
    networkit.setNumberOfThreads(THREADS)
    copy = networkit.Graph(graph.n)
    for edge in graph.edges().tolist():
        copy.addEdge(*edge)
    return copy


def with_networkit(graph):
    copy = networkit_graph(graph)

    def run():
        within = networkit.distance.NeighborhoodFunction(copy).run().getNeighborhoodFunction()
        return np.diff(within, prepend=0).tolist()

    return run


def same_counts(result, counts):
    assert result.counts.tolist() == [0, *counts]


@pytest.fixture(scope="module")
def with_plain_search(tmp_path_factory):
    library = tmp_path_factory.mktemp("plain") / "plain.so"
    flags = ["-std=c++17", "-O3", "-march=native", "-shared", "-fPIC", "-o", library]
    subprocess.run(["c++", *flags, Path(__file__).with_name("plain_search.cpp")], check=True)
    search = ctypes.CDLL(library).search_batch

    def batch(graph, first):
        counts = np.zeros(graph.n + 1, dtype=np.int64)
        search(graph.n, graph.indptr.ctypes, graph.indices.ctypes, first, counts.ctypes)
        return counts

    def run(graph):
        with ThreadPoolExecutor(THREADS) as pool:
            return np.trim_zeros(sum(pool.map(partial(batch, graph), range(0, graph.n, 512))))

    return lambda graph: partial(run, graph)


@pytest.mark.parametrize(
    ("family", "name"), [(family, name) for family, names in FAMILIES.items() for name in names]
)
def test_all_pairs(race, record, connected, with_plain_search, family, name):
    graph = connected(name)
    peers = {"NetworKit": with_networkit(graph)}
    if graph.n < 10_000:
        peers["igraph"] = with_igraph(graph)
    peers["a plain bit-parallel search"] = with_plain_search(graph)
    work, run = f"{name}, {graph.n:,} nodes", partial(hd.measure, graph)
    rows = race(work, run, peers, check=same_counts, table="All pairs")
    *libraries, plain = (row["speedup"] for row in rows)
    summary = partial(record, "Summary", family=family)
    summary(peer="the faster of NetworKit and igraph", speedup=min(libraries))
    summary(peer="a plain bit-parallel search", speedup=plain)
    if family == "small worlds":
        target = 500 if hd.instruction_set() == "avx512" else 400
        summary(peer="NetworKit", speedup=libraries[0], target=target)
        if "avx2" in hd.instruction_sets()[:-1]:
            with hd.use_instruction_set("avx2"):
                speedup = rows[0]["peer_seconds"] / best_time(run, seconds=0.5)[0]
            summary(peer="NetworKit, with hopdist held to AVX2", speedup=speedup, target=400)


def test_tiny_components(race):
    triangle_with_tail = np.array([(0, 1), (1, 2), (2, 0), (2, 3)])
    graph = hd.Graph.from_edges(
        np.concatenate([triangle_with_tail + 4 * i for i in range(100_000)])
    )
    work, peers = "all pairs, 100,000 components of 4 nodes", {"igraph": with_igraph(graph)}
    race(work, lambda: hd.measure(graph), peers, check=same_counts, target=1)


@pytest.mark.parametrize("name", ["path", "cycle", "uniform tree"])
def test_thin_graphs(record, name):
    size = THIN
    if best_time(partial(hd.measure, generated(name, size)), rounds=1)[0] > 0.2:
        size //= 10  # If the time grows as n², the larger graph would take minutes.
    graphs = {n: generated(name, n) for n in (size, 10 * size)}
    times, results = in_turns({n: partial(hd.measure, graph) for n, graph in graphs.items()})
    for n, result in results.items():
        assert (result.counts[1], result.counts.sum()) == (2 * graphs[n].n_edges, n * (n - 1))
        record("Other times", work=f"all pairs, a {name} of {n:,} nodes", seconds=times[n])
    work = f"all pairs, a {name}: {10 * size:,} nodes over {size:,}"
    record("Budgets", work=work, value=times[10 * size] / times[size], limit=20, unit="×")


@pytest.mark.parametrize("name", ["grid", "4elt", "wing"])
def test_meshes(record, connected, tmp_path, name):
    """HOPDIST_BENCH_RELEASE may name a Python that has another hopdist, to time that too."""
    graph = connected(name, 4 * NODES)
    work, run = f"all pairs, {name}, {graph.n:,} nodes", partial(hd.measure, graph)
    seconds, result = best_time(run)
    assert result.counts.sum() == graph.n * (graph.n - 1)
    if python := os.environ.get("HOPDIST_BENCH_RELEASE"):
        graph.save(path := tmp_path / "graph.hopdist")
        setup = f"graph, measure = hd.load({str(path)!r}), hd.measure; measure(graph, sample=9)"
        statement = f"assert measure(graph).counts.tolist() == {result.counts.tolist()}"
        before = in_fresh_process(setup, statement, python)[0]
        seconds = min(seconds, best_time(run, rounds=1)[0])
        record("Release", work=work, release=before, speedup=before / seconds, target=3)
    record("Other times", work=work, seconds=seconds)


def test_gowalla(record, shared):
    seconds, megabytes = in_fresh_process(
        f"graph = hd.read_graph({str(shared / 'data/graphs/gowalla.txt.gz')!r})",
        "assert round(hd.measure(graph).mean(), 6) == 4.627456",
    )
    record("Growth", work="all pairs, gowalla", size=196_591, seconds=seconds, peak_mb=megabytes)


@pytest.mark.parametrize("name", ["Erdős–Rényi", "grid"])
def test_threads_and_instruction_sets(record, connected, name):
    graph = connected(name)
    _, results = threads_and_sets(record, f"all pairs, {name}", lambda: hd.measure(graph))
    first, *others = results.values()
    for result in others:
        same_counts(result, first.counts[1:])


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
