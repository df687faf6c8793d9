"""Trees, chains and meshes, which are counted by arithmetic or searched by bands."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopdist as hd
from hopdist._core import search
from hopdist.empirical.counts import sum_counts
from tests.empirical.test_search import graphs, literal, native, queries, tree


def path(nodes):
    return np.c_[nodes[:-1], nodes[1:]]


@st.composite
def thin_graphs(draw, longest):
    """Chains between a few junctions, some of them loops or parallel, with trees on some nodes."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = junctions = draw(st.integers(1, 6))
    edges = [np.empty((0, 2), dtype=int)]
    for first, last in rng.integers(junctions, size=(draw(st.integers(0, 8)), 2)):
        size = rng.integers(longest)
        edges.append(path(np.r_[first, n : n + size, last]))
        n += size
    for root in rng.integers(n, size=draw(st.sampled_from([0, 1, 3, 12]))):
        size = rng.integers(1, rng.choice([3, longest]))
        edges += [tree(rng, size) + n, [[root, n]]]
        n += size
    return hd.Graph.from_edges(rng.permutation(n)[np.concatenate(edges)], n=int(n))


def mesh(rng, shape, kept=1.0, diagonals=False):
    nodes = np.arange(np.prod(shape)).reshape(shape)
    pairs = [(np.delete(nodes, -1, axis), np.delete(nodes, 0, axis)) for axis in range(nodes.ndim)]
    if diagonals:
        pairs.append((nodes[1:, 1:], nodes[:-1, :-1]))
    edges = np.concatenate([np.c_[a.ravel(), b.ravel()] for a, b in pairs])
    edges = rng.permutation(nodes.size)[edges[rng.random(len(edges)) < kept]]
    return hd.Graph.from_edges(edges, n=nodes.size)


def in_shares(graph, **options):
    cuts = itertools.pairwise([0, graph.n // 7, graph.n // 2, graph.n])
    return sum_counts(
        [native(graph, start=a, stop=b, threads=i + 1, **options) for i, (a, b) in enumerate(cuts)]
    )


@settings(max_examples=150)
@given(thin_graphs(10) | graphs(20))
def test_arithmetic_equals_the_reference(graph):
    counts = native(graph, route=search.Route.chains)
    np.testing.assert_array_equal(counts, literal(graph, {}), strict=True)


@settings(max_examples=40)
@given(thin_graphs(300), st.sampled_from([search.Route.automatic, search.Route.chains]))
def test_long_chains_equal_the_plain_search(graph, route):
    np.testing.assert_array_equal(in_shares(graph, route=route), native(graph, plain=True))


@pytest.mark.parametrize("closed", [False, True])
def test_deep_branches_are_multiplied_exactly(closed):
    """These polynomials are long and dense enough for the transform."""
    rng, size = np.random.default_rng(0), 1200
    spines = [path(np.r_[leg, 3 + leg * size : 3 + (leg + 1) * size]) for leg in range(3)]
    leaves = np.c_[rng.integers(3 * size, size=size), 3 + 3 * size + np.arange(size)]
    middle = path(np.arange(3 + closed) % 3)
    graph = hd.Graph.from_edges(np.concatenate([*spines, leaves, middle]))
    np.testing.assert_array_equal(native(graph), native(graph, plain=True))


def test_a_long_path_and_cycle_have_their_known_counts():
    n = 200_000
    counts = native(hd.Graph.from_edges(path(np.arange(n)))).ravel()
    np.testing.assert_array_equal(counts, np.r_[0, 2 * np.arange(n - 1, 0, -1)])
    counts = native(hd.Graph.from_edges(path(np.arange(n + 1) % n))).ravel()
    np.testing.assert_array_equal(counts, np.r_[0, np.full(n // 2 - 1, 2 * n), n])


def test_a_large_tree_has_the_total_length_that_its_edges_carry():
    """Two stars on a long handle put more than 2³² pairs at one length."""
    handle, leaves = 3000, 70_000
    parent = np.r_[np.arange(handle), np.repeat([0, handle], leaves)]
    n = len(parent) + 1
    below = np.r_[leaves + np.arange(handle, 0, -1), np.ones(2 * leaves, dtype=int)]
    counts = native(hd.Graph.from_edges(np.c_[parent, np.arange(1, n)])).ravel()
    assert counts.sum() == n * (n - 1)
    assert counts[-1] == 2 * leaves**2
    assert counts @ np.arange(len(counts)) == 2 * below @ (n - below)


@settings(max_examples=25)
@given(queries(40))
def test_bands_equal_the_reference(isa, query):
    graph, options = query
    options.pop("target_class", None)
    counts = native(graph, route=search.Route.bands, **options)
    np.testing.assert_array_equal(counts, literal(graph, options), strict=True)


@settings(max_examples=15)
@given(graphs(600) | thin_graphs(200), st.integers(1, 3))
def test_bands_equal_the_plain_search_on_any_graph(isa, graph, threads):
    counts = native(graph, route=search.Route.bands, threads=threads)
    np.testing.assert_array_equal(counts, native(graph, plain=True))


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ((45, 40), {}),
        ((50, 50), {"kept": 0.62}),
        ((30, 70), {"diagonals": True, "kept": 0.9}),
        ((6, 7, 45), {}),
    ],
)
def test_meshes_equal_the_plain_search(isa, shape, options):
    rng = np.random.default_rng(0)
    graph = mesh(rng, shape, **options)
    np.testing.assert_array_equal(in_shares(graph), native(graph, plain=True))
    labelled = {
        "sources": rng.permutation(graph.n)[: graph.n * 3 // 4].astype(np.int32),
        "source_class": rng.integers(5, size=graph.n, dtype=np.int32),
        "rows": 5,
    }
    expected = native(graph, plain=True, **labelled)
    np.testing.assert_array_equal(native(graph, threads=2, **labelled), expected)


@settings(max_examples=15)
@given(st.integers(0, 2**32), st.sampled_from([(3,), (2, 9), (2, 400), (30, 31)]), st.booleans())
def test_bipartite_bands_equal_the_plain_search(isa, seed, shape, by_source):
    """Batches have sources on one side or on both, in many components, and some rows are long."""
    rng = np.random.default_rng(seed)
    edges = mesh(rng, shape, kept=rng.choice([0.55, 1])).edges()
    n = np.prod(shape)
    leaves = np.c_[np.zeros(10, dtype=int), n : n + 10]
    graph = hd.Graph.from_edges(np.r_[edges, leaves], n=int(n) + 10)
    options = {}
    if by_source:
        sources = rng.permutation(graph.n)[: graph.n * 3 // 4].astype(np.int32)
        options = {
            "sources": sources,
            "rows": graph.n,
            "source_class": np.arange(graph.n, dtype="i4"),
        }
    counts = native(graph, route=search.Route.bands, threads=2, **options)
    np.testing.assert_array_equal(counts, native(graph, plain=True, **options))
