import pytest

import hopdist as hd

MTX = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MTX + "2 2 2\n1 2 1\n0 1 1\n", "line 4: .* from 1"),
        (MTX + "2 2 3\n1 2 1\n", "line 2: 3 entries are announced, but 1"),
        (MTX + "2 2 1\n1 2 nan\n", "line 3: .*NaN"),
        (MTX + f"{10**12} {10**12} 1\n1 2 1\n", "line 2: .* cannot plausibly"),
        (MTX + f"2 2 {10**12}\n1 2 1\n", "line 2: .* too short"),
        (MTX.replace("coordinate", "array") + "9999999 9999999\n1\n", "too short"),
        (MTX + "2 2 1\n1 2 inf\n", "line 3: .*infinite"),
        (MTX + "2 2 1\n1 2 1e999\n", "line 3: .*not finite"),
        (MTX + "2 2 1\n1 2 0x1\n", "line 3: expected 3 number"),
        (MTX + "2 2 1\n1 2 1,234\n", "line 3: expected 3 number"),
        (MTX.replace("real", "integer") + "2 2 1\n%\n1 2 0.5\n", "line 4: .*not an integer"),
        (MTX.replace("coordinate", "array") + "0 3\n", "line 2: .*no entries"),
        (MTX.replace("coordinate", "array") + "1 1\n1\n2\n", "line 2: 1 entries"),
        pytest.param(MTX + "2 2 1\n" + "1 " * 10**6, "line 3: expected 3", id="long line"),
        ("1 2\n", "line 1: .*format='edgelist'"),
    ],
)
def test_broken_files_name_the_line(file, text, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(file(text, "a.mtx"))


@pytest.mark.parametrize(
    "body",
    [
        "3 3 1\n1 2 +1.5\n",
        "3 3 1\n1 2 0,5\n",
        "3 3 1\n1 2 0.1D+01\n",
        "3 3 1\r\n 1\t2  1 1999 % note\r\n",
        "% 3 3 1\n1 2 1\n",
        "% 9 9 9\n3 3 1\n1 2 1\n",
        pytest.param("3 3 1\n%" + "\n" * 10**6 + "1 2 1\n", id="blank lines"),
    ],
)
def test_spellings_of_one_edge(file, body):
    graph = hd.read_graph(file(MTX + body))
    assert (graph.n, graph.edges().tolist()) == (3, [[0, 1]])
