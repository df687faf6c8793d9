import csv
import gzip

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopdist as hd
from hopdist.io.formats.table import FORMATS
from hopdist.io.labels import write_labels
from tests.reference.graphs_by_name import described

TEXT = st.text('aé#%*<,;"| \t1', min_size=1, max_size=4).filter(
    lambda name: name == name.strip() and not name.isdecimal()
)
NAMES = st.lists(TEXT | st.sampled_from(["source", "node", "NA"]), max_size=6, unique=True)


@settings(max_examples=80)
@given(
    NAMES | st.lists(st.integers(-5, 2**64), max_size=20, unique=True),
    st.floats(0, 0.5),
    st.booleans(),
    st.sampled_from(["g.txt", "g.CSV", "g.csv.gz", "g.bz2"]),
)
def test_graph_and_labels_come_back_whole(file, names, density, directed, name):
    matrix = np.random.default_rng(0).random((len(names),) * 2) < density
    graph = hd.Graph(matrix, directed=directed, names=names, labels=names[::-1])
    hd.write_graph(graph, path := file("", name))
    assert described(hd.read_graph(path)) == described(graph)
    if names:
        write_labels(graph, path)
        assert hd.read_labels(path) == dict(zip(names, names[::-1], strict=True))


@pytest.mark.parametrize("name", ["g.txt", "g.xz"])
def test_numbered_nodes_keep_their_places(tmp_path, name):
    graph = hd.Graph.from_edges(np.random.default_rng(1).integers(0, 3000, (1000, 2)), n=3005)
    hd.write_graph(graph, tmp_path / name)
    read = hd.read_graph(tmp_path / name)
    assert np.array_equal(read.names, graph.names)
    assert np.array_equal(read.edges(), graph.edges())


def test_it_survives_a_spreadsheet(tmp_path):
    graph = hd.Graph.from_edges([(1, 0)], n=3, directed=True)
    hd.write_graph(graph, path := tmp_path / "g.csv")
    rows = list(csv.reader(path.read_text().splitlines()))
    with path.open("w", encoding="utf-16", newline="") as file:
        csv.writer(file, delimiter=";", quoting=csv.QUOTE_ALL).writerows(rows)
    assert described(hd.read_graph(path)) == described(graph)


def test_other_programs_read_it(tmp_path):
    hd.write_graph(hd.Graph.from_edges([(0, 2)]), tmp_path / "g.txt.gz")
    assert gzip.decompress((tmp_path / "g.txt.gz").read_bytes()).endswith(b"\n0\t2\n")
    assert list(nx.read_edgelist(tmp_path / "g.txt.gz", nodetype=int).edges) == [(0, 2)]


@pytest.mark.parametrize("names", [[1, "1"], [3, 3], ["a", ""], ["a", " b"], ["1", "1.0"]])
def test_names_that_would_not_come_back_are_refused(tmp_path, names):
    with pytest.raises(ValueError, match="use save"):
        hd.write_graph(hd.Graph(np.ones((2, 2)), names=names), tmp_path / "g")


@pytest.mark.parametrize("compressed", ["", ".gz"])
def test_the_suffix_of_another_format_warns_and_still_reads_back(tmp_path, compressed):
    graph = hd.Graph.from_edges([("a", "b"), ("b", "c")], directed=True)
    for suffix in (suffix for row in FORMATS for suffix in row.suffixes):
        with pytest.warns(UserWarning, match=f"ends in {suffix}"):
            hd.write_graph(graph, path := tmp_path / f"g{suffix}{compressed}")
        back = hd.read_graph(path)
        assert (back.directed, back.names.tolist()) == (True, ["a", "b", "c"])
        assert back.edges().tolist() == graph.edges().tolist()
