"""DegreeBlockModel with in- and out-degrees."""

import itertools
from collections import Counter

import igraph
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import hopdist as hd
from hopdist import _core
from hopdist.cli import main
from tests.reference.degrees import all_digraphs, counted_arcs, literal_directed_cdf

AFFINITY = np.array([[6.0, 3.0, 0.0], [0.5, 1.5, 4.0], [2.0, 0.5, 0.5]])


def fitted(n, affinity):
    graph = hd.SBM(n, affinity, directed=True).sample(0)
    return hd.DegreeBlockModel.fit(graph), graph


@settings(max_examples=40)
@given(st.integers(1, 20), st.floats(0, 1), st.integers(1, 4), st.integers(0, 999))
def test_samples_keep_every_count(n, density, k, seed):
    rng = np.random.default_rng(seed)
    graph = hd.Graph(
        rng.random((n, n)) < 4 * density * np.outer(*rng.random((2, n))), directed=True
    )
    blocks = np.unique(rng.integers(k, size=n), return_inverse=True)[1]
    for keep in True, False:
        sample = hd.DegreeBlockModel.fit(graph, blocks, keep_example=keep).sample(seed)
        simple = hd.Graph.from_edges(sample.edges(), n=n, directed=True)
        assert sample.directed
        np.testing.assert_array_equal(sample.indices, simple.indices)
        np.testing.assert_array_equal(np.sort(sample.edges(), 0), np.sort(graph.edges(), 0))
        np.testing.assert_array_equal(*(counted_arcs(g.edges(), blocks) for g in (sample, graph)))


@pytest.mark.parametrize("from_one_graph", [False, True])
@pytest.mark.parametrize(
    ("degrees", "in_degrees", "blocks", "counts"),
    [
        ([1, 1, 1], [1, 1, 1], [0, 0, 0], [[3]]),
        ([1, 1, 1], [1, 1, 1], [0, 0, 1], [[1, 1], [1, 0]]),
        ([3, 2, 2, 1, 1], [1, 3, 2, 2, 1], [0] * 5, [[9]]),
        ([2, 2, 1, 2, 1], [1, 2, 2, 1, 2], [0, 0, 0, 1, 1], [[3, 2], [2, 1]]),
    ],
)
def test_small_graphs_are_uniform(degrees, in_degrees, blocks, counts, from_one_graph):
    graphs = all_digraphs(degrees, in_degrees, blocks, counts)
    model = hd.DegreeBlockModel(degrees, blocks, counts, in_degrees=in_degrees)
    pairing, seen = model._pairing, Counter()
    for seed in range(max(15 * len(graphs), 200)):
        graph = pairing._rewired(pairing.start, 0, seed) if from_one_graph else model.sample(seed)
        seen[tuple(map(tuple, graph.edges().tolist()))] += 1
    assert set(seen) == set(graphs)
    assert stats.chisquare(list(seen.values())).pvalue > 1e-3


def test_possible_degrees_are_told_apart_and_built():
    pairs = itertools.product(range(4), repeat=2)
    for nodes in itertools.combinations_with_replacement(pairs, 4):
        out, into = zip(*nodes, strict=True)
        if sum(out) != sum(into):
            continue
        if igraph.is_graphical(out, into):
            arcs = hd.DegreeBlockModel(out, in_degrees=into)._pairing._joined(True) - [0, 4]
            assert hd.Graph.from_edges(arcs, n=4, directed=True).n_edges == sum(out)
        else:
            with pytest.raises(ValueError, match="in_degrees"):
                hd.DegreeBlockModel(out, in_degrees=into)


@pytest.mark.filterwarnings("ignore::hopdist.AccuracyWarning")
@pytest.mark.parametrize("method", ["analytic", "closed"])
@pytest.mark.parametrize("scale", [0.2, 6])
def test_equals_the_literal_recursion(scale, method, isa):
    model, graph = fitted(30, scale * np.minimum(AFFINITY, 4))
    degrees, blocks = (model.degree_sequence, model.in_degree_sequence), graph.labels
    cdf = literal_directed_cdf(*degrees, blocks, model.edge_ends, 15, method == "closed")
    types = model.structure.degree_types
    on = 1 - types.finite[blocks] ** degrees[0]
    weights, member = (on[:, None] if on.any() else 1) * (1 - np.eye(30)), np.eye(3)[blocks]
    expected = member.T @ (cdf * weights) @ member / (member.T @ weights @ member)
    found = model.geodesics(method, by="pair").cdf(np.arange(15))
    np.testing.assert_allclose(found, expected, 1e-9, 1e-14)


@pytest.mark.parametrize("given", ["giant", None])
def test_predictions_match_sampled_graphs(given):
    model, _ = fitted(1500, 3 * AFFINITY)
    sampled = model.simulate(8, given=given, by="pair", rng=1)
    for method, tol in ("analytic", None), ("auto", 0.02):
        found = model.geodesics(method, given=given, by="pair", tol=tol, rng=0)
        np.testing.assert_allclose(found.unreachable, sampled.unreachable, atol=0.015)
        np.testing.assert_allclose(found.mean(), sampled.mean(), rtol=0.03)


def test_percolation_and_finite_trees_match_sampled_graphs():
    model, graph = fitted(3000, 1.2 * AFFINITY)
    samples, sizes = [model.sample(seed) for seed in range(10)], np.bincount(graph.labels)
    for direction, graphs in ("out", samples), ("in", [hd.Graph(g.adjacency.T) for g in samples]):
        on = np.bincount(graph.labels, np.mean([g.on_giant() for g in graphs], axis=0)) / sizes
        for method in "self_consistent", "recursion":
            found = model.percolation(direction=direction, method=method)
            np.testing.assert_allclose(found, on, atol=0.015)
        degrees = graphs[0].degrees()
        means = np.bincount(graph.labels, degrees) / sizes
        np.testing.assert_allclose(model.degrees(direction=direction), means)
        assert model.degree_distribution(1, direction=direction) == (degrees == 1).mean()
    sampled = model.simulate(20, given="small", by="source", rng=2)
    gaps = np.abs(model.geodesics(given="small", by="source").mean() - sampled.mean())
    assert (gaps < 4 * sampled.mean_stderr() + 0.02).all()


def test_a_target_counts_only_the_giants_upstream():
    model, _ = fitted(600, [[6, 0.5], [0, 6]])
    whole, first = model.percolation(), model.percolation(target=0)
    np.testing.assert_allclose(model.percolation(target=1), whole)
    assert first[1] == 0 < 0.85 < first[0] < whole[0]
    with pytest.raises(ValueError, match="self_consistent"):
        model.percolation(method="recursion")


def test_the_rest_of_the_interface(tmp_path):
    model, graph = fitted(300, 3 * AFFINITY)
    model.save(tmp_path / "model.hopdist")
    assert hd.load(tmp_path / "model.hopdist") == model != model.without_example()
    np.testing.assert_allclose(model.to_sbm().affinity, hd.SBM.fit(graph).affinity)
    assert model.percolation_threshold() == pytest.approx(1 / model.spectrum().values[0].real)
    assert model.diagnose().expected_error < 0.1


def test_betweenness_matches_a_sampled_graph():
    model, graph = fitted(600, [[12, 6, 1], [2, 8, 6], [5, 2, 9]])
    found = np.bincount(graph.labels, model.sample(0).to_igraph().betweenness())
    np.testing.assert_allclose(model.betweenness(), found / np.bincount(graph.labels), 0.08)


def test_the_command_line_takes_in_degrees(tmp_path):
    path = tmp_path / "graph.hopdist"
    main(f"sample degree-sequence --degrees 2,1,0 --in-degrees 0,1,2 -o {path}".split())
    assert hd.load(path).edges().tolist() == [[0, 1], [0, 2], [1, 2]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"in_degrees": [1, 1]}, "3 entries"),
        ({"in_degrees": [1, 1, 2]}, "sum to 3"),
        ({"in_degrees": [0, 0, 3]}, "no simple graph"),
        ({"edge_ends": [[2, 1], [0, 0]]}, "row 0"),
        ({"edge_ends": [[2, 0], [1, 0]]}, "column 0"),
        ({"edge_ends": [[2, 0], [0, 1]]}, "pairs of nodes"),
        ({"example": [[0, 2], [1, 2], [2, 0]]}, "example"),
    ],
)
def test_bad_arguments(change, message):
    arguments = {"in_degrees": [1, 1, 1], "edge_ends": [[1, 1], [1, 0]]} | change
    with pytest.raises(ValueError, match=message):
        hd.DegreeBlockModel([1, 1, 1], [0, 0, 1], **arguments)


@pytest.mark.parametrize(
    ("ends", "blocks", "twins"), [([3, 0], [0, 0, 1, 1], 2), ([0, 3], [0] * 4, 2), ([], [0] * 4, 3)]
)
def test_the_native_sampler_rejects_malformed_arcs(ends, blocks, twins):
    options = {"twins": twins, "shuffle": True, "attempts": 1, "seed": 0, "threads": 1}
    with pytest.raises(ValueError, match="must"):
        _core.degrees.rewire(np.int32(ends), np.int32(blocks), **options)
