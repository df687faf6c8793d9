"""Erdős–Rényi, block models and ensembles."""

import igraph
import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd
from hopdist.methods.betweenness import shares_through
from tests.marks import far_off

LENGTHS = np.arange(12)


def test_email_network(shared):
    folder = shared / "data" / "email-eu-core"
    graph = hd.read_graph(folder / "email-Eu-core.txt").giant()
    model = hd.SBM.fit(graph, hd.read_labels(folder / "email-Eu-core-department-labels.txt"))
    assert (graph.n, len(model.names)) == (986, 42)
    assert hd.measure(graph).mean() == pytest.approx(2.58693, abs=5e-6)
    assert model.geodesics().mean() == pytest.approx(2.341, abs=0.005)
    assert model.mean_degree == pytest.approx(2 * graph.n_edges / graph.n)


def test_uk_regions(shared):
    folder = shared / "data" / "connectedness"
    model = hd.SBM.from_connectedness(
        folder / "uk-nuts3-sci.tsv", folder / "uk-nuts3-population.csv"
    )
    assert (model.n, model.mean_degree) == (66_647_112, pytest.approx(189.4))
    assert model.geodesics("approx_closed").mean() == pytest.approx(3.9147, abs=5e-5)
    means = model.geodesics("approx_closed", by="source").mean()
    assert (model.names[means.argmin()], model.names[means.argmax()]) == ("UKL15", "UKI74")
    assert_allclose([means.min(), means.max()], [3.8606, 3.9528], atol=5e-5)
    assert np.corrcoef(means, model.degrees())[0, 1] == pytest.approx(-0.835, abs=5e-4)


def test_fit():
    triangle = 1 - np.eye(3)
    assert_array_equal(hd.SBM.fit(triangle, [0, 0, 0]).affinity / 3, [[1]])
    model = hd.SBM.fit(np.eye(3, k=1), {0: "x", 1: "y", 2: "y", 7: "absent"})
    assert (model.directed, model.names, model.sizes.tolist()) == (True, ("x", "y"), [1, 2])
    assert_array_equal(model.affinity / 3, [[0, 0.5], [0, 0.5]])


@pytest.mark.parametrize("degree", [0, 0.5, 1, 1 + 1e-9, 3])
@far_off
def test_erdos_renyi_formula(degree):
    model = hd.ErdosRenyi(1024, degree)
    assert_allclose(
        model.closed_sf(LENGTHS[:8]), model.geodesics("approx_closed").sf(LENGTHS[:8]), 1e-12
    )


@pytest.mark.parametrize("homophily", [-6, 0, 5, 12])
def test_planted_partition_formula(homophily):
    model = hd.SBM.planted(n=3000, blocks=3, mean_degree=4, homophily=homophily)
    within, overall = (
        np.cumsum(ratio ** LENGTHS[1:7])[:, None, None] for ratio in (homophily / 3, 4.0)
    )
    formula = np.exp(-(3 * within * np.eye(3) + overall - within) / 3000)
    assert model.mean_degree == pytest.approx(4)
    assert_allclose(model.geodesics("approx_closed", by="pair").sf(LENGTHS[1:7]), formula, 1e-11)
    assert_allclose(model.closed_sf(LENGTHS[1:7]), formula, 1e-11)


def test_spectral_forms():
    model = hd.SBM(2000, [[0, 8, 1], [8, 0, 2], [1, 2, 9]], [0.2, 0.5, 0.3])
    spectrum, closed = model.spectrum(3), model.geodesics("approx_closed", by="pair")
    functions = spectrum.functions()
    assert_allclose(functions.T * model.proportions @ functions, np.eye(3), atol=1e-12)
    assert_allclose(functions * spectrum.values @ functions.T, model.affinity, atol=1e-12)
    assert_allclose(spectrum.sf(LENGTHS[:8]), closed.sf(LENGTHS[:8]), rtol=1e-10)
    assert_array_equal(spectrum.sf(10**9), 0)
    shapes, scales = spectrum.gompertz()
    terms = shapes * (np.sign(spectrum.values) ** 5 * np.exp(5 * scales) - 1)
    assert_allclose(np.exp(-terms.sum(axis=-1)), closed.sf(5), rtol=1e-10)
    pooled = closed.sf(LENGTHS) @ model.proportions @ model.proportions
    assert (spectrum.jensen_bound(LENGTHS) <= pooled + 1e-15).all()
    assert_allclose(spectrum.jensen_bound([1, 2]), pooled[1:3], rtol=1e-4)
    assert_allclose(model.low_rank(3).affinity, model.affinity, atol=1e-12)
    assert np.linalg.matrix_rank(model.low_rank(1).affinity) == 1


def test_a_directed_cycle_has_complex_eigenvalues():
    model = hd.SBM(300, 6 * np.roll(np.eye(3), 1, axis=1), directed=True)
    assert_allclose(model.spectrum(3).values, 2 * np.exp(2j * np.pi * np.array([0, 1, -1]) / 3))
    with pytest.raises(ValueError, match="undirected"):
        model.spectrum(3).jensen_bound(2)


def test_large_spectrum():
    values = np.random.default_rng(0).random((500, 500)) / 100
    model = hd.Ensemble(values + values.T)
    expected = sorted(np.linalg.eigvalsh(model.probabilities), key=abs, reverse=True)
    assert_allclose(model.spectrum(4).values, expected[:4], rtol=1e-10)


@pytest.mark.parametrize("direction", ["out", "in"])
def test_degrees_on_and_off_the_giant(direction):
    model = hd.SBM(sizes=[60_000, 40_000], affinity=[[1, 3], [1, 2]], directed=True)
    graph = model.sample(0)
    blocks = graph.labels
    graph = graph if direction == "out" else hd.Graph(graph.adjacency.T)
    on = graph.on_giant()
    for given, kept in ("giant", on), ("small", ~on), (None, on | ~on):
        sampled = [graph.degrees()[kept & (blocks == block)].mean() for block in (0, 1)]
        assert_allclose(model.degrees(direction=direction, given=given), sampled, rtol=0.04)


@pytest.mark.parametrize(
    ("affinity", "sizes", "directed"),
    [
        ([[12, 2, 1], [2, 6, 2], [1, 2, 18]], [1000, 1400, 600], False),
        ([[30, 3, 1], [3, 6, 1], [1, 1, 4]], [600, 1200, 1200], False),
        ([[60, 5, 2], [5, 20, 4], [2, 4, 10]], [500, 1000, 1500], False),
        ([[0, 8, 0], [1, 0, 2], [0, 2, 8]], [1000, 1000, 1000], True),
    ],
)
def test_betweenness_against_igraph(affinity, sizes, directed):
    model, means = hd.SBM(sizes=sizes, affinity=affinity, directed=directed), []
    for graph in map(model.sample, range(3)):
        exact = igraph.Graph(3000, graph.edges().tolist(), directed=directed).betweenness()
        means.append(np.bincount(graph.labels, exact) / sizes)
    assert_allclose(model.betweenness(), np.mean(means, axis=0), rtol=0.12)


def test_betweenness_without_a_giant_component():
    """Each of a node's pairs of branches has 1 / (1 − d)² pairs of nodes."""
    assert hd.ErdosRenyi(1e9, 0.5).betweenness(0) == pytest.approx(0.5**2 / 2 / 0.5**2, rel=1e-6)


def test_the_backward_pass_equals_the_sum_over_walks():
    model = hd.SBM(500, [[0, 5, 1], [2, 1, 6], [4, 0, 1]], [0.2, 0.5, 0.3], directed=True)
    edge, counts = model.affinity / 500, 500 * model.proportions
    walks = [None] + [edge @ np.linalg.matrix_power(counts[:, None] * edge, k) for k in range(9)]
    pairs = np.random.default_rng(0).random((9, 3, 3))
    expected = sum(
        np.einsum("xy,xz,zy->z", pairs[length] / walks[length], walks[a], walks[length - a])
        for length in range(2, 9)
        for a in range(1, length)
    )
    assert_allclose(
        shares_through(model.structure.types, np.arange(3), pairs), expected, rtol=1e-12
    )


def test_closeness_against_a_sample():
    model = hd.SBM(sizes=[1000, 2000], affinity=[[60, 6], [6, 12]])
    measured = hd.measure(model.sample(0), by="source")
    assert_allclose(model.closeness(), 1 / measured.mean(), rtol=0.02)
    assert_allclose(model.closeness(harmonic=True), measured.efficiency(), rtol=0.02)
    assert model.closeness(1) == pytest.approx(model.closeness()[1])


def test_coarsening_an_ensemble_finds_its_blocks():
    blocks = np.repeat([0, 1], [30, 20])
    affinity = np.array([[2.0, 1], [1, 9]])
    ensemble = hd.Ensemble(affinity[blocks][:, blocks] / 50)
    assert_allclose(ensemble.to_sbm(blocks).affinity, affinity)
    assert ensemble.to_sbm(5).sizes.tolist() == [10] * 5


def test_an_ensemble_leaves_its_input_alone():
    data, columns = np.array([0.25, 0.0, 0.25, 0.9, 0.5]), np.array([1, 2, 1, 0, 0], dtype=np.int64)
    matrix = scipy.sparse.csr_array((data.copy(), columns.copy(), [0, 4, 5, 5]), shape=(3, 3))
    model = hd.Ensemble(matrix)
    assert not model.directed
    assert_array_equal(model.probabilities.toarray(), [[0, 0.5, 0], [0.5, 0, 0], [0, 0, 0]])
    assert_array_equal(matrix.data, data)
    assert_array_equal(matrix.indices, columns)


@pytest.mark.parametrize(
    ("model", "regime", "phrase", "method"),
    [
        (hd.ErdosRenyi(1e6, 20), "supercritical", "default", "analytic"),
        (hd.ErdosRenyi(1e6, 0.5), "subcritical", "default", "analytic"),
        (hd.ErdosRenyi(1e6, 1), "critical", "threshold", "chain"),
        (hd.ErdosRenyi(1e6, 2), "supercritical", "Growth", "chain"),
        (hd.SBM(1e6, [[30, 1], [0, 30]], directed=True), "supercritical", "Several", "chain"),
        (hd.Ensemble(np.full((200, 200), 0.5)), "supercritical", "reach 0.5", "simulate"),
    ],
)
def test_diagnosis(model, regime, phrase, method):
    diagnosis = model.diagnose()
    assert (diagnosis.regime, diagnosis.method) == (regime, method)
    assert phrase in str(diagnosis)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: hd.ErdosRenyi(0, 1), "n must be at least 1, not 0"),
        (lambda: hd.ErdosRenyi(10.5, 1), "n must be a whole number, not 10.5"),
        (lambda: hd.ErdosRenyi(10, -1), "mean_degree.*-1"),
        (lambda: hd.ErdosRenyi(10, 11), "mean_degree.*11"),
        (lambda: hd.ErdosRenyi(10, np.nan), "mean_degree.*nan"),
        (lambda: hd.SBM(10, [[1, 2], [3, 1]]), r"symmetric.*\[1, 0\] is 3"),
        (lambda: hd.SBM(10, [[1, np.nan], [1, 1]]), r"affinity\[0, 1\].*nan"),
        (lambda: hd.SBM(10, [[11]]), r"affinity\[0, 0\].*11"),
        (lambda: hd.SBM(10, [[1, 1]]), "square"),
        (lambda: hd.SBM(10, np.eye(2), [0.5, 0.6]), "proportions must sum to 1"),
        (lambda: hd.SBM(10, np.eye(2), [1]), "each of the 2 blocks"),
        (lambda: hd.SBM(10, np.eye(2), sizes=[3, 3]), "sum of sizes, 6, not 10"),
        (lambda: hd.SBM(10, np.eye(2), names=["a", "a"]), "names must all differ"),
        (lambda: hd.SBM.planted(100, 2, 4, 9), "homophily.*9"),
        (lambda: hd.Ensemble([[0, 1.5], [0, 0]]), r"probabilities\[0, 1\].*1.5"),
        (lambda: hd.Ensemble(scipy.sparse.eye_array(2, k=1) * -1), r"probabilities\[0, 1\].*-1"),
        (lambda: hd.Ensemble(scipy.sparse.eye_array(2, k=1) * np.nan), "nan"),
        (lambda: hd.Ensemble([[0, 1], [0, 0]], directed=False), "symmetric"),
    ],
)
def test_bad_parameters(build, message):
    with pytest.raises(ValueError, match=message):
        build()
