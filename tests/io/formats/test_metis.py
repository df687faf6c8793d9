import pytest

import hopdist as hd


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 1\n2\n0\n", "line 3: .* from 1 to 2"),
        (f"{10**12} 1\n2\n1\n", "line 1: .* announced"),
        ("3 1\n2\n3\n\n", "line 2: node 1 lists 2"),
        ("2 2\n2\n1\n", "line 1: 2 edges"),
        ("2 1\n2\n1\n1\n", "line 4: "),
    ],
)
def test_broken_files_name_the_line(file, text, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(file(text, "a.graph"))


def test_no_constraints_count_as_one(file):
    graph = hd.read_graph(file("3 1 10 0\n3 2\n3 1\n3\n", "a.graph"))
    assert (graph.n, graph.edges().tolist()) == (3, [[0, 1]])
