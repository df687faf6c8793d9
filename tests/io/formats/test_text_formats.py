import pytest

import hopdist as hd
from tests.io.formats.samples import GEXF, LINK, SAMPLES
from tests.reference.graphs_by_name import described


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(("end", "encoding"), [("\n", "utf-8"), ("\r", "utf-16")])
def test_samples(file, name, end, encoding):
    suffix, text, expected = SAMPLES[name]
    graph = hd.read_graph(file(text.replace("\n", end).encode(encoding), f"g{suffix}"))
    assert (graph.reading.format, described(graph)) == (name.split()[0], expected)


def test_xml_below_a_long_comment(file):
    assert hd.read_graph(file(GEXF.replace("note", "a b\n" * 20_000))).n_edges == 3


def test_attributes_of_gexf(file):
    attributes = hd.read_graph(file(GEXF)).attributes
    assert {key: values.tolist() for key, values in attributes.items()} == {
        "age": [30, 7, 7],
        "label": ["Ann", None, None],
    }


def test_json_ids_that_differ_only_in_type(file):
    text = '{"nodes": [{"id": 1, "k": 5}, {"id": "1"}], "links": [{"source": 1, "target": "1"}]}'
    graph = hd.read_graph(file(text))
    assert (graph.n, graph.n_edges, graph.attributes["k"].tolist()) == (2, 1, [5, None])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g", GEXF.replace('target="c"', 'target="d"'), "line 7: no node has the id 'd'"),
        ("g", GEXF.replace("mutual", "odd"), "line 7: .*'odd'"),
        ("g", GEXF.replace('"30"', '"x"'), "line 5: 'x' is not of type integer"),
        ("g", f'{{"nodes": [{{"id": "a"}}], "links": {LINK}}}', "no node has the id 'b'"),
        ("g", '{"links": [{"source": "a", "target": null}]}', "needs a source and a target"),
        ("g", '{"a": ["b"]}', "neither node-link"),
        ("g", '{"a": 1}\n{"a": 2}\n', "line 2: .*JSON Lines"),
        pytest.param("g", "[" * 100_000, "nested too deeply", id="deep JSON"),
        ("g", GEXF[:-40], "line 8: the XML is broken"),
        ("g", '<?xml version="1.0"?>\n<gexf>', "broken XML"),
        ("g", "[1, 2]\n[2, 3]\n", "line 2: .*JSON Lines"),
        ("g", '// note\n{"links": []}', "line 1: the JSON is broken"),
        ("g", "p edge 2 1\ne 0 1\n", "line 2: .* from 1 to 2"),
        ("g", "p sp 3 2\na 1 2 5\n", "line 1: 2 edges are announced"),
        ("g", f"p edge {10**12} 0\n", "cannot plausibly"),
        ("g.sif", "a b\n", "line 1: .*format='edgelist'"),
        ("g.sif", "a b 1\nb c 2\nc a 1\n", "line 1: 'b' could be a node .*format='edgelist'"),
        ("g.sif", "a pp b 0.5\n", r"line 1: .*columns=\(0, 2\)"),
        ("g.sif", "a\tpp\tb\nb pp c\n", "line 2: .*split by spaces"),
        ("g", "1 2\n2 3\n3 1\n#\n1 3\n", "format='tgf' or format='edgelist'"),
        ("g.tgf", "1 a\n#\n1 2\n", "line 3: no node"),
    ],
)
def test_broken_and_ambiguous_files(file, name, text, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(file(text, name))


FOREIGN = [
    ("DOT", "/* made\nby hand */\n// so\ndigraph G {\n1 -> 2\n}\n"),
    ("DOT", '# note\nstrict graph "a b"\n{ a -- b }\n'),
    ("LEDA", "# note\nLEDA.GRAPH\nvoid\nvoid\n"),
    ("DL", "DL\nN=3\nformat = edgelist1\ndata:\n1 2\n"),
    ("DL", "dl n 3 format edgelist1\n1 2\n"),
    ("GDF", "nodedef>name VARCHAR\na\n"),
    ("VNA", "*Node data\nID\na\n*Tie data\nfrom to\na b\n"),
    ("TLP", '(tlp "2.3"\n(nodes 0 1)\n'),
    ("LGF", "@nodes\nlabel\n0\n1\n@arcs\n"),
    ("LGL", "# a\nb 1\nc 2\n# b\nc 1\n"),
    ("graph6", "DQc\n"),
    ("graph6", ">>sparse6<<:Fa@x^\n"),
    ("multiline", "a 1\nb {}\nb 0\n"),
    ("CNF", "c note\np cnf 2 1\n1 -2 0\n"),
    ("TSPLIB", "NAME : x\nTYPE : HCP\n"),
    ("STP", "33D32945 STP File\n"),
    ("Harwell", "title  key\n 3 1 1 0\npsa  3 3 2 0\n(16I5) (16I5)\n"),
    ("Octave", "# Created by Octave\n# name: A\n# type: sparse matrix\n1 2 1\n"),
    ("RDF", "@prefix : <urn:x> .\n:a :knows :b .\n"),
    ("RDF", "<urn:a> <urn:knows> <urn:b> .\n"),
    ("RDF", '<?xml version="1.0"?>\n<rdf:RDF xmlns:rdf="x"/>'),
    ("XGMML", '<graph label="x">\n<node id="1"/>\n</graph>'),
    ("GXL", "<gxl>\n<graph/></gxl>"),
    ("HTML", "<!DOCTYPE html>\n<title>Not found</title>"),
    ("XML", "<rows>\n<row>1 2</row>\n</rows>"),
    ("Markdown", "| a | b |\n|--:|--:|\n| 1 | 2 |\n"),
    ("Newick", "((a, b), c);\n"),
    ("SQL", "-- dump\nCREATE TABLE edges (a, b);\n"),
    ("pickle", b"\x80\x04\x95\x05\0\0"),
    ("pickle", b"(lp0\nI1\na."),
    ("graph-tool", b"\xe2\x9b\xbe gt\x01\0"),
    ("HDF5", b"\x89HDF\r\n\x1a\n\0"),
    ("version 7.3", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM"),
    ("SQLite", b"SQLite format 3\0"),
    ("R data", b"RDX3\nX\n\0\0\0\3"),
    ("R data", b"X\n\0\0\0\3\0\4"),
    ("Stata", b"<stata_dta><header>"),
    ("7-Zip", b"7z\xbc\xaf\x27\x1c"),
]


@pytest.mark.parametrize(("name", "content"), FOREIGN)
def test_other_formats_are_refused_by_name(file, name, content):
    with pytest.raises(ValueError, match=f" is .*{name}"):
        hd.read_graph(file(content))


@pytest.mark.parametrize(
    "text",
    [
        "graph tree\ntree dl\n",
        "dl n\nn graph\n",
        "<a> <b>\n<b> <c>\n",
        "c p\np e\n",
        "# 2001\n1 2\n# 2002\n2 3\n",
        "1 2\n#\n2 3\n",
        "(1) (2)\n(2) (3)\n",
    ],
)
def test_edge_lists_that_resemble_other_formats(file, text):
    graph = hd.read_graph(file(text))
    assert (graph.reading.format, graph.n, graph.n_edges) == ("edgelist", 3, 2)


def test_member_needs_a_file_with_parts(file):
    with pytest.raises(ValueError, match="member='a' was given"):
        hd.read_graph(file("1 2\n"), member="a")
    with pytest.raises(ValueError, match="member='a' was given"):
        hd.read_labels(file("1 2\n"), member="a")
