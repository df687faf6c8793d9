import numpy as np
import pytest

from hopdist._core.graph import build_rows
from tests.reference import scan as literal


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("n", "m"), [(0, 0), (1, 300), (2, 400), (64, 50), (300, 40_000), (150_000, 20_000)]
)
def test_rows_agree_with_the_literal_ones(n, m, directed):
    ends = (n * np.random.default_rng(2).random((m, 2)) ** 3).astype(np.int32)
    rows, loops = literal.build_rows(n, ends.tolist(), directed)
    for threads in (1, 3):
        indptr, indices, found = build_rows(n, ends, directed=directed, threads=threads)
        assert indptr.tolist() == [0, *np.cumsum([len(row) for row in rows], dtype=int)]
        assert indices.tolist() == [node for row in rows for node in row]
        assert found == loops


def test_rows_of_edges_dealt_in_several_parts():
    n = 2**16
    ends = np.random.default_rng(3).integers(0, n, (600_000, 2), dtype=np.int32)
    indptr, indices, _ = build_rows(n, ends, directed=True, threads=2)
    keys = np.sort(ends[ends[:, 0] != ends[:, 1]] @ np.array([n, 1]))
    keys = keys[np.diff(keys, prepend=-1) > 0]
    assert np.array_equal(np.repeat(np.arange(n), np.diff(indptr)) * n + indices, keys)


@pytest.mark.parametrize(
    ("n", "ends"), [(2, [0, 2]), (2, [-1, 0]), (2, [0]), (-1, []), (2**31, [])]
)
def test_bad_ends_are_refused(n, ends):
    with pytest.raises(ValueError, match=r"range|pairs"):
        build_rows(n, np.array(ends, dtype=np.int32), directed=False, threads=1)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("n", [2, 4097, 2**24 + 1])
def test_rows_are_sorted_whatever_the_number_of_digits(n, directed):
    edges = np.sort(np.random.default_rng(0).integers(n, size=(60_000, 2), dtype=np.int32))
    edges[::3, 0] = 0  # A hub.
    indptr, indices, _ = build_rows(n, edges, directed=directed, threads=2)
    arcs = edges if directed else np.concatenate([edges, edges[:, ::-1]])
    tails, heads = np.unique(arcs[arcs[:, 0] != arcs[:, 1]], axis=0).T
    assert np.array_equal(indices, heads)
    assert np.array_equal(indptr[tails], np.searchsorted(tails, tails))
    assert indptr[-1] == len(heads)
