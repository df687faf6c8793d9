import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import hopdist as hd
from hopdist.io.formats import table
from hopdist.io.formats.listing import Listing
from hopdist.io.formats.opened import starts_like


def test_one_row_adds_a_format(file, monkeypatch):
    def read(opened):
        n = int(opened.text.content.split()[1])
        return Listing(np.arange(n), np.column_stack([np.arange(n - 1), np.arange(1, n)]))

    def write(graph, path):
        path.write_text(f"path {graph.n}")

    row = table.Format("path", (".path",), starts_like("path "), read, write)
    monkeypatch.setattr(table, "FORMATS", (*table.FORMATS, row))
    graph = hd.read_graph(file("path 5"))
    assert (graph.n, graph.n_edges) == (5, 4)
    hd.write_graph(graph, path := file("", "g.path"))
    assert path.read_text() == "path 5"
    assert hd.read_graph(file("line 3"), format="path").n == 3


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "dia", "bsr", "mtx", "txt", "csv"])
def test_matrices_that_other_libraries_write(tmp_path, kind):
    dense = np.random.default_rng(0).random((130, 130) if kind == "txt" else (9, 9)) < 0.3
    matrix = scipy.sparse.coo_array(dense.astype(float))
    with open(path := tmp_path / "matrix", "wb") as stream:
        if kind == "mtx":
            scipy.io.mmwrite(stream, matrix)
        elif kind == "txt":
            np.savetxt(stream, dense)
        elif kind == "csv":
            pd.DataFrame(dense.astype(int)).to_csv(stream, index=False)
        else:
            scipy.sparse.save_npz(stream, matrix.asformat(kind))
    assert np.array_equal(hd.read_graph(path).edges(), hd.Graph(dense).edges())
