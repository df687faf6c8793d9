import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopdist as hd
from tests.reference.graphs_by_name import both_ways, described, edge_set

NUMBERED = {(1, 2), (2, 3), (3, 10)}
NAMED = {("Ann", "Bob"), ("Bob", "Cy"), ("Cy", "Dee")}


def fill(template, edges):
    """The template's part before | once, and the part after it for each edge."""
    top, _, row = template.partition("|")
    return top + "".join(row.format(a=a, b=b, i=i) for i, (a, b) in enumerate(sorted(edges), 1))


@pytest.mark.parametrize("edges", [NUMBERED, NAMED], ids=["numbered", "named"])
@pytest.mark.parametrize(
    "template",
    [
        "|{a} {b}\n",
        "|  {a} \t {b}  \r\n\r\n",
        "|{a}\t{b}\r",
        "|{a}, {b}, 1.5\n",
        "|{a};{b};1,5\n;;\n",
        "|{a} {b} 1,5\n",
        "|{a}|{b}|-1\n",
        '|"{a}" , "{b}"\n',
        '|"{a}" "{b}"\n',
        "|,{a},{b},\n",
        "|{a} {b} # a, b; c\n",
        "|{a} {b} {{'weight': 3, 'note': \"it's\"}}\n",
        "\ufeff# A comment, with a comma\n% and another\n|{a} {b}\n# between\n",
        "source,target\n|{a},{b}\n",
        "source,target\n|{a},{b}\nsource,target\n",
        "Weight;Target;Source\n|1;{b};{a}\n",
        "From Node\tTo Node\n|{a}\t{b}\n",
        "# weight, target, source\n|7,{b},{a}\n",
        "#source target\n|{a} {b}\n",
        "u v\n|{a} {b}\n",
        "node1 node2\n|{a} {b}\n",
        "V1,V2\n|{a},{b}\n",
        "id,gene_a,gene_b,source\n|{i},{a},{b},BioGRID\n",
        "person,friend\n|{a},{b}\n",
        "wer,wen,wie oft\n|{a},{b},3\n",
        ",from,to\n|{i},{a},{b}\n",
        ",wer,wen\n|{i},{a},{b}\n",
        '"from" "to"\n|"{i}" "{a}" "{b}"\n',
        "sep=;\n|{a};{b}\n",
        "Our friendships\n\n|{a},{b}\n",
        "Our friendships,,\n,,\n|{a},{b},1\n",
        "The friendships of 2021\n|{a} {b}\n",
        "Our old friendships\n\n|{a} {b}\n",
        "Survey, second wave\nYear,2021\n\nsource,target\n|{a},{b}\n",
        "Exported:,today\n|{a},{b}\n",
        "Who,,How\nsource,target,weight\n|{a},{b},1\n",
    ],
)
def test_messy_tables_read_as_clean_ones(file, template, edges):
    assert edge_set(hd.read_graph(file(fill(template, edges)), directed=True)) == edges


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("5,10,1.0\n", {(5, 10)}),
        ("a#1 b\nb c\n", {("a#1", "b"), ("b", "c")}),
        ("1 2\n2 a#1\n", {("1", "2"), ("2", "a#1")}),
        ("a#1 2\n3 4\n", {("a#1", "2"), ("3", "4")}),
        ("a #b\n", {("a", "#b")}),
        ("NA,FR\nnull,NA\n", {("NA", "FR"), ("null", "NA")}),
        ("007 7\n7 8\n", {("007", "7"), ("7", "8")}),
        ("-1 2\n", {(-1, 2)}),
        ("1.0,2\n2.000e+00,1e+05\n", {(1, 2), (2, 100_000)}),
        (f"1 {10**18}\n{2**63 - 1} 1\n", {(1, 10**18), (2**63 - 1, 1)}),
        (f"-1 {2**63}\n{2**63 + 1} {10**30}\n", {(-1, 2**63), (2**63 + 1, 10**30)}),
        ("New York,Los Angeles\n", {("New York", "Los Angeles")}),
        ('"Korea, Rep.","a ""b"""\n"x\ny",z\n', {("Korea, Rep.", 'a "b"'), ("x\ny", "z")}),
        ("Korea, Rep.;Fiji;1,5\nFiji;Chad;2\n", {("Korea, Rep.", "Fiji"), ("Fiji", "Chad")}),
        ("gi|1 gi|2\n", {("gi|1", "gi|2")}),
        ("1\t2\n2\t3\n3 4\n", {(1, 2), (2, 3), (3, 4)}),
        ("1 2\n2 3 5\n3 4\n", {(1, 2), (2, 3), (3, 4)}),
        ("a b\n\nc d\n", {("a", "b"), ("c", "d")}),
        ("a b 1.5\nc d\nd e\n", {("a", "b"), ("c", "d"), ("d", "e")}),
        ("u v\nx y\n", {("u", "v"), ("x", "y")}),
        ("node1 node2\nnode3 node4\n", {("node1", "node2"), ("node3", "node4")}),
        ("start end\nstart mid\n", {("start", "end"), ("start", "mid")}),
        ("ann bob\n1 2\n2 3\n3 ann\n", {("ann", "bob"), ("1", "2"), ("2", "3"), ("3", "ann")}),
        ("ann,bob,n/a\ncy,dee,1\n", {("ann", "bob"), ("cy", "dee")}),
        ("source,target\nsource,sink\n", {("source", "sink")}),
        ("go from\nfrom to\nto go\n", {("go", "from"), ("from", "to"), ("to", "go")}),
        ("0 1 1\n1 2 1\n2 0 1\n", {(0, 1), (1, 2), (2, 0)}),
        ("Zoe\u0308 b\nZo\u00eb c\n", {("Zoë", "b"), ("Zoë", "c")}),
    ],
)
def test_no_row_or_name_is_lost(file, text, edges):
    graph = hd.read_graph(file(text), directed=True)
    assert edge_set(graph) == edges
    assert graph.names.tolist() == sorted({name for edge in edges for name in edge})


CHAIN = "".join(f"{i} {i + 1}\n" for i in range(9))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows"),
        ("source,target\n", "no rows"),
        ("head,relation,tail\n", "no rows"),
        ("1 2\n2 3\n4\n", "line 3: .* one is missing"),
        ("7\n1 2\n2 3\n", "line 1: .* header=True if it counts"),
        (CHAIN * 30 + "4\n", "line 271: "),
        ("ann\nann,bob\nbob,cy\n", "line 1: "),
        ("w,source,target\n1,2\n2,3\n", "line 2: .* one is missing"),
        ("a,b\nb,\n", "line 2: the target is empty"),
        ('a,b\n"b,c\nc,d\n', "line 2: the quotes"),
        ("a b\nb c\nNew York a\nc d\n", "line 3: .* quote names"),
        ("0 1 2 3\n1 2\n2 3\n", "line 1: .*format='adjlist'"),
        ("#tag ann\nann bob\n", "line 1: .* a comment or a row"),
        ("ann bob\n#x y\n", "line 2: .* a comment or a row"),
        ("wer wen\nP53 BRCA1\nP53 MDM2\n", "line 1: .* an edge or a header"),
        ("source,target\nid,id\n1,2\n2,3\n", "line 2: .* second header"),
        ("10 9\n" + CHAIN, "line 1: .* numbers of nodes and edges"),
        ("1,2\n2,3\n3,4\n4,5\n5,6\n6,7\nTotal,27\n", "line 7: .* totals"),
        ("1,2\nNaN,3\n3,4\n4,5\n", "line 2: 'NaN' stands among"),
        ("1,2\n#REF!,3\n3,4\n4,5\n", "line 2: '#REF!' stands among"),
        ("from,to\n-,-\n3,4\n4,5\n", "line 2: '-' stands among"),
        ("target,weight\na,1\nb,2\n", "line 1: there is no"),
        ("% sym unweighted\n1 2\n0 1\n", "line 3: KONECT numbers nodes from 1"),
        (f"% sym\n% 1 {10**12} {10**12}\n1 2\n", "line 2: .* cannot plausibly"),
        ('{"nodes": [1, 2]}', "JSON"),
        ("digraph g {\n a -> b\n}\n", "DOT"),
    ],
)
def test_broken_and_ambiguous_tables_are_refused(file, text, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(file(text))


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("#t a\na b\n", {"comments": ""}, {("#t", "a"), ("a", "b")}),
        ("#t a\na b\n", {"comments": "#"}, {("a", "b")}),
        ("source target\na b\n", {"header": False}, {("source", "target"), ("a", "b")}),
        ("a b\nb c\n", {"header": True}, {("b", "c")}),
        ("9 9\n1 2\n", {"header": True}, {(1, 2)}),
        ("id,Who,Whom\n1,a,b\n", {"columns": ("who", "Whom")}, {("a", "b")}),
        ("9 1 2\n9 2 3 4 5\n", {"columns": (2, 1)}, {(2, 1), (3, 2)}),
        ("1 2\n2 NaN\n2 1\n", {"columns": (0, 1)}, {("1", "2"), ("2", "NaN"), ("2", "1")}),
        ("a,b:c,d\n", {"delimiter": ":"}, {("a,b", "c,d")}),
        ("0 1 2\n1 2\n3\n", {"format": "adjlist"}, {(0, 1), (0, 2), (1, 2)}),
    ],
)
def test_options_settle_what_is_ambiguous(file, text, options, edges):
    assert edge_set(hd.read_graph(file(text), True, **options)) == edges


@pytest.mark.parametrize(
    "options",
    [
        {"directed": "yes"},
        {"format": "csv"},
        {"delimiter": ", "},
        {"header": 1},
        {"columns": (0,)},
        {"columns": (1, 1)},
        {"columns": (0, 5)},
        {"columns": ("a", "b")},
        {"comments": 5},
        {"encoding": "klingon"},
        {"bipartite": None},
        {"member": "a"},
    ],
    ids=str,
)
def test_bad_options_are_named(file, options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options)).rstrip("s")):
        hd.read_graph(file("1 2\n"), **options)


SNAP = "# Directed graph (each unordered pair of nodes is saved once): a.txt\n"


@pytest.mark.parametrize(
    ("text", "asked", "facts"),
    [
        ("1 2\n2 1\n2 2\n", None, (False, "default", 1, 1, 1)),
        ("1 2\n2 1\n2 2\n1 2\n", True, (True, "forced", 2, 1, 1)),
        (SNAP + "1 2\n2 1\n2 3\n", None, (True, "declared", 3, 0, 0)),
        (SNAP + "1 2\n2 1\n", None, (False, "declared", 1, 0, 0)),
        (SNAP + "1 2\n2 1\n2 3\n", False, (False, "forced", 2, 0, 1)),
        ("# Directed graph: a\n1 2\n2 1\n", None, (True, "declared", 2, 0, 0)),
        ("# Undirected graph: a\n1 2\n", None, (False, "declared", 1, 0, 0)),
        ("# Undirected graph: a\n1 2\n", True, (True, "forced", 2, 0, 0)),
        ("# Directed by Ann\n1 2\n", None, (False, "default", 1, 0, 0)),
        ("% asym posweighted\n1 2 5\n1 2 3 1999\n", None, (True, "declared", 1, 0, 1)),
        ("Source,Target,Type\n1,2,Directed\n", None, (True, "declared", 1, 0, 0)),
        ("Source,Target,Type\n1,2,Undirected\n", None, (False, "declared", 1, 0, 0)),
        ("Source,Target,Type\n1,2,Directed\n2,3,Undirected\n", None, (True, "declared", 3, 0, 0)),
    ],
)
def test_direction_and_what_was_dropped(file, text, asked, facts):
    graph = hd.read_graph(file(text), asked)
    read = graph.reading
    assert (graph.directed, read.direction, graph.n_edges, read.loops, read.repeats) == facts


def test_sides_of_a_bipartite_graph_stay_apart(file):
    edges = both_ways({("L1", "R1"), ("L2", "R1")})
    assert edge_set(hd.read_graph(file("1 1\n2 1\n"), bipartite=True)) == edges
    graph = hd.read_graph(file("% bip unweighted\n% 2 2 3\n1 1\n2 1\n"))
    assert described(graph) == (False, {"L1", "L2", "R1", "R2", "R3"}, edges)
    assert graph.attributes["side"].tolist() == [0, 0, 1, 1, 1]


def test_node_table_adds_nodes_and_attributes(file):
    nodes = file("Label,Id,age\nAnn,1,30\nZed,9,\n", "nodes.csv")
    graph = hd.read_graph(file("1 2\n"), nodes=nodes)
    assert graph.names.tolist() == [1, 2, 9]
    assert graph.attributes["Label"].tolist() == ["Ann", None, "Zed"]
    assert graph.attributes["age"].tolist() == [30, None, None]


def test_native_and_general_readers_agree(file):
    ends = np.random.default_rng(0).integers(0, 10**12, 500)[np.arange(4000) ** 2 % 499]
    pairs = ends.reshape(-1, 2).tolist()
    native, general = (
        hd.read_graph(file("".join(row.format(*pair) for pair in pairs)))
        for row in ("{},{}\n", '"{}",{}\n')
    )
    assert native.names.tolist() == general.names.tolist()
    assert np.array_equal(native.edges(), general.edges())


WORDS = st.text("abé ,;\"#'", min_size=1, max_size=5).map(lambda word: f"k{word}z")


@settings(max_examples=120)
@given(st.data(), st.sampled_from(",;\t "), st.sampled_from(["\n", "\r\n", "\r"]), st.booleans())
def test_any_way_of_saving_gives_the_same_graph(file, data, delimiter, end, has_header):
    names = data.draw(st.sampled_from([WORDS, st.integers(0, 10**15)]))
    edges = data.draw(st.lists(st.tuples(names, names), min_size=1, max_size=7))
    extra = data.draw(st.sampled_from([[], [0.5], ["x y", 2]]))
    rows = [["source", "target", "w", "t"][: 2 + len(extra)]] * has_header
    rows += [[*edge, *extra] for edge in edges]
    quote_all = data.draw(st.booleans())

    def cell(value):
        plain = not quote_all and not set(str(value)) & set(' ,;"')
        return str(value) if plain else '"' + str(value).replace('"', '""') + '"'

    lines = [delimiter.join(map(cell, row)) for row in rows]
    lines.insert(data.draw(st.integers(0, len(lines))), data.draw(st.sampled_from(["", "  "])))
    if data.draw(st.booleans()):
        lines.insert(0, "A list of who knows whom in the office")
    encoding = data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]))
    graph = hd.read_graph(file(end.join(lines).encode(encoding)), directed=True)
    nodes = {name for edge in edges for name in edge}
    assert described(graph) == (True, nodes, {(a, b) for a, b in edges if a != b})
