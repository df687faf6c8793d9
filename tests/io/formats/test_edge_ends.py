import gzip
import io
import tempfile
import warnings
import zipfile
from contextlib import ExitStack

import numpy as np
import pytest

import hopdist as hd
from hopdist import _core
from hopdist._runtime import limits
from hopdist.data.rows import simple_rows
from hopdist.io import graphs
from hopdist.io.formats import edge_ends, edge_stream
from hopdist.io.tables import source
from hopdist.io.tables.rows import Table
from hopdist.io.tables.text import decode

PAIRS = np.random.default_rng(0).integers(1, 300, size=(4000, 2)).tolist()


def rows(pattern, step=1):
    return "".join(pattern.format(step * tail, step * head) for tail, head in PAIRS)


def make_all_long(monkeypatch, block=3000):
    for module in source, edge_stream, edge_ends:
        monkeypatch.setattr(module, "LONG_BYTES", 100)
    monkeypatch.setattr(edge_stream, "BLOCK_BYTES", block)
    monkeypatch.setattr(graphs, "_SPENT_BYTES", 0)


def outcome(path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            graph = hd.read_graph(path)
        except ValueError as error:
            return str(error)
    doubts = [str(each.message) for each in caught]
    return graph.names.tolist(), graph.edges().tolist(), graph.reading, doubts


def zipped(data):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("edges.txt", data)
    return packed.getvalue()


TEXTS = {
    "plain": rows("{} {}\n"),
    "weights": "source,target,weight\r\n" + rows("{},{},0.5\r\n"),
    "scattered": rows("{}\t{}\n", 10**12),
    "names": "from,to\n" + rows("n{},n{}\n"),
    "a header that recurs": "a,b\n" + rows("n{},n{}\n") + "n1,a",
    "doubtful columns": rows("{0},7,{1},{0}\n"),
    "SNAP": "# Directed graph (each unordered pair of nodes is saved once)\n"
    + rows("{0}\t{1}\n{1}\t{0}\n"),
    "KONECT": "% asym unweighted\n" + rows("{}\t{}\n"),
    "long notes": "# a note\n" * 900 + rows("{} {}\n"),
    "a long line": rows("{} {}\n") + "#" * 9000 + "\n1 2\n",
    "shorter rows later": "100 200          \n" * 300 + rows("{} {}\n"),
    "a late accent": rows("n{} n{}\n") + "n1 Zoë\n",
    "a mark": "\ufeffsource,target\r\n" + rows("{},{}\r\n")[:-2],
    "a late mark": "\ufeff" + rows("{} {}\n") + "\ufeff1 2\n",
    "accents": "# by Erdős\n" + rows("é東{}\té東{}\n"),
    "an accent spelt both ways": rows("é{} é{}\n") + "é1 e\u03012\n",
    "a late NUL": rows("{} {}\n") + "1 \0\n",
    "a late broken row": rows("{} {}\n") + "7\n",
    "Pajek": "*Vertices 300\n*Arcs\n" + rows("{} {}\n"),
    "blank": "\n" * 5000,
}


@pytest.mark.parametrize(
    ("kind", "pack"),
    [*((kind, bytes) for kind in TEXTS), ("weights", gzip.compress), ("names", zipped)],
)
def test_a_file_reads_the_same_if_it_is_long(tmp_path, monkeypatch, kind, pack):
    (path := tmp_path / "edges").write_bytes(pack(TEXTS[kind].encode()))
    expected = outcome(path)
    make_all_long(monkeypatch)
    assert outcome(path) == expected


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
@pytest.mark.parametrize(
    "kind", ["plain", "scattered", "SNAP", "weights", "names", "KONECT", "a mark", "accents"]
)
def test_a_long_edge_list_is_never_held_whole(tmp_path, monkeypatch, kind, pack):
    (path := tmp_path / "edges").write_bytes(pack(TEXTS[kind].encode()))
    make_all_long(monkeypatch, block=8000)
    monkeypatch.delattr(edge_stream.LongText, "data")
    monkeypatch.delattr(edge_stream, "whole")
    assert hd.read_graph(path).n == 299


@pytest.mark.parametrize("last", ["7", "7 8 9 10\n1 2\n", '"7 8\n'])
def test_a_late_error_is_found_without_the_general_reader(tmp_path, monkeypatch, last):
    (path := tmp_path / "edges").write_text(TEXTS["plain"] + last)
    assert "line 4001" in (expected := outcome(path))
    make_all_long(monkeypatch)
    monkeypatch.delattr(edge_ends, "Numbering")
    assert outcome(path) == expected


def test_a_long_file_in_another_encoding_is_decoded(tmp_path, monkeypatch):
    (path := tmp_path / "edges").write_bytes(TEXTS["a late accent"].encode("cp1252"))
    make_all_long(monkeypatch)
    assert "Zoë" in hd.read_graph(path).names


@pytest.mark.parametrize("kind", ["weights", "a header that recurs", "a long line", "accents"])
def test_a_long_table_answers_as_a_short_one(tmp_path, monkeypatch, kind):
    (path := tmp_path / "edges").write_bytes(TEXTS[kind].encode())
    short = Table(decode(source.open_source(path)))
    make_all_long(monkeypatch, block=100)
    with ExitStack() as files:
        long = edge_stream.open_file(path, None, None, files=files).table
        assert type(long) is not Table
        assert long.spread(2) == short.spread(2)
        assert list(long.rows()) == list(short.rows())
        for name in "a", "n", "n7", "0.5", "source", "":
            assert long.mentions(name, 1) == short.mentions(name, 1)


def test_a_file_is_unpacked_in_memory_if_the_disk_has_no_room(tmp_path, monkeypatch):
    (path := tmp_path / "edges").write_bytes(gzip.compress(TEXTS["plain"].encode()))
    expected = outcome(path)
    make_all_long(monkeypatch)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert outcome(path) == expected


def test_a_long_file_that_shrinks_is_an_error(tmp_path, monkeypatch):
    (path := tmp_path / "edges").write_text(TEXTS["plain"])
    make_all_long(monkeypatch)
    with ExitStack() as files:
        text = edge_stream.open_file(path, None, None, files=files).text
        path.write_text("1 2\n")
        with pytest.raises(ValueError, match="became shorter"):
            list(edge_stream.blocks_of(text, 0))


@pytest.mark.parametrize("kind", ["plain", "scattered"])
def test_long_ends_that_cannot_fit_are_refused(tmp_path, monkeypatch, kind):
    (path := tmp_path / "edges").write_text(TEXTS[kind])
    make_all_long(monkeypatch)
    monkeypatch.setattr(limits, "_SMALL_BYTES", 0)
    monkeypatch.setattr(limits, "available_memory", lambda: 20_000)
    with pytest.raises(MemoryError, match="next step in reading"):
        hd.read_graph(path)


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
    make_all_long(monkeypatch)
    parts = hd.read_graph(path)
    assert parts.names.tolist() == whole.names.tolist()
    assert parts.edges().tolist() == whole.edges().tolist()
    listed = {
        frozenset(map(str, pair)) for pair in [*ends, (0, last)] if len({*map(str, pair)}) > 1
    }
    assert {frozenset(map(str, pair)) for pair in parts.names[parts.edges()]} == listed


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(("n", "size"), [(1, 6), (3, 16), (50_000, 900), (5000, 600_000)])
def test_ends_that_are_spent_give_the_same_rows_and_spare_their_neighbours(n, size, threads):
    around = np.random.default_rng(0).integers(n, size=size, dtype=np.int32)
    around[[2, -3]] = 1
    expected = simple_rows(n, around[3:-3], False)
    found = _core.graph.build_rows(n, around[3:-3], directed=False, threads=threads, spend=True)
    np.testing.assert_equal(found, expected)
    assert around[[2, -3]].all()


def test_parts_keep_the_isolated_nodes(tmp_path, monkeypatch):
    graph = hd.ErdosRenyi(500, 2).sample(0)
    hd.write_graph(graph, tmp_path / "edges.txt")
    make_all_long(monkeypatch)
    np.testing.assert_array_equal(hd.read_graph(tmp_path / "edges.txt").indptr, graph.indptr)
