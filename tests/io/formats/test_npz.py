import io
import zipfile

import numpy as np
import pytest

import hopdist as hd


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shape": [10**12] * 2}, "cannot plausibly"),
        ({"indices": [7]}, "malformed"),
        ({"data": np.array([None])}, "object"),
        ({"shape": [2, 3]}, "square"),
    ],
)
def test_bad_npz(tmp_path, changes, message):
    arrays = {"format": "csr", "shape": [2, 2], "data": [1], "indices": [1], "indptr": [0, 1, 1]}
    np.savez(tmp_path / "a.npz", **(arrays | changes))
    with pytest.raises(ValueError, match=message):
        hd.read_graph(tmp_path / "a.npz")


def test_npz_whose_array_claims_a_huge_shape(file):
    header, buffer = io.BytesIO(), io.BytesIO()
    claim = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    np.lib.format.write_array_header_1_0(header, claim)
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("format.npy", header.getvalue())
    with pytest.raises(ValueError, match="does not match its size"):
        hd.read_graph(file(buffer.getvalue()))
