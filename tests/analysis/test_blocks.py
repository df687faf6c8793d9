"""Finding blocks that keep a graph's distances."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopdist as hd
from hopdist.analysis.block_misfit import Judge
from tests.empirical.test_search import graphs

MAY_MISS = pytest.mark.filterwarnings("ignore:the best blocks found")
CAVES = hd.Graph(nx.relaxed_caveman_graph(40, 8, 0.08, seed=0))
STRIP = hd.Graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(50, 4)))


def misfit(graph, labels):
    """The model against the graph, on samples that the search did not see."""
    model = hd.DegreeBlockModel.fit(graph, labels)
    return hd.compare(model.simulate(20, given=None, rng=99), hd.measure(graph))


def one_way_ring():
    """Twelve blocks, each with arcs to the next and none back."""
    return hd.SBM(480, 48 * np.eye(12) + 4 * np.roll(np.eye(12), 1, axis=1), directed=True).sample(
        0
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: CAVES,
        lambda: STRIP,
        lambda: hd.Graph(nx.ring_of_cliques(30, 6)),
        lambda: hd.Graph(nx.powerlaw_cluster_graph(500, 3, 0.9, seed=0)),
        lambda: hd.Graph(nx.disjoint_union(nx.ring_of_cliques(12, 5), nx.wheel_graph(50))),
        one_way_ring,
    ],
    ids=["caves", "strip", "ring of cliques", "hubs", "two components", "directed"],
)
def test_the_model_keeps_the_distances_where_one_block_does_not(make):
    graph = make()
    labels = hd.find_blocks(graph, rng=0)
    found = misfit(graph, labels)
    assert abs(found.relative_mean_error) < 0.025
    assert found.max_cdf_gap < 0.06
    assert labels.max() < 10 * graph.n**0.5
    assert abs(misfit(graph, np.zeros(graph.n, dtype=int)).relative_mean_error) > 0.04


@MAY_MISS
def test_citations_gain_few_pairs():
    cited = nx.powerlaw_cluster_graph(300, 3, 0.5, seed=0).edges
    graph = hd.Graph.from_edges([(max(edge), min(edge)) for edge in cited], directed=True)
    model = hd.DegreeBlockModel.fit(graph, hd.find_blocks(graph, rng=0))
    drawn, measured = hd.measure(model.sample(0)), hd.measure(graph)
    assert 1 - drawn.unreachable == pytest.approx(1 - measured.unreachable, rel=0.15)
    assert drawn.mean() == pytest.approx(measured.mean(), rel=0.05)


def test_a_random_graph_needs_one_block():
    assert not hd.find_blocks(hd.RandomRegular(500, 4).sample(0), rng=0).any()


def test_planted_blocks_need_few():
    graph = hd.SBM(900, 35.4 * np.eye(3) + 0.2).sample(0)
    assert hd.find_blocks(graph, rng=0).max() < 10


@MAY_MISS
@settings(max_examples=15)
@given(graphs(10), st.sampled_from([None, 1, 2, 3, 7, 1000]))
def test_any_graph_gets_labels_within_the_limit(graph, most):
    labels = hd.find_blocks(graph, most, 0)
    assert labels.shape == (graph.n,)
    assert labels.dtype == np.int64
    assert set(labels) == set(range(len(set(labels))))
    assert len(set(labels)) <= (most or 10 * graph.n**0.5)


@pytest.mark.parametrize("most", [1, 2, 11])
def test_too_few_blocks_are_honoured_with_a_warning(most):
    with pytest.warns(hd.AccuracyWarning, match=rf"% too short.* more than {most} with max_blocks"):
        labels = hd.find_blocks(STRIP, most, rng=0)
    assert labels.max() == most - 1


def test_the_misfit_is_that_of_sampled_graphs():
    labels = np.arange(CAVES.n) // 32
    found, peer = Judge(CAVES, np.random.default_rng(0))(labels), misfit(CAVES, labels)
    assert found.mean == pytest.approx(peer.relative_mean_error, abs=0.02)
    assert found.gap == pytest.approx(peer.max_cdf_gap, abs=0.03)


@pytest.mark.parametrize("n", [0, 1, 5])
def test_a_graph_with_no_edge_is_one_block(n):
    assert hd.find_blocks(np.zeros((n, n))).tolist() == [0] * n


def test_isolated_nodes_change_nothing():
    padded = hd.Graph.from_edges(CAVES.edges() + 3, n=CAVES.n + 50)
    labels = hd.find_blocks(padded, 150, rng=0)
    assert np.array_equal(labels[3:-47], hd.find_blocks(CAVES, 150, rng=0))
    assert not labels[:3].any()


def test_like_components_are_not_joined():
    graph = nx.disjoint_union_all([nx.complete_graph(5)] * 10)
    labels = hd.find_blocks(graph, 10, rng=0)
    assert len(set(labels)) == len(set(zip(labels, np.arange(50) // 5, strict=True))) == 10


def test_small_components_share_blocks_apart_from_the_giant():
    giant = hd.RandomRegular(400, 4).sample(0).edges()
    labels = hd.find_blocks(
        hd.Graph.from_edges(np.vstack([giant, np.arange(400, 600).reshape(-1, 2)])), rng=0
    )
    assert not set(labels[:400]) & set(labels[400:])
    assert labels.max() < 60


def test_only_the_seed_and_the_edges_decide():
    labels = hd.find_blocks(CAVES, rng=1, threads=1)
    labelled = hd.Graph(CAVES, labels=np.arange(CAVES.n) % 3)
    assert np.array_equal(labels, hd.find_blocks(labelled, rng=np.random.default_rng(1), threads=3))
    assert np.array_equal(labels, hd.find_blocks(CAVES.adjacency, rng=1))


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"max_blocks": 0}, ValueError),
        ({"max_blocks": 2.5}, ValueError),
        ({"max_blocks": "many"}, TypeError),
        ({"rng": -1}, ValueError),
        ({"threads": 0}, ValueError),
    ],
)
def test_bad_arguments_are_named(arguments, error):
    with pytest.raises(error, match=next(iter(arguments))):
        hd.find_blocks(np.zeros((2, 2)), **arguments)


@pytest.mark.unsanitized
def test_the_library_of_communities_is_loaded_only_when_needed():
    code = "import sys, hopdist; hopdist.find_blocks; sys.exit('graspologic_native' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
