"""Reading edge lists: the whole of read_graph, beside pandas.read_csv's parsing alone."""

import numpy as np
import pandas as pd
import pytest

import hopdist as hd


def run(race, work, path, **options):
    def check(graph, frame):
        ids, ends = np.unique(frame.to_numpy(np.int64)[:, :2], return_inverse=True)
        low, high = np.sort(ends[ends[:, 0] != ends[:, 1]], axis=1).T
        keys = np.sort(low * len(ids) + high)
        assert np.array_equal(graph.names, ids)
        assert np.array_equal(graph.edges() @ [len(ids), 1], keys[np.diff(keys, prepend=-1) > 0])

    peers = {"pandas.read_csv": lambda: pd.read_csv(path, **options)}
    race(work, lambda: hd.read_graph(path), peers, check=check, target=1, table="Reading files")


@pytest.mark.parametrize(
    ("kind", "row", "spacing"),
    [
        ("spaces", "{} {}\n", 1),
        ("CSV with weights and CRLF", "{},{},1\r\n", 1),
        ("15-digit ids", "{} {}\n", 1_999_999_973),
    ],
    ids=["spaces", "csv", "scattered"],
)
def test_random_edges(race, tmp_path, kind, row, spacing):
    ends = spacing * np.random.default_rng(0).integers(0, 500_000, (2, 2_000_000))
    path = tmp_path / "edges.txt"
    path.write_bytes("".join(map(row.format, *ends.tolist())).encode())
    run(race, f"2 million random edges, {kind}", path, sep=row[2], header=None)


def test_gowalla(race, shared):
    run(race, "gowalla, gzip", shared / "data/graphs/gowalla.txt.gz", sep=" ", header=None)
