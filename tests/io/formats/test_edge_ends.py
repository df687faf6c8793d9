import numpy as np
import pytest

import hopdist as hd
from hopdist.data.rows import simple_rows
from hopdist.io.formats import edge_ends


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("step", "last"), [(1, "0"), (3, "0"), (1, "9999999999"), (1, "Ann")])
def test_a_large_file_is_read_in_parts_to_the_same_graph(
    tmp_path, monkeypatch, line_end, step, last
):
    ends = step * np.random.default_rng(0).integers(300, size=(5000, 2))
    rows = [f"{tail},{head}" for tail, head in ends]
    lines = ["source,target", *rows[:2500], "", "# a remark", *rows[2500:], f"0,{last}"]
    (path := tmp_path / "edges.csv").write_bytes(line_end.join(lines).encode())
    whole = hd.read_graph(path)
    monkeypatch.setattr(edge_ends, "_LARGE_BYTES", 0)
    monkeypatch.setattr(edge_ends, "_PART_BYTES", 1000)
    parts = hd.read_graph(path)
    assert parts.names.tolist() == whole.names.tolist()
    assert parts.edges().tolist() == whole.edges().tolist()
    listed = {
        frozenset(map(str, pair)) for pair in [*ends, (0, last)] if len({*map(str, pair)}) > 1
    }
    assert {frozenset(map(str, pair)) for pair in parts.names[parts.edges()]} == listed


def test_ends_that_are_spent_give_the_same_rows_and_spare_their_neighbours():
    around = np.random.default_rng(0).integers(1, 5000, size=400_000, dtype=np.int32)
    expected = simple_rows(5000, around[3:-3], False)
    np.testing.assert_equal(simple_rows(5000, around[3:-3], False, spend=True), expected)
    assert around[[2, -3]].all()


def test_parts_keep_the_isolated_nodes(tmp_path, monkeypatch):
    graph = hd.ErdosRenyi(500, 2).sample(0)
    hd.write_graph(graph, tmp_path / "edges.txt")
    monkeypatch.setattr(edge_ends, "_LARGE_BYTES", 0)
    np.testing.assert_array_equal(hd.read_graph(tmp_path / "edges.txt").indptr, graph.indptr)
