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
