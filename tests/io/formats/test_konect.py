import pytest

import hopdist as hd
from tests.reference.graphs_by_name import both_ways, edge_set


@pytest.mark.parametrize(
    "rows", ["1\t2 1 10\n2 3\n3 4  1\n", "1\t2\n2\t3\t1 10\n3\t4 \t1\n"], ids=["spaces", "tabs"]
)
def test_tabs_and_spaces_mix(file, rows):
    graph = hd.read_graph(file("% asym positive\n" + rows))
    assert edge_set(graph) == {(1, 2), (2, 3), (3, 4)}


@pytest.mark.parametrize(
    ("kind", "edges"),
    [
        ("sym dynamic", both_ways({(2, 3), (3, 4)})),
        ("asym dynamic", {(1, 2), (2, 3), (3, 4)}),
        ("asym signed", {(1, 2), (2, 1), (2, 3), (3, 4)}),
    ],
)
def test_a_history_gives_its_last_state(file, kind, edges):
    rows = "1 2 +1 10\n2 1 -1 20\n2 3 1 50\n2 3 -1 40\n2 3 1 30\n3 4\n"
    graph = hd.read_graph(file(f"% {kind}\n{rows}"))
    assert (graph.n, edge_set(graph)) == (4, edges)
