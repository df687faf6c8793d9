"""The small-world test."""

import dataclasses
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings

import hopdist as hd
from tests.empirical.test_search import graphs

RING = hd.Graph(nx.watts_strogatz_graph(600, 6, 0.1, seed=0))


def is_finite(found):
    return np.isfinite([v for v in dataclasses.astuple(found) if isinstance(v, float)]).all()


@pytest.mark.filterwarnings("ignore:none of the 2 null graphs")
@settings(max_examples=30)
@given(graphs(60))
def test_the_graphs_own_figures_are_igraphs(graph):
    assume(graph.n_edges)
    found, peer = hd.small_world(graph, samples=2, rng=0), graph.to_igraph()
    assert found.length == pytest.approx(peer.average_path_length(unconn=True))
    assert found.clustering == pytest.approx(
        peer.as_undirected().transitivity_undirected(mode="zero")
    )
    assert is_finite(found)
    assert found.directed == graph.directed


def test_the_default_null_keeps_the_degrees():
    graph = nx.barabasi_albert_graph(300, 3, seed=0)
    found, model = hd.small_world(graph, samples=60, rng=0), hd.DegreeBlockModel.fit(graph)
    peers = [model.sample(seed).to_igraph() for seed in range(60)]
    for values, mean, std in [
        ([g.average_path_length() for g in peers], found.null_length, found.null_length_std),
        (
            [g.transitivity_undirected() for g in peers],
            found.null_clustering,
            found.null_clustering_std,
        ),
    ]:
        assert abs(mean - np.mean(values)) < 4 * std * np.sqrt(2 / 60)
        assert std == pytest.approx(np.std(values), rel=0.4)
    ratios = found.clustering / found.null_clustering, found.length / found.null_length
    assert found.sigma == pytest.approx(ratios[0] / ratios[1])


def test_the_default_null_keeps_in_and_out_degrees_and_ignores_labels():
    graph = hd.SBM(200, [[9, 6], [1, 9]], directed=True).sample(0)
    null = hd.DegreeBlockModel(graph.degrees(), in_degrees=np.bincount(graph.indices, None, 200))
    assert hd.small_world(graph, samples=3, rng=0) == hd.small_world(graph, null, 3, rng=0)
    dropped = hd.small_world(graph, hd.ErdosRenyi(200, 10), 3, rng=0)
    assert not dropped.directed
    assert "directions" in dropped.notes[0]


def test_it_tells_a_small_world_from_a_random_graph():
    model = hd.ErdosRenyi(600, mean_degree=20)
    found = hd.small_world(model.sample(0), model, rng=1)
    assert found.null_clustering == pytest.approx(20 / 600, rel=0.03)
    assert found.sigma == pytest.approx(1, abs=0.1)
    assert hd.small_world(RING, rng=0).sigma > 20


def test_standard_errors_match_the_scatter():
    exact = hd.measure(RING).mean()
    runs = [hd.small_world(RING, samples=5, sample=40, rng=seed) for seed in range(40)]
    assert 0.7 < np.sqrt(np.mean([((r.length - exact) / r.length_stderr) ** 2 for r in runs])) < 1.4
    stated = np.sqrt(np.mean([r.sigma_stderr**2 for r in runs]))
    assert 0.7 < np.std([r.sigma for r in runs]) / stated < 1.4


def test_a_directed_null_keeps_the_directions_of_paths():
    model = hd.ErdosRenyi(300, mean_degree=6, directed=True)
    graph = model.sample(0)
    found = hd.small_world(graph, model, rng=0)
    assert found.directed
    assert found.length == pytest.approx(hd.measure(graph).mean())
    assert found.null_length == pytest.approx(found.length, rel=0.05)


@pytest.mark.parametrize("sample", [None, 50])
def test_a_graph_in_pieces_is_noted(sample):
    graph = nx.disjoint_union_all([nx.complete_graph(5)] * 20 + [nx.empty_graph(100)])
    found = hd.small_world(graph, sample=sample, rng=0)
    assert (found.length, found.clustering) == (1, 1)
    assert found.reachable == pytest.approx(20 * 20 / (200 * 199))
    assert "largest component" in found.notes[0]


@pytest.mark.parametrize("graph", [nx.path_graph(2), nx.star_graph(9), nx.cycle_graph(50)])
def test_no_triangle_gives_a_sigma_of_0(graph):
    found = hd.small_world(graph, rng=0)
    assert (found.clustering, found.sigma, found.sigma_is_bound) == (0, 0, False)
    assert is_finite(found)


def test_a_null_without_triangles_gives_a_bound_and_says_so():
    with pytest.warns(hd.AccuracyWarning, match="lower bound"):
        found = hd.small_world(RING, hd.SBM(600, [[0, 12], [12, 0]]), rng=0)
    assert (found.null_clustering, found.sigma_is_bound) == (0, True)
    assert is_finite(found)
    assert found.sigma > 1000
    assert "sigma > " in str(found)
    assert found._repr_markdown_().endswith(found.notes[-1])


def test_threads_and_executors_change_nothing():
    expected = hd.small_world(RING, samples=6, sample=550, rng=3, threads=1)
    with ThreadPoolExecutor(2) as pool:
        assert hd.small_world(RING, None, 6, 3, sample=550, executor=pool) == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"graph": np.zeros((3, 3))}, "must have an edge"),
        ({"samples": 1}, "samples"),
        ({"sample": 0}, "sample"),
        ({"null": RING}, "must be a model"),
        ({"null": hd.ErdosRenyi(99, mean_degree=3)}, "600 nodes"),
        ({"null": hd.ErdosRenyi(600, mean_degree=3, directed=True)}, "undirected"),
        ({"null": hd.ErdosRenyi(600, mean_degree=0)}, "no edge"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hd.small_world(**{"graph": RING} | arguments)
