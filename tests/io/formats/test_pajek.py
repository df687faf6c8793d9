import pytest

import hopdist as hd


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 2\n*Edges\n0 1\n", "line 3: .* from 1 to 2"),
        (f"*Vertices {10**12}\n", "line 1: .* cannot plausibly"),
        ("*Vertices 2\n*Events\n", "line 2: .* not understood"),
        ("*Vertices 2\n*Vertices 2\n", "line 2: a second network"),
    ],
)
def test_broken_files_name_the_line(file, text, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(file(text, "a.net"))


def test_partitions_become_attributes(file):
    project = "*Vertices 2\n*Edges\n1 2\n*Partition team\n*Vertices 2\n4\n5\n"
    assert hd.read_graph(file(project)).attributes["team"].tolist() == [4, 5]


def test_member_chooses_a_network_and_its_values(file):
    path = file(
        "*Partition team\n*Vertices 3\n4\n5\n6\n*Cluster some\n1\n"
        "*Network pair\n*Vertices 2\n*Edges\n1 2\n*Network the trio\n*Vertices 3\n*Arcs\n3 1\n"
    )
    with pytest.raises(ValueError, match=r"line 12: .* 'pair', 'the trio' with member="):
        hd.read_graph(path)
    with pytest.raises(ValueError, match="no network 'other'"):
        hd.read_graph(path, member="other")
    pair, trio = (hd.read_graph(path, member=name) for name in ("pair", "the trio"))
    assert (pair.n, pair.directed, dict(pair.attributes)) == (2, False, {})
    assert (trio.edges().tolist(), trio.attributes["team"].tolist()) == ([[2, 0]], [4, 5, 6])


def test_names(file):
    graph = hd.read_graph(file('*Vertices 2\n1 "a &#34;b&#34;"\n2 "R&D"\n'))
    assert graph.names.tolist() == ['a "b"', "R&D"]
    assert hd.read_graph(file("*Vertices 2\n1 1\n2 1.0\n")).names.tolist() == ["1", "1.0"]


def test_arcs_without_vertices(file):
    graph = hd.read_graph(file("*Arcs\n1 3\n"))
    assert (graph.names.tolist(), graph.edges().tolist()) == ([1, 2, 3], [[0, 2]])
