import pytest

import hopdist as hd


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 3: no node"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: two nodes"),
        ("graph [\nnode [ id 1 \n", "line 2: .* never closed"),
    ],
)
def test_broken_files_name_the_line(file, text, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(file(text, "a.gml"))


def test_labels_that_are_one_number_stay_two_names(file):
    text = 'graph [ node [ id 0 label "1" ] node [ id 1 label "1.0" ] edge [ source 0 target 1 ] ]'
    graph = hd.read_graph(file(text))
    assert (graph.names.tolist(), graph.n_edges) == (["1", "1.0"], 1)


def test_member_chooses_a_graph(file):
    path = file('graph [ name "a" node [ id 1 ] ]\ngraph [ node [ id 7 ] ]')
    with pytest.raises(ValueError, match=r"line 2: a second graph .* 'a', '2' with member="):
        hd.read_graph(path)
    assert hd.read_graph(path, member="2").names.tolist() == [7]


def test_deep_lists_are_skipped(file):
    nested = "a [ id 9 " * 20_000 + "]" * 20_000
    assert hd.read_graph(file(f"graph [ node [ id 1 {nested} ] ]")).names.tolist() == [1]
