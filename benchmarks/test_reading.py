"""Reading edge lists: pandas.read_csv only parses, where read_graph also builds the graph."""

import numpy as np
import pandas as pd
import pytest

import hopdist as hd
from benchmarks.conftest import in_fresh_process
from hopdist import _core
from hopdist.io.tables.source import open_source
from hopdist.io.tables.text import decode


def run(race, work, path, **options):
    def check(graph, frame):
        ids, ends = np.unique(frame.to_numpy(np.int64)[:, :2], return_inverse=True)
        low, high = np.sort(ends[ends[:, 0] != ends[:, 1]], axis=1).T
        keys = np.sort(low * len(ids) + high)
        assert np.array_equal(graph.names, ids)
        assert np.array_equal(graph.edges() @ [len(ids), 1], keys[np.diff(keys, prepend=-1) > 0])

    peers = {"pandas.read_csv": lambda: pd.read_csv(path, **options)}
    race(work, lambda: hd.read_graph(path), peers, check=check, target=1, table="Reading files")


@pytest.fixture(
    params=[
        ("spaces", "{} {}\n", 1),
        ("CSV with weights and CRLF", "{},{},1\r\n", 1),
        ("15-digit ids", "{} {}\n", 1_999_999_973),
    ],
    ids=["spaces", "csv", "scattered"],
    scope="module",
)
def edge_list(request, tmp_path_factory):
    """What a file holds, its path, its delimiter and its number of columns."""
    kind, row, spacing = request.param
    ends = spacing * np.random.default_rng(0).integers(0, 500_000, (2, 2_000_000))
    path = tmp_path_factory.mktemp("reading") / "edges.txt"
    path.write_bytes("".join(map(row.format, *ends.tolist())).encode())
    return f"2 million random edges, {kind}", path, row[2], row.count(row[2]) + 1


def test_whole_graph(race, edge_list):
    work, path, delimiter, _ = edge_list
    run(race, f"{work}: to a Graph", path, sep=delimiter, header=None)


def test_parsing_alone(race, edge_list):
    """The part of read_graph that pandas does too: from the file to an array of ids."""
    work, path, delimiter, width = edge_list

    def parse():
        data = decode(open_source(path)).data
        return _core.scan.parse_edges(
            data,
            skipped_lines=0,
            delimiter=delimiter,
            width=width,
            tail_column=0,
            head_column=1,
            comments="#%",
            threads=2,
        )

    def check(ids, frame):
        assert np.array_equal(ids, frame.to_numpy()[:, :2].ravel())

    peers = {"pandas.read_csv": lambda: pd.read_csv(path, sep=delimiter, header=None)}
    race(f"{work}: parsing alone", parse, peers, check=check, target=1, table="Reading files")


@pytest.mark.parametrize(
    ("kind", "name"),
    [("text names", "user_{:x}".format), ("15-digit ids", lambda i: 10**14 + i * 1_799_999_977)],
    ids=["text", "scattered"],
)
def test_against_reading_and_numbering(race, tmp_path, kind, name):
    """pandas also numbers the names here, though it neither sorts them nor builds a graph."""
    ends = np.random.default_rng(0).integers(0, 500_000, (2_000_000, 2))
    path = tmp_path / "edges.csv"
    path.write_text("".join(f"{name(a)},{name(b)}\n" for a, b in ends.tolist()))

    def peer():
        return pd.factorize(pd.read_csv(path, header=None).to_numpy().ravel())

    def check(graph, numbered):
        codes, names = numbered
        assert graph.names.tolist() == sorted(names)
        expected = hd.Graph.from_edges(
            pd.Index(graph.names).get_indexer(names)[codes].reshape(-1, 2)
        )
        assert np.array_equal(graph.edges(), expected.edges())

    race(
        f"2 million random edges, {kind}: to a Graph",
        lambda: hd.read_graph(path),
        {"pandas.read_csv and factorize": peer},
        check=check,
        target=1,
        table="Reading files",
    )


@pytest.mark.parametrize(
    ("suffix", "packing"), [("", ""), (".gz", " from gzip")], ids=["plain", "gzip"]
)
def test_peak_memory(record, tmp_path, suffix, packing):
    graph, path = hd.ErdosRenyi(10**6, 16).sample(0), tmp_path / f"edges.txt{suffix}"
    hd.write_graph(graph, path)
    setup, read = "read = hd.read_graph", f"assert read({str(path)!r}).n_edges == {graph.n_edges}"
    before, after = (in_fresh_process(setup, statement)[1] for statement in ("pass", read))
    size = sum(array.nbytes for array in (graph.indptr, graph.indices, graph.names)) / 1e6
    work = f"peak memory of reading {graph.n_edges:,} edges{packing}, over the graph's"
    record("Budgets", work=work, value=(after - before) / size, limit=1.5, unit="×")


def test_gowalla(race, shared):
    run(
        race,
        "gowalla, gzip: to a Graph",
        shared / "data/graphs/gowalla.txt.gz",
        sep=" ",
        header=None,
    )
