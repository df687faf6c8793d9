import pytest

import hopdist as hd

MTX = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MTX + "2 2 2\n1 2 1\n0 1 1\n", "line 4: .* from 1"),
        (MTX + "2 2 3\n1 2 1\n", "Truncated"),
        (MTX + "2 2 1\n1 2 nan\n", "line 3: .*NaN"),
        (MTX + f"{10**12} {10**12} 1\n1 2 1\n", "line 2: .* cannot plausibly"),
        (MTX + f"2 2 {10**12}\n1 2 1\n", "line 2: .* too short"),
        (MTX.replace("coordinate", "array") + "9999999 9999999\n1\n", "too short"),
        ("1 2\n", "line 1: .*format='edgelist'"),
    ],
)
def test_broken_files_name_the_line(file, text, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(file(text, "a.mtx"))
