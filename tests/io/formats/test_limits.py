"""Damaged and large files: no crash, no hang, and no more memory than there is."""

import json
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import hopdist as hd
from hopdist import _core
from hopdist._runtime import limits
from hopdist.data.rows import simple_rows
from hopdist.io.tables import text
from tests.io.formats.samples import MTX


@pytest.mark.unsanitized
def test_mutated_files_never_crash_or_hang(tmp_path, pytestconfig):
    command = [sys.executable, "-m", "tests.io.formats.mutate", str(tmp_path), "25"]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert done.returncode == 0, f"see {tmp_path}: {done.stderr[-2000:]}"
    assert int(done.stdout) > 1000


def large_files(m):
    """Graphs of 200 nodes with ``m`` edges, and the most memory that each may take for a byte."""
    nodes = range(1000, 1200)
    pairs = [(nodes[i % 200], nodes[i // 200 % 200]) for i in range(m)]

    def each(node, edge):
        return "".join(map(node.format, nodes)) + "".join(edge.format(*pair) for pair in pairs)

    xml = each('<node id="{}"/>\n', '<edge source="{}" target="{}"/>\n')
    links = [{"source": source, "target": target} for source, target in pairs]
    return {
        "g.net": ("*Vertices 1200\n*Edges\n" + each("", "{} {}\n"), 9),
        "g.gml": ("graph [" + each("node [ id {} ]\n", "edge [ source {} target {} ]\n") + "]", 4),
        "nested.gml": ("graph [" + "a [ " * 2 * m + "] " * 2 * m + "]", 3),
        "g.graphml": (f"<graphml><graph>{xml}</graph></graphml>", 5),
        "g.gexf": (f"<gexf><graph>{xml}</graph></gexf>", 5),
        "g.dimacs": (f"p edge 1200 {m}\n" + each("", "e {} {}\n"), 9),
        "g.sif": (each("", "{} pp {}\n"), 9),
        "g.mtx": (f"{MTX}1200 1200 {m}\n" + each("", "{} {} 1\n"), 9),
        "g.json": (json.dumps({"links": links}), 16),
    }


@pytest.fixture(scope="module")
def small():
    return large_files(5000)


@pytest.fixture(scope="module")
def large():
    return large_files(120_000)


@pytest.mark.parametrize("name", large_files(0))
def test_memory_stays_near_the_size_of_the_file(file, small, name, monkeypatch):
    monkeypatch.setattr(text, "_CHUNK", 4096)
    content, most = small[name]
    hd.read_graph(path := file(content, name))  # It imports what it needs.
    tracemalloc.start()
    try:
        hd.read_graph(path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < most * len(content)


@pytest.mark.parametrize("name", large_files(0))
def test_a_parser_stops_if_the_file_fits_but_its_next_step_may_not(file, large, name, monkeypatch):
    content = large[name][0]
    monkeypatch.setattr(limits, "_SMALL_BYTES", 0)
    monkeypatch.setattr(limits, "available_memory", lambda: 4 * len(content))
    with pytest.raises(MemoryError, match=f"reading .*{name}"):
        hd.read_graph(file(content, name))


def test_attributes_that_few_nodes_have_are_counted_in_full(file, monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 50_000_000)
    nodes = "".join(f"node [ id {at} key{at} 1 ]" for at in range(2000))
    with pytest.raises(MemoryError, match="reading"):
        hd.read_graph(file(f"graph [ {nodes} ]"))


def test_scattered_ids_are_sorted_if_their_hash_table_may_not_fit(file, monkeypatch):
    ids = [10**14 + at * 7919**3 % 10**13 for at in range(200_000)]
    path = file("".join(f"{u} {v}\n" for u, v in zip(ids[::2], ids[1::2], strict=True)))
    expected = hd.read_graph(path)
    monkeypatch.setattr(limits, "_SMALL_BYTES", 0)
    monkeypatch.setattr(limits, "available_memory", lambda: 100 * len(ids))
    monkeypatch.delattr(_core.scan, "renumber")
    graph = hd.read_graph(path)
    assert graph.names.tolist() == sorted(ids)
    assert (graph.edges() == expected.edges()).all()


def test_the_rows_of_a_large_star_are_given_room_for_their_sorting(monkeypatch):
    n = 2**18 + 1
    ends = np.column_stack([np.zeros(4 * n, dtype=int), np.arange(4 * n) % n])
    monkeypatch.setattr(limits, "_SMALL_BYTES", 0)
    monkeypatch.setattr(limits, "available_memory", lambda: 21 * ends.size)
    with pytest.raises(MemoryError, match="edges"):
        simple_rows(n, ends, False)
