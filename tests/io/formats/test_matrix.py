import itertools

import pytest

import hopdist as hd
from tests.reference.graphs_by_name import both_ways, edge_set


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,0,1,0\nb,1,0,0\nd,0,0,0\n", "line 4: .* 'd' but no column"),
        (",a,b,c\na,0,1,0\nb,1,0,0\n", "line 1: .* 'c' but no row"),
        (",V1,V2,V3,V4\n" + "1,0,1,0,0\n2,1,0,NA,0\n3,0,0,0,0\n4,0,0,0,0\n", "line 3: expected"),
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


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', [1, 2, 3]),
        ('"V1" "V2" "V3"\n"1" 0 1 0\n"2" 1 0 1\n"3" 0 1 0\n', [1, 2, 3]),
        (",n1,n2,n3\nn1,0,1,0\nn2,1,0,1\nn3,0,1,0\n", ["n1", "n2", "n3"]),
        ("V1,V2,V3,V4\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", ["V1", "V2", "V3", "V4"]),
        ("0 1 inf\n1 0 2\nInf 2 0\n", [0, 1, 2]),
    ],
)
def test_matrices_as_programs_write_them(file, text, path):
    assert edge_set(hd.read_graph(file(text))) == both_ways(set(itertools.pairwise(path)))
