import subprocess
import sys

import igraph
import networkit
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx

import hopdist as hd
from tests.reference.graphs_by_name import both_ways, described

ARCS = {("b", "a"), ("a", (1, 2))}
NODES = {"a", "b", (1, 2), "alone"}


def sample(kind):
    graph = kind([*sorted(ARCS, key=str), ("a", "a"), ("b", "a")])
    graph.add_node("alone", team="red")
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    "convert",
    [
        lambda graph: graph,
        igraph.Graph.from_networkx,
        lambda graph: rustworkx.networkx_converter(graph, keep_attributes=True),
        lambda graph: hd.Graph(graph).to_networkx(),
        lambda graph: hd.Graph(graph).to_igraph(),
    ],
    ids=["networkx", "igraph", "rustworkx", "to_networkx", "to_igraph"],
)
def test_names_attributes_and_direction(kind, convert):
    original = sample(kind)
    graph = hd.Graph(convert(original))
    directed = original.is_directed()
    assert described(graph) == (directed, NODES, ARCS if directed else both_ways(ARCS))
    assert graph.attributes["team"].tolist() == [None, None, None, "red"]


def test_declared_direction_and_overrides():
    assert hd.Graph(nx.DiGraph([(0, 1), (1, 0)])).directed
    assert hd.Graph(nx.Graph([(0, 1)]), directed=True).n_edges == 2
    assert hd.Graph(nx.DiGraph([(0, 1)]), directed=False, names=["a", "b"]).names[1] == "b"
    assert hd.Graph(nx.Graph([(0, 1, {"weight": 0})])).n_edges == 1


@pytest.mark.parametrize(
    ("payloads", "names"), [("abc", ["b", "c"]), ([None] * 3, [1, 2]), ([[1]] * 3, [1, 2])]
)
def test_rustworkx_with_a_removed_node(payloads, names):
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(list(payloads))
    graph.add_edge(2, 1, None)
    graph.remove_node(0)
    assert described(hd.Graph(graph)) == (True, set(names), {tuple(names[::-1])})


@pytest.mark.parametrize("directed", [False, True])
def test_networkit_with_a_removed_node(directed):
    graph = networkit.Graph(4, directed=directed)
    graph.addEdge(3, 1)
    graph.removeNode(0)
    edges = {(3, 1)} if directed else both_ways({(3, 1)})
    assert described(hd.Graph(graph)) == (directed, {1, 2, 3}, edges)


def test_data_frame_columns_are_matched_by_name():
    frame = pd.DataFrame([[1, 0], [0, 0]], index=["a", "b"], columns=["b", "a"])
    assert described(hd.Graph(frame)) == (True, {"a", "b"}, {("a", "b")})


@pytest.mark.parametrize("empty", [nx.Graph, igraph.Graph, rustworkx.PyGraph, networkit.Graph])
def test_empty_graphs(empty):
    graph = hd.Graph(empty())
    assert (graph.n, len(graph.to_networkx()), graph.to_igraph().vcount()) == (0, 0, 0)


def test_foreign_graphs_go_straight_in():
    club = nx.karate_club_graph()
    assert hd.measure(club).mean() == pytest.approx(nx.average_shortest_path_length(club))
    assert hd.SBM.fit(club, "club").names == ("Mr. Hi", "Officer")


def test_labels_and_positions_go_out():
    graph = hd.Graph(np.eye(1), labels=["x"], positions=[[0.5, 1]], attributes={"label": [3]})
    expected = {"label": "x", "pos": [0.5, 1], "label_": 3}
    assert graph.to_networkx().nodes[0] == graph.to_igraph().vs[0].attributes() == expected


def test_repeated_names_are_not_merged():
    with pytest.raises(ValueError, match="distinct"):
        hd.Graph(np.eye(2), names=["a", "a"]).to_networkx()


def test_no_graph_or_table_library_is_needed(tmp_path):
    (tmp_path / "g.gml").write_text("graph [ node [ id 1 ] ]")
    program = """
import sys
sys.modules.update(dict.fromkeys(["igraph", "networkit", "networkx", "pandas", "rustworkx"]))
import hopdist as hd
hd.Graph([[0]])
hd.read_graph(sys.argv[1]).to_igraph()
"""
    run = subprocess.run([sys.executable, "-c", program, tmp_path / "g.gml"], capture_output=True)
    assert run.stderr.decode().endswith("pip install 'hopdist[igraph]'\n")
