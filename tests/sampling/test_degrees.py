"""Sampling simple graphs with fixed degrees and block counts."""

import itertools
from collections import Counter

import igraph
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import hopdist as hd
from hopdist import _core
from hopdist.data.graph import from_rows
from tests.reference.degrees import all_graphs, counted_ends

NATIVE = {"twins": 0, "shuffle": False, "attempts": 0, "seed": 0, "threads": 1}


def assert_keeps_counts(graph, degrees, blocks, edge_ends):
    edges = graph.edges()
    rebuilt = hd.Graph.from_edges(edges, n=len(degrees))  # Sorted, symmetric and simple.
    np.testing.assert_array_equal(rebuilt.indices, graph.indices)
    np.testing.assert_array_equal(rebuilt.degrees(), degrees)
    np.testing.assert_array_equal(counted_ends(edges, blocks), edge_ends)


@given(st.integers(1, 30), st.floats(0, 1), st.integers(1, 5), st.integers(0, 999))
def test_samples_keep_every_count(n, density, k, seed):
    rng = np.random.default_rng(seed)
    weights = rng.random(n)
    graph = hd.Graph(rng.random((n, n)) < 2 * density * np.outer(weights, weights), directed=False)
    blocks = np.unique(rng.integers(k, size=n), return_inverse=True)[1]
    ends = counted_ends(graph.edges(), blocks)
    for model in (
        hd.DegreeBlockModel.fit(graph, blocks),
        hd.DegreeBlockModel(graph.degrees(), blocks, ends),
    ):
        sample = model.sample(seed)
        assert_keeps_counts(sample, graph.degrees(), blocks, ends)
        np.testing.assert_array_equal(sample.labels, blocks)


@pytest.mark.parametrize(
    ("n", "degree"), [(1, 0), (2, 1), (3, 2), (10, 9), (100, 49), (100, 50), (100, 97), (10**5, 3)]
)
def test_regular_graphs_of_any_density(n, degree):
    graph = hd.RandomRegular(n, degree).sample(0)
    assert_keeps_counts(graph, [degree] * n, np.zeros(n, dtype=int), [[n * degree]])


@pytest.mark.parametrize("k", [1, 3])
def test_a_sequence_with_one_graph_gives_that_graph(k):
    nodes = np.arange(200)
    graph = hd.Graph(np.add.outer(nodes, nodes) > 220)
    sample = hd.DegreeBlockModel.fit(graph, nodes % k).sample(0)
    np.testing.assert_array_equal(sample.edges(), graph.edges())


@pytest.mark.parametrize(
    ("degrees", "blocks", "edge_ends"),
    [
        ([2] * 6, [0] * 6, [[12]]),
        ([4, 3, 2, 2, 2, 1], [0] * 6, [[14]]),
        ([3, 2, 1, 3, 2, 1], [0, 0, 0, 1, 1, 1], [[2, 4], [4, 2]]),
    ],
)
def test_small_graphs_are_uniform(degrees, blocks, edge_ends):
    graphs = all_graphs(degrees, blocks, edge_ends)
    model, rng = hd.DegreeBlockModel(degrees, blocks, edge_ends), np.random.default_rng(0)
    seen = Counter(tuple(map(tuple, model.sample(rng).edges().tolist())) for _ in range(2500))
    assert set(seen) == set(graphs)
    assert stats.chisquare(list(seen.values())).pvalue > 1e-3


def test_hubs_have_the_triangles_of_a_long_swap_chain():
    degrees = (150 / np.arange(1, 301) ** 0.7).astype(int)
    degrees[-1] += degrees.sum() % 2
    model = hd.DegreeBlockModel(degrees)
    ours, mixed = [], []
    for seed in range(40):
        graph = model.sample(seed)
        ours.append(len(igraph.Graph(300, graph.edges().tolist()).list_triangles()))
        rows = _core.degrees.rewire(
            np.int32(graph.edges()), np.zeros(300, np.int32), **NATIVE | {"seed": seed}
        )
        edges = from_rows(*rows, directed=False).edges()
        mixed.append(len(igraph.Graph(300, edges.tolist()).list_triangles()))
    assert stats.ttest_ind(ours, mixed).pvalue > 0.01


def test_graphical_sequences_are_told_apart():
    for degrees in itertools.combinations_with_replacement(range(6), 6):
        if igraph.is_graphical(degrees):
            ends = hd.DegreeBlockModel(degrees)._pairing._joined(True)
            assert tuple(hd.Graph.from_edges(ends, n=6).degrees()) == degrees
        else:
            with pytest.raises(ValueError, match="degrees"):
                hd.DegreeBlockModel(degrees)


def test_blocks_that_no_graph_has_are_an_error():
    # Both nodes of degree 3 in the first block need the whole second, where one has degree 1.
    model = hd.DegreeBlockModel(
        [3, 3, 0, 3, 2, 1, 2, 2, 2], np.arange(9) // 3, 6 * np.eye(3)[[1, 0, 2]]
    )
    with pytest.raises(ValueError, match="found no simple graph"):
        model.sample(0)


def test_the_seed_decides_the_graph():
    model = hd.RandomRegular(30_000, 4)
    one, two, other = model.sample(1, threads=1), model.sample(1, threads=2), model.sample(2)
    np.testing.assert_array_equal(one.edges(), two.edges())
    assert not np.array_equal(one.edges(), other.edges())


@pytest.mark.parametrize(("ends", "blocks"), [([0, 2], [0, 0]), ([0], [0, 0]), ([0, 1], [0, 2])])
def test_the_native_sampler_rejects_malformed_arrays(ends, blocks):
    with pytest.raises(ValueError, match=r"ends|block"):
        _core.degrees.rewire(np.int32(ends), np.int32(blocks), **NATIVE)
