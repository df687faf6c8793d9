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
