"""DegreeBlockModel's predictions, against the literal recursion and sampled graphs."""

import pickle

import igraph
import numpy as np
import pytest

import hopdist as hd
from hopdist import _core
from tests.marks import far_off
from tests.reference.degrees import literal_cdf

AFFINITY = np.array([[5.0, 1.0, 0.0], [1.0, 1.5, 1.5], [0.0, 1.5, 0.5]])


def fitted(n, affinity=AFFINITY, rng=0):
    graph = hd.SBM(n, affinity, names=list("abc")[: len(affinity)]).sample(rng)
    return hd.DegreeBlockModel.fit(graph), graph


@pytest.fixture(scope="module")
def model():
    return fitted(3000, 1.3 * AFFINITY)[0]


@pytest.mark.parametrize("method", ["analytic", "approx_analytic", "closed", "approx_closed"])
@pytest.mark.parametrize("affinity", [4 * AFFINITY, AFFINITY / 3, [[0, 9], [9, 0]]])
def test_equals_the_literal_recursion(affinity, method, isa):
    model, graph = fitted(150, np.array(affinity))
    blocks = np.unique(graph.labels, return_inverse=True)[1]
    cdf = literal_cdf(graph.degrees(), blocks, model.edge_ends, 25, "closed" in method)
    on = model.structure.degree_types.giant.on
    types = np.unique(blocks * 150 + graph.degrees(), return_inverse=True)[1]
    weights = (on[types, None] if on.any() else 1) * (1 - np.eye(150))
    member = np.eye(len(affinity))[blocks]
    pairs, reached = member.T @ weights @ member, member.T @ (cdf * weights) @ member
    for by, axes in ("pair", ()), ("source", (-1,)), ("network", (-2, -1)):
        found = model.geodesics(method, by=by).cdf(np.arange(25))
        np.testing.assert_allclose(found, reached.sum(axes) / pairs.sum(axes), 1e-9, 1e-14)


@far_off
def test_email_eu_core(shared):
    folder = shared / "data" / "email-eu-core"
    graph = hd.read_graph(folder / "email-Eu-core.txt").giant()
    labels = hd.read_labels(folder / "email-Eu-core-department-labels.txt")
    model = hd.DegreeBlockModel.fit(graph, labels)
    assert model.geodesics().mean() == pytest.approx(2.541, abs=0.001)
    assert model.geodesics().mean() == pytest.approx(hd.measure(graph).mean(), rel=0.025)
    assert hd.DegreeBlockModel.fit(graph).geodesics().mean() == pytest.approx(2.493, abs=0.001)
    predicted, measured = model.geodesics(by="pair"), hd.measure(graph, labels, by="pair")
    assert predicted.sources == measured.sources
    np.testing.assert_array_equal(np.isnan(predicted.mean()), np.isnan(measured.mean()))


@pytest.mark.parametrize("given", ["giant", None])
def test_matches_sampled_graphs(given):
    model, _ = fitted(2000, 4 * AFFINITY)
    sampled = model.simulate(12, given=given, by="pair", rng=1)
    predicted = model.geodesics(given=given, by="pair")
    np.testing.assert_allclose(predicted.unreachable, sampled.unreachable, atol=0.015)
    np.testing.assert_allclose(predicted.mean(), sampled.mean(), rtol=0.03)


@pytest.mark.parametrize("given", ["giant", None])
def test_auto_matches_sampled_graphs_of_a_sparse_model(model, given):
    sampled = model.simulate(30, given=given, by="pair", rng=1)
    found = model.geodesics("auto", given=given, by="pair", tol=0.02, rng=0)
    np.testing.assert_allclose(found.unreachable, sampled.unreachable, atol=0.015)
    np.testing.assert_allclose(found.mean(), sampled.mean(), rtol=0.03)


def test_small_components_match_sampled_graphs(model):
    sampled = model.simulate(40, given="small", by="source", rng=2)
    predicted = model.geodesics(given="small", by="source")
    assert (np.abs(predicted.mean() - sampled.mean()) < 4 * sampled.mean_stderr() + 0.02).all()
    np.testing.assert_allclose(predicted.pmf(1), sampled.pmf(1), rtol=0.15)


def test_percolation_and_degrees_match_sampled_graphs(model):
    graphs = [model.sample(seed) for seed in range(20)]
    on = np.mean([graph.on_giant() for graph in graphs], axis=0)
    blocks, degrees = model._blocks, model.degree_sequence

    def by_block(values, weights):
        return np.bincount(blocks, values * weights) / np.bincount(blocks, weights)

    np.testing.assert_allclose(model.percolation(), by_block(on, np.ones(3000)), atol=0.01)
    np.testing.assert_allclose(
        model.percolation(method="recursion"), model.percolation(), atol=5e-3
    )
    np.testing.assert_allclose(model.degrees(given="giant"), by_block(degrees, on), atol=0.02)
    np.testing.assert_allclose(model.degrees(given="small"), by_block(degrees, 1 - on), atol=0.03)
    np.testing.assert_allclose(model.degrees(), by_block(degrees, np.ones(3000)))
    assert model.giant_fraction() == pytest.approx(on.mean(), abs=0.005)
    assert model.mean_degree == pytest.approx(degrees.mean())
    assert model.degree_distribution([2, 99]).tolist() == [(degrees == 2).mean(), 0]


@pytest.mark.parametrize("threes", [1001, 1100, 5000])
def test_percolation_of_ones_and_threes_has_a_formula(threes):
    model = hd.DegreeBlockModel([1] * (3000 + threes % 2) + [3] * threes)
    ones = model.n - threes
    u = ones / (3 * threes)
    assert model.giant_fraction() == pytest.approx(1 - (ones * u + threes * u**3) / model.n, 1e-8)
    assert model.percolation_threshold() == pytest.approx((ones + 3 * threes) / (6 * threes))


@far_off
def test_finite_trees_stay_short_near_the_threshold():
    model = hd.DegreeBlockModel([1] * 3001 + [3] * 1001)
    assert model.geodesics(given="small").mean() < 1.5 * model.geodesics().mean()


def test_separate_parts_have_their_own_regimes():
    degrees, labels = [3] * 100 + [1] * 50 + [0] * 5, [0] * 100 + [1] * 50 + [2] * 5
    model = hd.DegreeBlockModel(degrees, labels, np.diag([300, 50, 0]))
    assert model.percolation().tolist() == [1, 0, 0]
    assert model.percolation(target=1).tolist() == [0, 0, 0]
    reached = 1 - model.geodesics(by="pair").unreachable
    np.testing.assert_allclose(reached, np.diag([1, 1 / 50, 0]), atol=1e-12)
    assert model.geodesics().unreachable == pytest.approx(55 / 154)
    assert model.spectrum().values.tolist() == pytest.approx([2])


def test_spectrum_is_that_of_the_branching_operator(model):
    degrees, ends = model.degree_sequence, model.edge_ends.sum(axis=1)
    excess = np.bincount(model._blocks, degrees * (degrees - 1)) / ends
    operator = model.edge_ends / ends[:, None] * excess
    spectrum = model.spectrum(3)
    functions = spectrum.functions()
    np.testing.assert_allclose(operator @ functions, functions * spectrum.values, atol=1e-12)
    assert model.percolation_threshold() == pytest.approx(1 / spectrum.values[0])
    np.testing.assert_array_equal(spectrum.functions("b"), functions[1])


def test_centralities_match_a_sampled_graph():
    model, _ = fitted(1000, np.array([[12, 4, 2], [4, 8, 4], [2, 4, 10]]))
    graph = model.sample(1)
    found = igraph.Graph(graph.n, graph.edges().tolist()).betweenness()
    sizes = np.bincount(model._blocks)
    np.testing.assert_allclose(model.betweenness(), np.bincount(model._blocks, found) / sizes, 0.08)
    means = hd.measure(graph, graph.labels, given="giant", by="source").mean()
    np.testing.assert_allclose(model.closeness(), 1 / means, rtol=0.03)


def test_auto_closeness_matches_sampled_graphs_of_a_sparse_model():
    model, _ = fitted(300, 1.3 * AFFINITY)
    graphs = [model.sample(seed) for seed in range(60)]
    means = [hd.measure(g, g.labels, given="giant", by="source").mean() for g in graphs]
    found = model.closeness(method="auto", rng=0)
    np.testing.assert_allclose(found, 1 / np.mean(means, axis=0), rtol=0.03)


def test_selections_and_threads(model):
    whole = model.geodesics(by="pair", threads=1)
    some = model.geodesics(by="pair", sources=["c", "a"], targets="b", threads=2)
    assert (some.sources, some.targets) == (("c", "a"), ("b",))
    np.testing.assert_allclose(some.mean(), whole.mean()[[2, 0], 1:2], rtol=1e-12)
    np.testing.assert_allclose(model.mean_lengths(), whole.mean(), rtol=1e-12)
    assert model.geodesics(sources="c", targets="b").mean() == pytest.approx(whole.mean()[2, 1])
    assert model.geodesics(by="pair", sources=[]).shape == (0, 3)
    assert np.isnan(model.geodesics(targets=[]).mean())


@pytest.mark.parametrize("given", ["giant", "small", None])
def test_max_length(model, given):
    whole, cut = model.geodesics(given=given), model.geodesics(given=given, max_length=3)
    assert cut.truncated
    assert cut.lengths[-1] == 3
    assert cut.cdf(3) == pytest.approx(whole.cdf(3))
    assert cut.cdf(3) + cut.unreachable + cut.unresolved == pytest.approx(1)
    assert not model.geodesics(given=given, max_length=10**9).truncated


def test_to_sbm_is_the_fitted_block_model():
    model, graph = fitted(200)
    np.testing.assert_allclose(model.to_sbm().affinity, hd.SBM.fit(graph).affinity)


def test_pickles_and_saves(model, tmp_path):
    model.save(tmp_path / "model.hopdist")
    for copy in pickle.loads(pickle.dumps(model)), hd.load(tmp_path / "model.hopdist"):
        assert copy.names == ("a", "b", "c")
        assert copy.fingerprint() == model.fingerprint()
        np.testing.assert_array_equal(copy.sample(3).edges(), model.sample(3).edges())


def test_says_what_it_cannot_offer(model, tmp_path):
    with pytest.raises(ValueError, match="simulate"):
        model.geodesics("chain")
    with pytest.raises(ValueError, match="checkpoint"):
        model.geodesics(checkpoint=tmp_path)
    with pytest.raises(ValueError, match="approx_closed"):
        model.spectrum().sf(2)
    with pytest.raises(ValueError, match="to_sbm"):
        model.low_rank(1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([],), "at least one node"),
        (([1, -1],), r"degrees\[1\]"),
        (([1, 1, 1],), "even sum"),
        (([3, 3, 1, 1],), "no simple graph"),
        (([4, 2, 1, 1],), "no simple graph"),
        (([1, 1], [0]), "labels"),
        (([1, 1], [0, 1]), "need edge_ends"),
        (([1, 1], [0, 1], [[2]]), "shape"),
        (([1, 1], [0, 1], [[0, 1], [0, 1]]), "mirror"),
        (([1, 1], [0, 1], [[1, 0], [0, 1]]), "even"),
        (([1, 1], [0, 1], [[0, 2], [2, 0]]), "pairs of nodes"),
        (([1, 1], [0, 1], [[0, 0], [0, 0]]), "must sum"),
        (([3, 1, 1, 1, 2], [0, 0, 1, 1, 0], [[6, 0], [0, 2]]), "at most 2 neighbours"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hd.DegreeBlockModel(*arguments)


def test_a_wrong_example_is_refused():
    with pytest.raises(ValueError, match="example"):
        hd.DegreeBlockModel([1, 1, 0], example=[[0, 2]])


@pytest.mark.parametrize(
    "change", [{"indices": np.int32([5])}, {"first": np.array([0, 9])}, {"sources": np.array([1])}]
)
def test_the_native_recursion_rejects_malformed_arrays(change):
    bounds, one = np.array([0, 1]), np.ones(1)
    arguments = {
        **{"indptr": bounds, "indices": np.int32([0]), "mixing": one, "first": bounds},
        **{"degrees": [3], "counts": 8 * one, "sources": [0], "weights": None},
        **{"closed": False, "max_length": 50, "threads": 1},
    }
    assert _core.degrees.recurse(**arguments)[0].sum() == pytest.approx(7)
    with pytest.raises(ValueError, match="out of range"):
        _core.degrees.recurse(**arguments | change)


def test_betweenness_in_a_sparse_block():
    model, _ = fitted(1200, np.array([[20, 0.6], [0.6, 2.2]]))
    graphs = [igraph.Graph(1200, model.sample(seed).edges().tolist()) for seed in range(3)]
    found = np.mean([graph.betweenness() for graph in graphs], axis=0)
    expected = np.bincount(model._blocks, found) / np.bincount(model._blocks)
    with pytest.warns(hd.AccuracyWarning, match="low or uneven degrees"):
        np.testing.assert_allclose(model.betweenness(), expected, 0.15)
