import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import hopdist as hd
from hopdist.io.formats import table
from hopdist.io.formats.listing import Listing
from hopdist.io.formats.opened import starts_like
from hopdist.io.graphs import read_graph_file
from tests.reference.graphs_by_name import both_ways, described, edge_set

MTX = "%%MatrixMarket matrix coordinate real general\n"
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n{}\n</graphml>'
NODES = '<node id="a"/><node id="b"/><node id="c"/>'
PATH = both_ways({(1, 2), (2, 3)})
ABC = {"a", "b", "c"}

SAMPLES = {
    "mtx zeros": (
        MTX + "% c\n\n4 4 3\n1 2 -1\n% c\n2 3 0\n3 1 .5",
        (True, {1, 2, 3, 4}, {(1, 2), (3, 1)}),
    ),
    "mtx upper": (
        "%MatrixMarket MATRIX coordinate pattern symmetric \n3 3 2\n1 2\n3 2\n",
        (False, {1, 2, 3}, PATH),
    ),
    "mtx dense": (
        "%%MatrixMarket matrix array real general\n2 2\n0\n1\n0\n0\n",
        (True, {1, 2}, {(2, 1)}),
    ),
    "mtx two sides": (
        MTX + "1 2 1\n1 1 1\n",
        (False, {"L1", "R1", "R2"}, both_ways({("L1", "R1")})),
    ),
    "metis isolated": ("% c\n4 2\n2\n1 3\n2\n\n", (False, {1, 2, 3, 4}, PATH)),
    "metis weights": ("3 2 111 2\n1 5 5 2 9\n1 5 5 1 9 3 9\n1 5 5 2 9\n", (False, {1, 2, 3}, PATH)),
    "pajek lists": (
        "*Vertices 4\n*Arcslist\n1 2 3\n4\n*Edgeslist\n3 4\n*Arcs :2\n1 2 5\n",
        (True, {1, 2, 3, 4}, {(1, 2), (1, 3), (3, 4), (4, 3)}),
    ),
    "pajek names": (
        '% c\n*Network n\n*vertices 3\n1 "a" 0.1\n2 b\n3 "c"\n*Arcs\n*Edges\n1 2\n',
        (False, ABC, both_ways({("a", "b")})),
    ),
    "pajek matrix": ("*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n", (False, {1, 2, 3}, PATH)),
    "pajek two modes": (
        "*Vertices 3 1\n*Matrix\n0 2\n",
        (False, {1, 2, 3}, both_ways({(1, 3)})),
    ),
    "gml": (
        '# c\nCreator "x [ y"\nVersion 1\ngraph [ edge [ source 1 target 2 ] directed 1\n'
        'edge [ source 1 target 2 ] node [ id 1 label "a &amp; b" graphics [ id 9 ] ]\n'
        'node [ id 2 label "c" ] ]',
        (True, {"a & b", "c"}, {("a & b", "c")}),
    ),
    "graphml mixed": (
        GRAPHML.format(
            f'<graph edgedefault="undirected"><edge source="a" target="b"/>{NODES}'
            '<edge source="b" target="c" directed="true"/></graph>'
        ),
        (True, ABC, {("a", "b"), ("b", "a"), ("b", "c")}),
    ),
    "matrix reordered": (",c,a,b\na,0,0,1\nb,,0,0\nc,0,0,0\n", (True, ABC, {("a", "b")})),
    "matrix titled": (
        "Our matrix\n\nwho;a;b;c;\na;0;0,5;0;\nb;0;0;0;\nc;0;0;0;\n",
        (True, ABC, {("a", "b")}),
    ),
    "matrix without corner": (
        '"a" "b" "c"\n"a" 0 1 0\n"b" 0 0 0\n"c" 0 0 0\n',
        (True, ABC, {("a", "b")}),
    ),
    "matrix with top only": ("a,b,c\n0,1,0\n0,0,0\n0,0,0\n", (True, ABC, {("a", "b")})),
    "matrix names last": ("c,b,a,\n0,1,0,a\n0,0,0,b\n0,0,0,c\n", (True, ABC, {("a", "b")})),
    "matrix with notes": (
        ",a,b,c,x\na,0,1,0,ok\nb,0,0,0,\nc,0,0,0,ok\n",
        (True, ABC, {("a", "b")}),
    ),
    "matrix numbered": (",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", (False, {1, 2, 3}, PATH)),
    "matrix bare": ("0 1 0\n0 0 1\n0 0 0\n", (True, {0, 1, 2}, {(0, 1), (1, 2)})),
}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(("end", "encoding"), [("\n", "utf-8"), ("\r", "utf-16")])
def test_samples_by_content(file, name, end, encoding):
    text, expected = SAMPLES[name]
    read = read_graph_file(file(text.replace("\n", end).encode(encoding)))
    assert (read.format, described(read.graph)) == (name.split()[0], expected)


def test_one_row_adds_a_format(file, monkeypatch):
    def read(opened):
        n = int(opened.text.content.split()[1])
        return Listing(np.arange(n), np.column_stack([np.arange(n - 1), np.arange(1, n)]))

    def write(graph, path):
        path.write_text(f"path {graph.n}")

    row = table.Format("path", (".path",), starts_like("path "), read, write)
    monkeypatch.setattr(table, "FORMATS", (*table.FORMATS, row))
    graph = hd.read_graph(file("path 5"))
    assert (graph.n, graph.n_edges) == (5, 4)
    hd.write_graph(graph, path := file("", "g.path"))
    assert path.read_text() == "path 5"
    assert hd.read_graph(file("line 3"), format="path").n == 3


WRITERS = {
    "g.gml": nx.write_gml,
    "g.graphml": nx.write_graphml,
    "g.net": nx.write_pajek,
    "g.adjlist": nx.write_adjlist,
    "g.csv": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
}


@settings(max_examples=15)
@pytest.mark.parametrize("name", WRITERS)
@given(st.integers(2, 12), st.floats(0, 1), st.booleans(), st.sampled_from(["{}", "né{}"]))
def test_files_that_other_libraries_write(file, name, n, p, directed, pattern):
    graph = nx.relabel_nodes(nx.gnp_random_graph(n, p, 1, directed), pattern.format)
    WRITERS[name](graph, path := file("", name))
    read = hd.read_graph(path, directed if name in ("g.adjlist", "g.csv") else None)
    assert (read.n, read.directed) == (n, directed)
    assert {(str(a), str(b)) for a, b in edge_set(read)} == edge_set(hd.Graph(graph))


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "dia", "bsr", "mtx", "txt", "csv"])
def test_matrices_that_other_libraries_write(tmp_path, kind):
    dense = np.random.default_rng(0).random((130, 130) if kind == "txt" else (9, 9)) < 0.3
    matrix = scipy.sparse.coo_array(dense.astype(float))
    with open(path := tmp_path / "matrix", "wb") as stream:
        if kind == "mtx":
            scipy.io.mmwrite(stream, matrix)
        elif kind == "txt":
            np.savetxt(stream, dense)
        elif kind == "csv":
            pd.DataFrame(dense.astype(int)).to_csv(stream, index=False)
        else:
            scipy.sparse.save_npz(stream, matrix.asformat(kind))
    assert np.array_equal(hd.read_graph(path).edges(), hd.Graph(dense).edges())


EDGE_LISTS = [
    "source,target,Type\na,b,Directed\n",
    "% bip\n% 1 1 1\n1 1\n",
    'T\n"a b" c 1\nc d 2\n',
]


@settings(max_examples=300)
@given(
    st.sampled_from([text for text, _ in SAMPLES.values()] + EDGE_LISTS),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 8), st.text('0-9a,;"\n *%[<', max_size=3)),
        max_size=3,
    ),
)
def test_damaged_text_gives_a_graph_or_an_error_that_names_the_file(file, text, edits):
    for where, length, new in edits:
        start = int(where * len(text))
        text = text[:start] + new + text[start + length :]
    path = file(text)
    try:
        graph = hd.read_graph(path)
    except ValueError as error:
        outcome = str(error).startswith(str(path))
    else:
        outcome = (graph.edges() < graph.n).all()
    assert outcome
