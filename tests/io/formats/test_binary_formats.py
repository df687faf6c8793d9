import io
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import hopdist as hd
from hopdist.io.numbers import read_numbers
from hopdist.io.tables.source import codec
from tests.reference.graphs_by_name import both_ways, described, edge_set

ENDS = np.array([(i, (i + step) % 7) for i in range(7) for step in (1, 3)])
ARCS = set(map(tuple, ENDS.tolist()))
MATRIX = scipy.sparse.coo_array((np.ones(len(ENDS)), ENDS.T)).toarray()
ROUTES = pd.DataFrame({"trip": [7, 8, 9], "from_stop": ["#a", "b b", "NA"], "to_stop": "d"})
STAR = both_ways({("#a", "d"), ("b b", "d"), ("NA", "d")})


@pytest.fixture
def npy(tmp_path):
    def save(array):
        np.save(tmp_path / "a.npy", array)
        return tmp_path / "a.npy"

    return save


@pytest.mark.parametrize(
    "array",
    [
        MATRIX,
        MATRIX.astype(bool),
        np.where(MATRIX, 2.5, np.inf).astype(">f2"),
        ENDS,
        ENDS.T,
        ENDS.astype(">f8"),
        ENDS.astype("S"),
        np.column_stack([ENDS, np.linspace(0.1, 0.9, len(ENDS))]),
        np.rec.fromarrays(ENDS.T[::-1], names="target,source"),
        np.tile(ENDS, (100, 1)),
    ],
)
def test_shapes_of_array(npy, array):
    assert described(hd.read_graph(npy(array), True)) == (True, set(range(7)), ARCS)


@pytest.mark.parametrize(
    ("array", "message", "option", "edges"),
    [
        ([[1, 2], [2, 3]], r"columns=\(0, 1\)", {"columns": (0, 1)}, 2),
        ([[1, 2], [2, 3]], "format='matrix'", {"format": "matrix"}, 1),
        ([[0, 1, 5], [1, 2, 5]], "two edges or three", {"columns": (0, 1)}, 2),
        (MATRIX[:, :5], "bipartite=True", {"bipartite": True}, 10),
    ],
)
def test_the_advice_on_an_unclear_array_settles_it(npy, array, message, option, edges):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(npy(array))
    assert hd.read_graph(npy(array), **option).n_edges == edges


@pytest.mark.parametrize(
    ("array", "message"),
    [(np.ones(3), "shape"), (MATRIX * np.nan, "NaN"), (np.array([[None]]), "object")],
)
def test_arrays_that_are_no_graph(npy, array, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(npy(array))


def test_member_chooses_among_saved_arrays(tmp_path):
    np.savez(tmp_path / "a.npz", features=np.ones((7, 3)), edge_index=ENDS.T)
    assert edge_set(hd.read_graph(tmp_path / "a.npz", True, member="edge_index")) == ARCS


def test_matlab_variables(tmp_path):
    expected = {(tail + 1, head + 1) for tail, head in ARCS}
    problem = {"A": scipy.sparse.csc_array(MATRIX), "title": "x", "id": 3}
    scipy.io.savemat(path := tmp_path / "a", {"Problem": problem, "info": np.ones((7, 2))})
    assert edge_set(hd.read_graph(path)) == expected
    scipy.io.savemat(path := tmp_path / "a.mat", {"B": MATRIX.T, "E": ENDS + 1.0}, format="4")
    with pytest.raises(ValueError, match="'B', 'E' with member="):
        hd.read_graph(path)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(path, "data/a.mat")
    assert edge_set(hd.read_graph(tmp_path / "a.zip", True, member="a.mat/E")) == expected


def test_a_matlab_file_that_would_kill_scipy(file):
    scipy.io.savemat(buffer := io.BytesIO(), {"A": MATRIX})
    data = bytearray(buffer.getvalue())
    data[176] = 14  # The type of the entries.
    with pytest.raises(ValueError, match="cannot be read as a MATLAB file"):
        hd.read_graph(file(data))


@pytest.mark.parametrize("method", ["to_parquet", "to_feather"])
def test_frames(tmp_path, method):
    pytest.importorskip("pyarrow")

    def saved(frame):
        getattr(frame, method)(tmp_path / "table")
        return tmp_path / "table"

    for frame in ROUTES, pd.concat([ROUTES] * 400), ROUTES.set_index("from_stop"):
        assert edge_set(hd.read_graph(saved(frame))) == STAR
        assert hd.read_graph(saved(frame), columns=("trip", "to_stop")).n == 4
    for copies in 1, 400:
        with pytest.raises(ValueError, match=r"empty|names no node"):
            hd.read_graph(saved(pd.concat([ROUTES.replace("NA", None)] * copies)))
    names = list("abcdefg")
    square = pd.DataFrame(MATRIX > 0, names, names)[names[::-1]]
    assert edge_set(hd.read_graph(saved(square))) == {(names[a], names[b]) for a, b in ARCS}
    assert hd.read_labels(saved(pd.DataFrame({"label": ["x"], "node": [5]}))) == {5: "x"}
    assert read_numbers(saved(pd.DataFrame({"degree": [1.5, 2]}))).tolist() == [1.5, 2]
    (path := saved(ROUTES)).write_bytes(path.read_bytes()[:-9])
    with pytest.raises(ValueError, match="cannot be read as"):
        hd.read_graph(path)


def test_sheets(tmp_path):
    pytest.importorskip("python_calamine")
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        ROUTES.to_excel(book, sheet_name="routes", startrow=2, startcol=1, index=False)
        pd.DataFrame(MATRIX).to_excel(book, sheet_name="matrix")
        pd.DataFrame().to_excel(book, sheet_name="empty")
        pd.DataFrame({"node": [5], "label": ["x"]}).to_excel(book, sheet_name="nodes", index=False)
    with pytest.raises(ValueError, match="'routes', 'matrix', 'nodes' with member="):
        hd.read_graph(path)
    assert edge_set(hd.read_graph(path, member="routes")) == STAR
    assert edge_set(hd.read_graph(path, member="matrix")) == ARCS
    assert hd.read_labels(path, member="nodes") == {5: "x"}


def test_a_sheet_too_large_to_hold(tmp_path):
    pytest.importorskip("python_calamine")
    book = pytest.importorskip("openpyxl").Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(ValueError, match="cannot be read as a spreadsheet"):
        hd.read_graph(tmp_path / "far.xlsx")


def test_zstd(file):
    pytest.importorskip("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")
    graph = hd.Graph(MATRIX)
    hd.write_graph(graph, path := file("", "g.csv.zst"))
    assert described(hd.read_graph(path)) == described(graph)
    packed = codec("zstd").compress(b"a pp b\n")
    assert hd.read_graph(file(packed * 2, "g.sif.zst")).names.tolist() == ["a", "b"]
    for damaged in packed[:-2], packed[:4] + b"\xff" * 20:
        with pytest.raises(ValueError, match="cannot be unpacked as zstd"):
            hd.read_graph(file(damaged))


@pytest.mark.parametrize(
    ("module", "data", "extra"),
    [
        ("pyarrow", b"PAR1\x15\0", "parquet"),
        ("python_calamine", b"\xd0\xcf\x11\xe0" + "Workbook\0".encode("utf-16-le"), "excel"),
    ],
)
def test_a_missing_library_names_its_extra(file, monkeypatch, module, data, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"hopdist\[{extra}\]"):
        hd.read_graph(file(data))
