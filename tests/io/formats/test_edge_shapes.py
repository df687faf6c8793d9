import itertools
import re

import pytest

import hopdist as hd
from hopdist.io.formats import adjacency_list
from hopdist.io.formats.opened import Opened
from hopdist.io.tables.source import open_source
from tests.reference.graphs_by_name import both_ways, edge_set

EDGES = sorted({tuple(sorted((i, (i + step) % 12))) for i in range(12) for step in (1, 4)})


def rows(template, top=""):
    return top + "".join(template.format(a=a, b=b, i=i) + "\n" for i, (a, b) in enumerate(EDGES))


def named(pattern):
    return {(pattern.format(a), pattern.format(b)) for a, b in EDGES}


@pytest.mark.parametrize(
    ("text", "edges", "columns"),
    [
        (rows("10{i:02} {a} {b}"), set(EDGES), (1, 2)),
        (rows("e{a}\tnear\te{b}"), named("e{}"), (0, 2)),
        (rows("e{a},near,e{b}", "head,relation,tail\n"), named("e{}"), ("head", "tail")),
        (rows("{i},{b},{a}", "trip,toStop,fromStop\n"), set(EDGES), ("fromStop", "toStop")),
        (rows("{i}\t{a}\t{b}", "#Row ID\tGene A\tGene B\n"), set(EDGES), ("Gene A", "Gene B")),
        (rows("{i},1{i},{a},{b}", "start_time,end_time,a,b\n"), set(EDGES), ("a", "b")),
        (
            rows("x,y,{a},{b}", "src_city,dst_city,src_no,dst_no\n"),
            set(EDGES),
            ("src_no", "dst_no"),
        ),
        (rows("{a},{b},2020-01-01,2021-01-01", "p,q,from,to\n"), set(EDGES), ("p", "q")),
        (rows("{a},{b},{i},1{i}", "p,q,start,end\n"), set(EDGES), ("p", "q")),
        (rows("n{a},n{b}", "0,1\n"), named("n{}"), (0, 1)),
        (rows("{i},{a},{b}", ",0,1\n"), set(EDGES), (1, 2)),
        (rows("{a},{b},0.5", "0,1,2\n"), set(EDGES), (0, 1)),
        ("\n".join(" ".join(map(str, side)) for side in zip(*EDGES, strict=True)), set(EDGES), ()),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_clear_tables_are_read_silently(file, text, edges, columns):
    graph = hd.read_graph(file(text), directed=True)
    assert (edge_set(graph), graph.reading.columns) == (edges, columns)


NEIGHBOURS = "".join(
    ",".join(str((i + step) % 12) for step in (0, 1, 4, -1, -4)) + "\n" for i in range(12)
)


@pytest.mark.parametrize(
    ("text", "advice", "edges"),
    [
        (rows("L{i},K{i},S{a},S{b}"), {"columns": (2, 3)}, named("S{}")),
        (NEIGHBOURS, {"format": "adjlist"}, set(EDGES)),
        ("a b c\nb a\nc a d\nd c b\n", {"format": "adjlist"}, {"ab", "ac", "cd", "db"}),
        ("0.5 a x\n0.25 b x\n", {"columns": (1, 2)}, {"ax", "bx"}),
        ("1,a,x\n2,b,x\n3,b,y\n", {"columns": (1, 2)}, {"ax", "bx", "by"}),
        ("id,who,whom\n1,a,b\n2,b,c\n", {"columns": ("who", "whom")}, {"ab", "bc"}),
        ("a is x\na is y\nb is x\nb is y\n", {"columns": (0, 2)}, {"ax", "ay", "bx", "by"}),
        (rows("e{a},near,e{b}", "wer,wie,wen\n"), {"header": True}, named("e{}")),
        ("1 2 3 1 2\n2 3 1 3 1\n", {"columns": (0, 1)}, {(1, 2), (2, 3)}),
        (
            "1 0 0 0\n0 0 0 1\n0 0 0 0\n",
            {"format": "matrix", "bipartite": True},
            {("L0", "R0"), ("L1", "R3")},
        ),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_advice_leads_to_the_right_graph(file, text, advice, edges):
    said = " and ".join(itertools.starmap("{}={!r}".format, advice.items()))
    with pytest.raises((ValueError, hd.ReadWarning), match=re.escape(said)):
        hd.read_graph(file(text))
    assert edge_set(hd.read_graph(file(text), **advice)) == both_ways(set(map(tuple, edges)))


def test_names_of_two_words_are_joined(file):
    with pytest.warns(hd.ReadWarning, match="2 words, as in 'Stop 0'"):
        graph = hd.read_graph(file(rows("Stop {a} Stop {b} {{}}")), directed=True)
    assert edge_set(graph) == named("Stop {}")


@pytest.mark.parametrize(
    ("note", "directed"),
    [("# Directed, weighted", True), ("% weighted directed graph", True), ("# Directed by", False)],
)
def test_direction_in_a_comment(file, note, directed):
    assert hd.read_graph(file(f"{note}\n1 2 3\n")).directed == directed


def test_the_graph_says_how_it_was_read(file):
    graph = hd.read_graph(file("w,to,from\n1,a,b\n1,a,a\n"), directed=True)
    assert str(graph.reading) == "edgelist, directed, as asked; ends in columns 'from', 'to'"
    assert (graph.reading.loops, graph.reading.skipped, graph.giant().reading) == (1, (1,), None)


KITE = {("a", "b"), ("a", "c"), ("b", "c"), ("b", "d"), ("c", "d"), ("c", "a")}


@pytest.mark.parametrize(
    "text",
    [
        "a\tb,c\nb\tc,d\nc\td,a\n",
        'node,neighbours\na,"b, c"\nb,"c, d"\nc,"d, a"\n',
        "user;friends\na;['b', 'c']\nb;['c', 'd']\nc;['d', 'a']\nd;[]\n",
    ],
)
def test_neighbours_in_one_cell(file, text):
    with pytest.warns(hd.ReadWarning, match="lists of neighbours"):
        assert edge_set(hd.read_graph(file(text), True)) == KITE


@pytest.mark.parametrize(
    "text",
    [
        "a: b c\nb: c d\nc: d a\nd:\n",
        "# lists\na: [b, c]\nb: [c, d]\nc: [d, a]\n",
        "SUID,interaction,name,shared name\n"
        + "".join(f"7,pp,{u} (pp) {v},{u} (pp) {v}\n" for u, v in sorted(KITE)),
    ],
)
def test_colons_and_cytoscape_tables(file, text):
    assert edge_set(hd.read_graph(file(text), True)) == KITE


@pytest.mark.parametrize("text", ["1: 0 1 1\n2: 1 0 0\n3: 1 0 0\n", "1: 2 0.5\n2: 3 0.5\n"])
def test_entries_and_weights_after_a_colon_are_no_neighbours(file, text):
    path = file(text)
    assert adjacency_list.guess(Opened(path, open_source(path))) is None


def test_names_with_commas_are_no_lists(file):
    pairs = {("Lee, Ann", "Roy, Bo"), ("Roy, Bo", "Day, Cy"), ("Day, Cy", "Fox, Di")}
    text = "".join(f"{u}\t{v}\n" for u, v in sorted(pairs))
    assert edge_set(hd.read_graph(file(text), True)) == pairs


def test_doubled_colons_and_a_leading_count(file):
    assert hd.read_graph(file("1::2::5::978300760\n2::1::3::978300761\n"), bipartite=True).n == 4
    assert edge_set(hd.read_graph(file("2\n1 2 0\n2 3 0\n"), True, header=True)) == {(1, 2), (2, 3)}


def test_printed_pairs_are_refused(file):
    with pytest.raises(ValueError, match="pairs in brackets"):
        hd.read_graph(file("(1, 2)\n(2, 3)\n"))


def test_columns_do_not_make_an_edge_list_of_another_format(file):
    with pytest.raises(ValueError, match="DOT"):
        hd.read_graph(file("graph G {\na -- b\nb -- c\n}\n"), columns=(0, 2))
    path = file('{"links": [{"source": 1, "target": 2}]}\n')
    assert edge_set(hd.read_graph(path, True, columns=(0, 1))) == {(1, 2)}
    path = file("<a> <p> <b> .\n<b> <p> <c> .\n")
    assert hd.read_graph(path, columns=(0, 2)).n == 3
