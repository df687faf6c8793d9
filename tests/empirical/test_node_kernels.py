"""The native kernels behind the statistics of single nodes, against written-out ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopdist as hd
from hopdist._core import nodes
from hopdist._runtime.runner import execute
from hopdist.empirical.length_sums import SumsTask, turned
from tests.empirical.test_search import graphs
from tests.reference import nodes as literal
from tests.reference.search import distances


def dense(graph):
    return graph.adjacency.toarray()


def bounds(graph, diameter, price=1):
    reverse = turned(graph)
    rows = (reverse.indptr, reverse.indices) if graph.directed else None
    return nodes.bounds(graph.indptr, graph.indices, rows, diameter=diameter, price=price)


@given(graphs(60), st.floats(0, 1), st.booleans(), st.booleans())
def test_sums(graph, share, reciprocal, by_target):
    sources = np.flatnonzero(np.random.default_rng(0).random(graph.n) < share).astype(np.int32)
    found = execute(SumsTask(graph, sources, reciprocal, by_target))
    term = np.reciprocal if reciprocal else np.positive
    rows = 3 + by_target
    expected = literal.sums(dense(graph), sources, term, by_target)
    np.testing.assert_allclose(found[:rows], expected[:rows], rtol=1e-13)


def check_folded_sums(graph, nodes_in_all, share, where):
    """On copies of a graph, since only a large one has its twins folded and its ends cut."""
    copies = nodes_in_all // graph.n + 1
    edges = graph.edges() + graph.n * np.arange(copies)[:, None, None]
    many = hd.Graph.from_edges(edges.reshape(-1, 2), n=copies * graph.n, directed=graph.directed)
    sources = np.flatnonzero(np.random.default_rng(0).random(many.n) < share).astype(np.int32)
    task, cut = SumsTask(many, sources, longest=False), int(where * len(sources))
    pieces = [task.run(*span, None) for span in [(0, cut), (cut, task.units)] if span[0] < span[1]]
    found = task.combine(task.describe(), pieces)
    reached, _, total = literal.sums(dense(graph), np.arange(graph.n), np.positive, False)[:3]
    np.testing.assert_array_equal(found.reached, np.take(reached, sources % graph.n))
    np.testing.assert_array_equal(found.total, np.take(total, sources % graph.n))


@settings(max_examples=50)
@given(graphs(50), st.sampled_from([0.5, 1]), st.floats(0, 1))
def test_sums_on_a_folded_graph_add_up_over_shares(graph, share, where):
    check_folded_sums(graph, 9000, share, where)


def test_sums_on_a_graph_that_is_folded_twice():
    rng = np.random.default_rng(0)
    teams = rng.integers(120, size=(50, 4))
    edges = [(a, b) for team in teams for a in team for b in team]
    check_folded_sums(hd.Graph.from_edges(edges, n=120), 80_000, 1, 0.3)


@pytest.mark.parametrize("count", [600, 4000])
def test_sums_on_a_large_graph_by_every_route(count):
    """Few sources share a pass on the graph as it is; more are searched on the folded graph."""
    graph = hd.ErdosRenyi(33_000, 3).sample(0)
    sources = np.arange(count, dtype=np.int32)
    counts = hd.measure(graph, False, by="source", sources=sources).counts
    lengths = np.arange(len(counts))
    for longest in False, True:
        found = execute(SumsTask(graph, sources, longest=longest), threads=2)
        np.testing.assert_array_equal(
            [found.reached, found.total], [counts.sum(0), lengths @ counts]
        )
    np.testing.assert_array_equal(found.longest, (lengths[:, None] * (counts > 0)).max(axis=0))


@given(graphs(60), st.booleans())
def test_stand_ins(graph, trees):
    graph = hd.Graph(graph, directed=False)
    sources, stand_in, depth, below = nodes.stand_ins(graph.indptr, graph.indices, trees=trees)
    table, like = distances(dense(graph)), sources[stand_in]
    size, total = (table >= 0).sum(axis=1), np.maximum(table, 0).sum(axis=1)
    assert (size == size[like]).all()
    assert (total == total[like] + depth * size - 2 * below).all()
    assert (np.sort(table) == np.sort(table[like]))[depth == 0].all()
    assert trees or not depth.any()


def test_stand_ins_leave_one_source_in_a_tree_and_in_a_clique():
    path = hd.Graph.from_edges([(i, i + 1) for i in range(99)])
    for graph, trees in (path, True), (hd.Graph(np.ones((30, 30))), False):
        assert len(nodes.stand_ins(graph.indptr, graph.indices, trees=trees)[0]) == 1


@settings(max_examples=150)
@given(graphs(70), st.sampled_from([0, 1, 1e9]))
def test_bounds_are_right_wherever_they_stop(graph, price):
    exact = literal.eccentricities(dense(graph))
    lower, left, _ = bounds(graph, False, price)
    assert (lower <= exact).all()
    assert (np.delete(lower, left) == np.delete(exact, left)).all()
    lower, left, _ = bounds(graph, True, price)
    assert max(lower.max(), exact[left].max(initial=0)) == exact.max()


@pytest.mark.parametrize("directed", [False, True])
def test_a_few_searches_settle_a_grid(directed):
    index = np.arange(40 * 70).reshape(40, 70)
    edges = [np.c_[part[:-1].ravel(), part[1:].ravel()] for part in (index, index.T)]
    graph = hd.Graph(hd.Graph.from_edges(np.concatenate(edges)), directed=directed)
    lower, left, searches = bounds(graph, True)
    assert (lower.max(), len(left)) == (39 + 69, 0)
    assert searches < 20


def test_a_directed_path_needs_no_search():
    lower, left, searches = bounds(hd.Graph.from_edges(np.c_[:999, 1:1000], directed=True), False)
    assert (lower.tolist(), len(left), searches) == (list(range(999, -1, -1)), 0, 0)


def test_passes_from_the_rim_settle_most_of_what_searches_leave_in_small_worlds():
    left_with = left_without = 0
    for seed in range(3):
        graph = hd.ChungLu(3 * np.random.default_rng(seed).lognormal(size=4000)).sample(seed)
        exact = execute(SumsTask(graph, np.arange(graph.n, dtype=np.int32))).longest
        lower, left, _ = bounds(graph, False)
        assert (lower <= exact).all()
        assert (np.delete(lower, left) == np.delete(exact, left)).all()
        rows = graph.indptr, graph.indices, None
        left_with += len(left)
        left_without += len(nodes.bounds(*rows, diameter=False, price=1, passes=False)[1])
    assert left_with < left_without / 2


def test_bounds_give_way_to_passes_where_they_do_not_help():
    graph = hd.RandomRegular(3000, 5).sample(0)
    _, left, searches = bounds(graph, False)
    assert searches < 30
    assert len(left) > 2000


@given(graphs(40), st.sampled_from([1, 3]))
def test_triangles(graph, threads):
    graph = hd.Graph(graph, directed=False)
    found = nodes.count_triangles(graph.indptr, graph.indices, threads=threads)
    assert found == literal.triangles(dense(graph))


@pytest.mark.parametrize(
    ("sources", "stop", "message"),
    [([0, 3], 2, "out of range"), ([1, 1], 2, "must rise"), ([0, 1], 3, "share")],
)
def test_bad_arrays_are_refused(sources, stop, message):
    graph = hd.Graph.from_edges([(0, 1), (1, 2)])
    arguments = graph.indptr, graph.indices, False, np.array(sources, dtype=np.int32)
    with pytest.raises(ValueError, match=message):
        nodes.sum_lengths(*arguments, reciprocal=False, by_target=False, start=0, stop=stop)
