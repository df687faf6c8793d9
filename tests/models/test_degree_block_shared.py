"""A DegreeBlockModel that is shared without its graph's edges."""

import random

import networkx as nx
import numpy as np
import pytest

import hopdist as hd
from hopdist._runtime.archive import read_archive
from hopdist.sampling.degrees import Pairing


def test_a_saved_file_depends_only_on_the_counts(tmp_path):
    graph = hd.SBM.planted(300, 3, 8, 2).sample(0)
    other = hd.DegreeBlockModel.fit(graph).sample(1)
    assert hd.shared_edges(graph, other) < 0.1
    hd.DegreeBlockModel.fit(graph).without_example().save(tmp_path / "a")
    hd.DegreeBlockModel.fit(other, keep_example=False).save(tmp_path / "b")
    np.testing.assert_equal(*(read_archive(tmp_path / name, False) for name in "ab"))


@pytest.mark.parametrize("name", ["netscience", "soc-hamsterster"])
def test_small_communities_of_cliques_and_hubs_are_rebuilt(name, shared, tmp_path):
    graph = hd.read_graph(shared / "data" / "corpus" / f"{name}.txt.gz")
    random.seed(0)
    labels = graph.to_igraph().community_leiden("modularity", resolution=30).membership
    model = hd.DegreeBlockModel.fit(graph, labels, keep_example=False)
    model.save(tmp_path / "model")
    sample = hd.load(tmp_path / "model").sample(0)
    again = hd.DegreeBlockModel.fit(hd.Graph.from_edges(sample.edges(), n=graph.n), labels)
    assert again.from_arguments(again.arguments() | {"example": None}) == model


@pytest.mark.parametrize("directed", [False, True])
def test_counts_that_only_one_graph_has_give_it_away(directed):
    nodes = np.arange(120)
    graph = hd.Graph(np.add.outer(nodes, nodes) > 130, directed=directed)
    sample = hd.DegreeBlockModel.fit(graph, nodes % 3, keep_example=False).sample(0)
    assert hd.shared_edges(graph, sample) == 1


def test_a_failure_comes_when_the_edges_are_dropped(monkeypatch):
    model = hd.DegreeBlockModel.fit(nx.path_graph(6), [0, 0, 0, 1, 1, 1])
    monkeypatch.setattr(Pairing, "_rewired", lambda *_, **__: None)
    with pytest.raises(ValueError, match="without an example"):
        model.without_example()
    with pytest.raises(ValueError, match="without an example"):
        hd.DegreeBlockModel.fit(nx.path_graph(6), [0, 0, 0, 1, 1, 1], keep_example=False)


@pytest.mark.parametrize("directed", [False, True])
def test_shared_edges_are_a_share_of_the_others(directed):
    graph, other = (hd.ErdosRenyi(40, degree, directed).sample(degree) for degree in (15, 5))
    ours, theirs = (set(map(tuple, g.edges().tolist())) for g in (graph, other))
    assert hd.shared_edges(graph, other) == len(ours & theirs) / len(theirs)
    assert hd.shared_edges(graph, hd.Graph.from_edges([], n=40, directed=directed)) == 0


@pytest.mark.parametrize(
    "other", [nx.path_graph(4), nx.path_graph(3, nx.DiGraph), nx.path_graph("acb")]
)
def test_shared_edges_need_the_same_nodes(other):
    with pytest.raises(ValueError, match="other must"):
        hd.shared_edges(nx.path_graph("abc"), other)
