import numpy as np
import pytest
import scipy.io
import scipy.sparse
from numpy.testing import assert_array_equal

from hopdist.io.numbers import read_numbers

MATRIX = [[0, 0.5], [0.5, 0]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# degrees\ndegree\n3\n2.5\n", [3, 2.5]),
        ("3,2.5\n", [3, 2.5]),
        ("a;b\r\n0;0,5\r\n0,5;0\r\n", MATRIX),
    ],
)
def test_tables(tmp_path, text, expected):
    (tmp_path / "t.csv").write_text(text, encoding="utf-16")
    assert_array_equal(read_numbers(tmp_path / "t.csv"), expected)


@pytest.mark.parametrize("cell", ["NaN", "n/a", "#DIV/0!"])
def test_a_missing_first_value_is_not_a_heading(tmp_path, cell):
    (tmp_path / "t.csv").write_text(f"degree\n{cell}\n3\n")
    with pytest.raises(ValueError, match="line 2: expected a number"):
        read_numbers(tmp_path / "t.csv")


def test_binary_and_sparse_files(tmp_path):
    np.save(tmp_path / "m.npy", MATRIX)
    scipy.sparse.save_npz(tmp_path / "m.npz", scipy.sparse.csr_array(MATRIX))
    scipy.io.mmwrite(tmp_path / "m.mtx", scipy.sparse.csr_array(MATRIX))
    assert_array_equal(read_numbers(tmp_path / "m.npy"), MATRIX)
    for name in "m.npz", "m.mtx":
        assert_array_equal(read_numbers(tmp_path / name).toarray(), MATRIX)
    (tmp_path / "m.npy").write_bytes((tmp_path / "m.npy").read_bytes()[:-8])
    with pytest.raises(ValueError, match="not a readable"):
        read_numbers(tmp_path / "m.npy")
