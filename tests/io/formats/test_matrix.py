import pytest

import hopdist as hd
from tests.reference.graphs_by_name import both_ways, edge_set


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,0,1,0\nb,1,0,0\nd,0,0,0\n", "line 4: .* 'd' but no column"),
        (",a,b,c\na,0,1,0\nb,1,0,0\n", "line 1: .* 'c' but no row"),
        (",a,b\na,0,1\nb,NaN,0\n", "line 3: expected a number"),
        (",a,b,c\na,0,1,0\nb,1,0\nc,0,0,0\n", "line 3: the row has 3"),
    ],
)
def test_broken_files_name_the_line(file, text, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(file(text, "a.csv"))


def test_matrix_of_two_sides(file):
    graph = hd.read_graph(file(",x,y,z\na,0,1,0\nb,0,0,0\n"), bipartite=True)
    assert (graph.n, edge_set(graph)) == (5, both_ways({("La", "Ry")}))
