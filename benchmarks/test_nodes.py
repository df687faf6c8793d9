"""Closeness, eccentricities and the diameter beside igraph and NetworKit, and the small-world test.

A peer searches from one node at a time. Where all nodes would take it long, it is timed on a random
share of them, and that time is scaled up; its answers on that share are checked.
"""

import statistics

import networkit
import numpy as np
import pytest

import hopdist as hd
from benchmarks.conftest import THREADS, best_time

TARGETS = {"closeness": 200, "eccentricity": 100, "diameter": 2}
WHOLE = 3000  # Up to so many nodes, peers search from all.
PEER_WORK = 3e7  # Beyond that: a peer's nodes, times the graph's nodes and arcs.


def peers(graph, nodes):
    """For each statistic, the peers' ways to find it; for the diameter, always of all nodes."""
    one = graph.to_igraph()
    other = networkit.Graph(graph.n)
    other.addEdges(tuple(graph.edges().T.copy()))

    def closeness():  # Its own variant is scaled by the share of the nodes reached.
        variant = networkit.centrality.ClosenessVariant.GENERALIZED
        return networkit.centrality.Closeness(other, True, variant).run().scores()

    def eccentricity():
        return [networkit.distance.Eccentricity.getValue(other, node)[1] for node in nodes]

    def diameter():
        exact = networkit.distance.DiameterAlgo.EXACT
        return networkit.distance.Diameter(other, algo=exact).run().getDiameter()[0]

    def searches():  # On all threads. It has no closeness of some nodes, so this stands for it.
        return networkit.distance.SPSP(other, nodes).run()

    whole = len(nodes) == graph.n
    return {
        "closeness": {
            "igraph": lambda: one.closeness(nodes),
            "NetworKit": closeness if whole else searches,
        },
        "eccentricity": {"igraph": lambda: one.eccentricity(nodes), "NetworKit": eccentricity},
        "diameter": {"NetworKit": diameter} | ({"igraph": one.diameter} if whole else {}),
    }


def as_ours(name, peer, answer, graph):
    """A peer's answer by hopdist's definition."""
    if (name, peer) != ("closeness", "NetworKit"):
        return answer
    if isinstance(answer, list):
        components = graph.to_igraph().connected_components()
        reached = np.array(components.sizes())[components.membership] - 1
        return np.array(answer) * (graph.n - 1) / reached
    lengths = np.array(answer.getDistances(asarray=True))
    return 1 / lengths.mean(axis=1, where=(lengths > 0) & (lengths < graph.n))


def test_the_corpus(shared, record):
    networkit.setNumberOfThreads(THREADS)
    found = {name: [] for name in TARGETS}
    for path in sorted((shared / "data/corpus").glob("*.txt.gz")):
        graph = hd.read_graph(path, directed=False)
        count = graph.n if graph.n <= WHOLE else int(PEER_WORK / (graph.n + len(graph.indices)))
        nodes = np.sort(np.random.default_rng(0).choice(graph.n, count, replace=False)).tolist()
        row = {"work": path.name.split(".")[0], "size": graph.n, "share": count / graph.n}
        for name, calls in peers(graph, nodes).items():
            function = getattr(hd, name)
            seconds, ours = best_time(lambda f=function, g=graph: f(g), seconds=0.1)
            ours, scale = (ours, 1) if name == "diameter" else (ours[nodes], graph.n / count)
            times = {}
            for peer, call in calls.items():
                times[peer], answer = best_time(call, seconds=0.05)
                np.testing.assert_allclose(ours, as_ours(name, peer, answer, graph), rtol=1e-12)
            peer = min(times, key=times.get)
            found[name].append((seconds, times[peer] * scale))
            row[name] = seconds, peer, times[peer] * scale / seconds
        record("Single nodes", **row)
    for name, target in TARGETS.items():
        seconds, theirs = map(statistics.geometric_mean, zip(*found[name], strict=True))
        work = f"{name}, geometric mean of {len(found[name])} real graphs"
        row = {"seconds": seconds, "peer_seconds": theirs, "speedup": theirs / seconds}
        record("Beside peers", work=work, peer="igraph or NetworKit", target=target, **row)


def test_small_world(shared, record):
    graph = hd.read_graph(shared / "data/graphs/CA-CondMat_tab-sep.edgelist", directed=False)
    seconds, found = best_time(lambda: hd.small_world(graph, rng=0))
    assert found.clustering == pytest.approx(graph.to_igraph().transitivity_undirected())
    assert found.length == pytest.approx(hd.measure(graph).mean())
    record("Budgets", work="the small-world test, CA-CondMat", value=seconds, limit=5, unit="s")
