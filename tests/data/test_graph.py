import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import hopdist as hd
from hopdist.data.graph import as_graph
from hopdist.data.labels import label_codes

ENTRIES = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(-1, 2)), max_size=25)


@given(ENTRIES, st.sampled_from([np.int32, np.int64]), st.sampled_from([None, False, True]))
def test_any_sparse_matrix_reads_as_its_dense_form(entries, index, directed):
    """Stored zeros, repeats that add up or cancel, and unsorted or 64-bit indices."""
    rows, columns, values = (
        np.array(sorted(entries, key=lambda e: e[0]), dtype=index).reshape(-1, 3).T
    )
    matrix = scipy.sparse.csr_array((5, 5))
    matrix.data, matrix.indices = values.astype(float), columns.copy()
    matrix.indptr = np.searchsorted(rows, np.arange(6)).astype(index)
    for array in (matrix.data, matrix.indices, matrix.indptr):
        array.setflags(write=False)
    dense = np.zeros((5, 5))
    np.add.at(dense, (rows, columns), values)
    expected = (dense != 0) & ~np.eye(5, dtype=bool)
    if directed is False:
        expected |= expected.T
    for given_as in (matrix, dense):
        graph = hd.Graph(given_as, directed=directed)
        assert np.array_equal(graph.adjacency.toarray(), expected)
        assert graph.directed == (bool(directed) or (expected != expected.T).any())
    assert matrix.indices.tolist() == columns.tolist()


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_every_sparse_format(kind):
    matrix = scipy.sparse.csr_matrix([[1, 2, 0], [0, 0, 0], [-3, 0, 0]]).asformat(kind)
    assert hd.Graph(matrix).edges().tolist() == [[0, 1], [2, 0]]


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.float16, ">f8"])
def test_every_dense_type(dtype):
    assert hd.Graph(np.array([[0, 1], [0, 0]], dtype)).edges().tolist() == [[0, 1]]


def test_repeats_do_not_wrap_round_to_zero():
    matrix = scipy.sparse.coo_array((np.array([-128, -128], np.int8), ([0, 0], [1, 1])), (2, 2))
    assert hd.Graph(matrix).n_edges == 1


@pytest.mark.parametrize(
    ("kind", "field", "values"),
    [
        ("csr", "indices", [1, 9]),
        ("csr", "indices", [-1, 0]),
        ("csr", "indices", [1]),
        ("csr", "indptr", [0, 9, 2]),
        ("csr", "indptr", [0, 9, 0]),
        ("csr", "indptr", [0, 1, 9]),
        ("csr", "indptr", [0, 2]),
        ("csr", "indptr", []),
        ("csc", "indices", [1, 9]),
        ("csr", "data", [1]),
        ("coo", "row", [0, 9]),
    ],
)
def test_malformed_sparse_matrices(kind, field, values):
    matrix = scipy.sparse.csr_array([[0, 1], [1, 0]]).asformat(kind)
    setattr(matrix, field, np.array(values, dtype=np.int32))
    with pytest.raises(ValueError, match="malformed"):
        hd.Graph(matrix)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: hd.Graph("edges.txt"), "read_graph"),
        (lambda: hd.Graph(None), "a graph must be"),
        (lambda: hd.Graph([[0, 1], [1, 2], [2, 0]]), "from_edges"),
        (lambda: hd.Graph([[0, 1], [1]]), "square"),
        (lambda: hd.Graph([[0, np.nan], [1, 0]]), r"NaN at \(0, 1\)"),
        (lambda: hd.Graph(scipy.sparse.coo_array((10**12, 10**12))), "number of nodes"),
        (lambda: hd.Graph([[0]], directed="no"), "directed"),
        (lambda: hd.Graph([[0]], names=[1, 2]), "names"),
        (lambda: hd.Graph([[0]], labels={1}), "labels"),
        (lambda: hd.Graph([[0]], positions=[1, 2]), "positions"),
        (lambda: hd.Graph([[0]], attributes=[1]), "attributes"),
        (lambda: hd.Graph.from_edges([(0, 2)], n=2), r"edges\[0, 1\]"),
        (lambda: hd.Graph.from_edges([(0, 0.5)]), "whole"),
        (lambda: hd.Graph.from_edges([(0, 1, 2)]), "shape"),
    ],
)
def test_bad_arguments(build, message):
    with pytest.raises((TypeError, ValueError), match=message):
        build()


@pytest.mark.parametrize("n", [0, 1, 2])
def test_graphs_without_edges(n):
    graph = hd.Graph.from_edges([], n=n)
    assert (graph.n, graph.n_edges, graph.edges().shape) == (n, 0, (0, 2))
    assert graph.giant().n == min(n, 1)


def test_directed_giant_is_what_reaches_the_largest_strong_component():
    arcs = [(4, 1), (1, 2), (2, 1), (2, 1), (2, 2), (2, 3)]
    graph = hd.Graph.from_edges(
        arcs, directed=True, names=list("abcde"), attributes={"x": range(5)}
    )
    giant = graph.giant()
    assert (giant.names.tolist(), giant.attributes["x"].tolist()) == (list("bce"), [1, 2, 4])
    assert giant.edges().tolist() == [[0, 1], [1, 0], [2, 0]]


def test_changing_direction_keeps_the_nodes_data():
    graph = hd.Graph.from_edges([(1, 0)], names=["a", "b"], labels=[1, 2])
    assert as_graph(graph) is as_graph(graph, False) is graph
    arcs = as_graph(graph, True)
    assert (arcs.edges().tolist(), arcs.names.tolist()) == ([[0, 1], [1, 0]], ["a", "b"])
    assert as_graph(arcs, False).labels.tolist() == [1, 2]


def test_a_graph_owns_its_data_and_pickles():
    labels = np.array([1, 2])
    graph = hd.Graph([[0, 1], [1, 0]], labels=labels)
    labels[0] = 9
    graph.adjacency.indices[:] = 0
    copy = pickle.loads(pickle.dumps(graph))
    assert (copy.edges().tolist(), copy.labels.tolist()) == ([[0, 1]], [1, 2])
    assert repr(copy) == "<Graph undirected, 2 nodes, 1 edges, labelled>"


NAMED = hd.Graph(np.eye(3), names=[7, 8, 9], attributes={"team": ["b", "a", "b"], "id": [1, 2, 3]})


@pytest.mark.parametrize(
    "labels",
    [
        "team",
        ["b", "a", "b"],
        np.array(["b", "a", "b"]),
        {9: "b", 8: "a", 7: "b", 100: "absent"},
        {3: "b", 2: "a", 1: "b"},
        {"9": "b", "8": "a", "7": "b"},
        pd.Series(["a", "b", "b"], index=[8, 9, 7], dtype="category"),
    ],
)
def test_every_way_to_give_labels(labels):
    codes, names = label_codes(NAMED, labels)
    assert (codes.tolist(), names) == ([1, 0, 1], ("a", "b"))


@pytest.mark.parametrize("labels", [{7: 1}, [1, None, np.nan], [1, pd.NA, pd.NaT]])
def test_nodes_without_a_label(labels):
    with pytest.raises(ValueError, match="2 of 3 nodes have no label, such as 8, 9"):
        label_codes(NAMED, labels)
    codes, names = label_codes(NAMED, labels, unlabelled="rest")
    assert (codes.tolist(), names) == ([0, 1, 1], (1, "rest"))


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("age", "the graph has 'team', 'id'"),
        (5, "sequence or a mapping"),
        ([1, 2], "each of 3 nodes"),
        ([[1], [2], [3]], "hashable"),
        (pd.DataFrame({"a": [1, 2, 3]}), "one column"),
        (pd.Series([1, 2], index=[7, 7]), "node 7 both"),
    ],
)
def test_bad_labels(labels, message):
    with pytest.raises((TypeError, ValueError), match=message):
        label_codes(NAMED, labels)
