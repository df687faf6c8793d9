"""The native search against the written-out one, on graphs that reach each of its shortcuts."""

import itertools
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopdist as hd
from hopdist._core import search
from hopdist.empirical.counts import sum_counts
from tests.reference.search import count_lengths


def random_edges(rng, n):
    return rng.integers(n, size=(int(n * rng.choice([0.4, 0.7, 1, 2, 5, 20])), 2))


def tree(rng, n):
    nodes = np.arange(1, n)
    back = rng.integers(1, np.minimum(nodes, rng.choice([1, 2, 8, n])) + 1)
    return np.column_stack([nodes - back, nodes])


def lattice(rng, n):
    nodes = np.arange(n)
    edges = np.concatenate([np.c_[nodes, (nodes + s) % n] for s in (1, rng.integers(1, 30))])
    return edges[rng.random(len(edges)) < rng.choice([0.7, 1])]


def cliques(rng, n):
    """Overlapping cliques, which have twins and nodes that no path needs."""
    groups = (rng.integers(n, size=rng.integers(2, 9)) for _ in range(n // 4 + 1))
    return np.array([pair for group in groups for pair in itertools.permutations(group, 2)])


def hubs(rng, n):
    return np.column_stack([rng.integers(n, size=2 * n), (n * rng.random(2 * n) ** 6).astype(int)])


@st.composite
def graphs(draw, largest):
    """A few parts of different kinds, some joined by bridges, with their nodes shuffled."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    kinds = st.sampled_from([random_edges, tree, lattice, cliques, hubs])
    edges, n = [], 0
    for kind in draw(st.lists(kinds, min_size=1, max_size=4)):
        size = int(rng.integers(1, largest))
        edges.append(kind(rng, size) + n)
        n += size
    edges.append(rng.integers(n, size=(draw(st.integers(0, 4)), 2)))
    edges = rng.permutation(n)[np.concatenate(edges)]
    directed = draw(st.sampled_from([False, False, True]))
    if directed:
        edges = np.concatenate([edges, edges[rng.random(len(edges)) < rng.random(), ::-1]])
    return hd.Graph.from_edges(edges, n=n, directed=directed)


@st.composite
def queries(draw, largest):
    graph = draw(graphs(largest))
    rng, n = np.random.default_rng(draw(st.integers(0, 2**32))), graph.n
    options = {}
    match draw(st.sampled_from(["all", "giant", "some"])):
        case "giant":
            options["sources"] = np.flatnonzero(graph.on_giant()).astype(np.int32)
        case "some":
            options["sources"] = rng.permutation(n)[: rng.integers(n) + 1].astype(np.int32)
    if rows := draw(st.sampled_from([0, 0, 3, 200])):
        options.update(rows=rows, source_class=rng.integers(rows, size=n, dtype=np.int32))
    if columns := draw(st.sampled_from([0, 0, 0, 1, 20])):
        options.update(columns=columns, target_class=rng.integers(-1, columns, n, dtype=np.int32))
    return graph, options


def native(graph, **options):
    return search.count_lengths(graph.indptr, graph.indices, graph.directed, **options)


def literal(graph, options):
    zeros = np.zeros(graph.n, dtype=int)
    chosen = np.isin(np.arange(graph.n), options.get("sources", np.arange(graph.n)))
    return count_lengths(
        graph.adjacency.toarray(),
        np.where(chosen, options.get("source_class", zeros), -1),
        options.get("rows", 1),
        options.get("target_class", zeros),
        options.get("columns", 1),
    )


@given(queries(40))
def test_both_searches_equal_the_reference(isa, query):
    graph, options = query
    expected = literal(graph, options)
    for plain in (False, True):
        np.testing.assert_array_equal(native(graph, plain=plain, **options), expected, strict=True)


@settings(max_examples=40)
@given(graphs(700), st.integers(1, 3))
def test_all_pairs_equal_the_plain_search(isa, graph, threads):
    np.testing.assert_array_equal(native(graph, threads=threads), native(graph, plain=True))


@settings(max_examples=40)
@given(queries(600), st.integers(1, 3))
def test_any_query_equals_the_plain_search(isa, query, threads):
    graph, options = query
    expected = native(graph, plain=True, **options)
    np.testing.assert_array_equal(native(graph, threads=threads, **options), expected)


@pytest.mark.parametrize("route", [search.Route.one_by_one, search.Route.shared])
@settings(max_examples=25)
@given(queries(40), st.integers(1, 3))
def test_unprepared_searches_equal_the_reference(isa, route, query, threads):
    graph, options = query
    counts = native(graph, route=route, threads=threads, **options)
    np.testing.assert_array_equal(counts, literal(graph, options), strict=True)


@pytest.mark.parametrize("way", [{"route": search.Route.shared}, {"max_bytes": 0}])
@settings(max_examples=15)
@given(queries(1200), st.integers(2, 3))
def test_threads_that_share_a_pass_equal_the_plain_search(isa, way, query, threads):
    graph, options = query
    expected = native(graph, plain=True, **options)
    np.testing.assert_array_equal(native(graph, threads=threads, **way, **options), expected)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", ["small world", "with a tail", "ring", "scraps"])
def test_few_sources_in_a_large_graph(kind, directed):
    """At this size the route depends on the sources, the shape, the threads and the memory."""
    rng, n = np.random.default_rng(0), 40_000
    nodes = np.arange(n)
    edges = {
        "small world": np.r_[hubs(rng, n), rng.integers(n, size=(2 * n, 2))],
        "with a tail": np.r_[
            rng.integers(500, n, size=(3 * n, 2)), np.c_[nodes, nodes + 1][:500, ::-1]
        ],
        "ring": np.r_[np.c_[nodes, (nodes + 1) % n], np.c_[nodes, (nodes + 7) % n]],
        "scraps": rng.integers(n, size=(n // 3, 2)),
    }[kind]
    graph = hd.Graph.from_edges(edges, n=n, directed=directed)
    classes = {"columns": 3, "target_class": rng.integers(-1, 3, n, dtype=np.int32)}
    for count, labels in [(1, {}), (2, classes), (12, {}), (40, classes), (150, {})]:
        options = {"sources": np.linspace(n - 1, 0, count, dtype=np.int32), **labels}
        expected = native(graph, plain=True, **options)
        for threads, limit in [(1, None), (2, 0), (3, None)]:
            counts = native(graph, threads=threads, max_bytes=limit, **options)
            np.testing.assert_array_equal(counts, expected)
        cuts = itertools.pairwise([0, count // 10, count])
        shares = [native(graph, start=start, stop=stop, **options) for start, stop in cuts]
        np.testing.assert_array_equal(sum_counts(shares), expected)


@pytest.mark.parametrize("threads", [1, 2, 128, 4096])
def test_a_sample_fits_in_140_bytes_a_node_on_any_number_of_threads(threads):
    size = {"nodes": 1e7, "arcs": 16e7, "directed": False, "threads": threads}
    for sources in (1, 16, 512, 100_000):
        assert search.working_bytes(**size, sources=sources, max_bytes=0) <= 140e7


@settings(max_examples=30)
@given(queries(700), st.lists(st.floats(0, 1), max_size=4))
def test_shares_add_up_across_instruction_sets_and_threads(query, cuts):
    graph, options = query
    units = len(options.get("sources", range(graph.n)))
    bounds = [0, *sorted(int(cut * units) for cut in cuts), units]
    shares, done = [], []
    machines = zip(itertools.cycle(hd.instruction_sets()), itertools.cycle([1, 2]))
    for (start, stop), (name, threads) in zip(itertools.pairwise(bounds), machines, strict=False):
        with hd.use_instruction_set(name):
            share = {"start": start, "stop": stop, "threads": threads, "progress": done.append}
            share["max_bytes"] = 0 if len(shares) % 4 == 1 else None
            shares.append(native(graph, **share, **options))
    np.testing.assert_array_equal(sum_counts(shares), native(graph, **options))
    assert sum(done) == units


@pytest.mark.parametrize("directed", [False, True])
def test_a_graph_large_enough_to_be_prefetched(isa, directed):
    rng, n = np.random.default_rng(0), 12_000
    edges = np.concatenate([hubs(rng, n)[:, ::-1], rng.integers(n, size=(3 * n, 2))])
    graph = hd.Graph.from_edges(edges, n=n, directed=directed)
    sources = np.arange(0, n, 100, dtype=np.int32)
    expected = native(graph, sources=sources, plain=True)
    np.testing.assert_array_equal(native(graph, sources=sources), expected)


def test_counts_pass_32_bits(isa):
    leaves = 100_000
    star = hd.Graph.from_edges(np.c_[np.zeros(leaves), np.arange(leaves) + 1])
    assert native(star).ravel().tolist() == [0, 2 * leaves, leaves * (leaves - 1)]


@given(st.integers(0, 2**32), st.integers(1, 700), st.sampled_from([1, 2, 3, 10]))
def test_rows_that_are_no_graph_are_searched_safely(isa, seed, n, longest):
    """Loops, repeats and disorder change nothing; a false claim of symmetry must not crash."""
    rng = np.random.default_rng(seed)
    indptr = np.r_[0, np.cumsum(rng.integers(longest + 1, size=n))]
    indices = (n * rng.random(indptr[-1]) ** rng.choice([1, 4])).astype(np.int32)
    edges = np.c_[np.repeat(np.arange(n), np.diff(indptr)), indices]
    expected = native(hd.Graph.from_edges(edges, n=n, directed=True), plain=True)
    for route in search.Route.__members__.values():
        count = partial(search.count_lengths, indptr, indices, route=route)
        np.testing.assert_array_equal(count(True), expected)
        for sources in (None, np.arange(0, n, 3, dtype=np.int32)):
            assert count(False, sources=sources).shape[1:] == (1, 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"indptr": []}, "bad length"),
        ({"indptr": [1, 1, 2]}, "must rise"),
        ({"indptr": [0, 3, 2]}, "must rise"),
        ({"indptr": [0, 1, 3]}, "must rise"),
        ({"indices": [1, 2]}, "column index"),
        ({"indices": [-1, 0]}, "column index"),
        ({"sources": [2]}, "source is out of range"),
        ({"sources": [1, 1]}, "repeated"),
        ({"source_class": [0]}, "one class"),
        ({"source_class": [0, -1]}, "class is out of range"),
        ({"target_class": [0, 1]}, "class is out of range"),
        ({"target_class": [0, -2]}, "class is out of range"),
        ({"rows": 0}, "at least one class"),
        ({"start": -1}, "share"),
        ({"stop": 3}, "share"),
        ({"start": 2, "stop": 1}, "share"),
    ],
)
def test_malformed_arrays_are_refused(change, message):
    arguments = {"indptr": [0, 1, 2], "indices": [1, 0], "directed": False, **change}
    for name, value in arguments.items():
        if isinstance(value, list):
            arguments[name] = np.array(value, dtype=np.int64 if name == "indptr" else np.int32)
    with pytest.raises(ValueError, match=message):
        search.count_lengths(**arguments)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_table_does_not_outgrow_its_limit(threads):
    path = hd.Graph.from_edges(np.c_[np.arange(1199), np.arange(1, 1200)])
    assert len(native(path, max_lengths=1200, threads=threads)) == 1200
    with pytest.raises(search.TooLong):
        native(path, max_lengths=1199, threads=threads)
