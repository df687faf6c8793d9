"""Closeness, eccentricities and the diameter."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd
from tests.empirical.test_search import graphs

FUNCTIONS = hd.closeness, hd.eccentricity, hd.diameter


def check_against_igraph(graph):
    peer = graph.to_igraph()
    assert_allclose(hd.closeness(graph), peer.closeness(mode="out"), rtol=1e-12)
    harmonic = peer.harmonic_centrality(mode="out")
    assert_allclose(hd.closeness(graph, harmonic=True), harmonic, rtol=1e-12)
    assert_array_equal(hd.eccentricity(graph), peer.eccentricity(mode="out"))
    assert hd.diameter(graph) == peer.diameter(directed=True, unconn=True)


@settings(max_examples=150)
@given(graphs(40))
def test_small_graphs_agree_with_igraph(graph):
    check_against_igraph(graph)


@settings(max_examples=25)
@given(graphs(700))
def test_graphs_of_several_passes_agree_with_igraph(graph):
    check_against_igraph(graph)


@pytest.mark.parametrize("name", ["euroroad", "netscience", "diseasome"])
def test_real_graphs_agree_with_igraph(shared, name):
    check_against_igraph(hd.read_graph(shared / "data" / "corpus" / f"{name}.txt.gz"))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("shape", [nx.cycle_graph, nx.path_graph, nx.star_graph, nx.wheel_graph])
def test_regular_shapes_agree_with_igraph(shape, directed):
    check_against_igraph(hd.Graph.from_edges(list(shape(601).edges), directed=directed))


def test_a_long_path_needs_no_table_of_lengths():
    n = 300_000
    graph, node = hd.Graph.from_edges(np.c_[: n - 1, 1:n]), np.arange(n)
    total = (node * (node + 1) + (n - 1 - node) * (n - node)) / 2
    assert_allclose(hd.closeness(graph), (n - 1) / total, rtol=1e-14)
    assert_array_equal(hd.eccentricity(graph), np.maximum(node, n - 1 - node))
    assert hd.diameter(graph) == n - 1


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("n", [0, 1, 5])
def test_graphs_without_edges(n, directed):
    graph = hd.Graph.from_edges([], n=n, directed=directed)
    for sample in (None, 2):
        assert_array_equal(hd.closeness(graph, sample=sample), [np.nan] * n)
        assert_array_equal(hd.closeness(graph, True, sample=sample), [0] * n)
    assert_array_equal(hd.eccentricity(graph), [0] * n)
    assert hd.diameter(graph) == 0


@pytest.mark.parametrize("function", FUNCTIONS)
def test_whatever_counts_as_a_graph(function):
    other = nx.gnm_random_graph(30, 50, seed=1, directed=True)
    graph = hd.Graph(other)
    for form in (other, graph.adjacency, graph.adjacency.toarray(), graph.to_igraph()):
        assert_array_equal(function(form), function(graph))
    assert_array_equal(function(other, directed=False), function(other.to_undirected()))


@pytest.mark.parametrize("directed", [False, True])
def test_threads_and_executors_change_nothing(directed):
    graph = hd.ErdosRenyi(2500, mean_degree=4, directed=directed).sample(0)

    def answers(**where):
        return [
            *(function(graph, **where) for function in FUNCTIONS),
            hd.closeness(graph, True, **where),
            *hd.closeness(graph, True, sample=1200, rng=1, return_stderr=True, **where),
        ]

    expected = answers(threads=1)
    np.testing.assert_equal(answers(threads=3, progress=True), expected)
    with ThreadPoolExecutor(2) as pool:
        np.testing.assert_equal(answers(executor=pool), expected)


def test_in_another_process():
    graph = hd.ErdosRenyi(1500, mean_degree=4).sample(0)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert_array_equal(hd.closeness(graph, executor=pool), hd.closeness(graph))


@pytest.mark.parametrize("harmonic", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_sampled_closeness_is_as_good_as_it_says(directed, harmonic):
    graph = hd.ErdosRenyi(1500, mean_degree=2.5, directed=directed).sample(0)
    exact, scores = hd.closeness(graph, harmonic), []
    for seed in range(30):
        values, errors = hd.closeness(graph, harmonic, sample=300, rng=seed, return_stderr=True)
        assert_array_equal(values[errors == 0], exact[errors == 0])  # The small components.
        assert 0.02 < (errors == 0).mean() < 0.2
        scores.append((values - exact)[errors > 0] / errors[errors > 0])
    scores = np.concatenate(scores)
    assert 0.8 < np.sqrt(np.mean(scores**2)) < 1.2
    assert np.mean(abs(scores) < 2) > 0.92


def test_a_sample_that_sees_one_length_does_not_claim_to_be_exact():
    star = nx.star_graph(999)
    values, errors = hd.closeness(star, sample=20, rng=0, return_stderr=True)
    assert (abs(values - hd.closeness(star)) < 2 * errors).all()


def test_a_sample_of_all_nodes_is_exact():
    graph = nx.karate_club_graph()
    values, errors = hd.closeness(graph, sample=34, return_stderr=True)
    assert_array_equal(values, hd.closeness(graph))
    assert not errors.any()


@pytest.mark.parametrize("bad", [{"threads": 0}, {"progress": "yes"}, {"executor": 3}])
@pytest.mark.parametrize("function", FUNCTIONS)
def test_bad_options_are_named(function, bad):
    with pytest.raises((TypeError, ValueError), match=next(iter(bad))):
        function(nx.path_graph(50), **bad)


@pytest.mark.parametrize("bad", [{"sample": 1}, {"harmonic": 2}, {"rng": "a"}])
def test_bad_options_of_closeness_are_named(bad):
    with pytest.raises((TypeError, ValueError), match=next(iter(bad))):
        hd.closeness(nx.path_graph(5), **bad)
