import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import hopdist as hd
from tests.reference.graphs_by_name import described, edge_set

PAIRS = [("b", "a"), ("b", "c"), ("c", "d"), ("d", "a")]
FRAME = pd.DataFrame(PAIRS, columns=["source", "target"])


@pytest.mark.parametrize(
    "make",
    [
        lambda: PAIRS,
        lambda: set(PAIRS),
        lambda: iter(PAIRS),
        lambda: np.array(PAIRS),
        lambda: pd.DataFrame(PAIRS),
        lambda: FRAME.assign(weight=0.5)[["weight", "target", "source"]],
        lambda: FRAME.astype("category"),
        lambda: FRAME.assign(weight=1).set_index(["source", "target"]),
    ],
)
def test_pairs_of_names(make):
    graph = hd.Graph.from_edges(make(), directed=True)
    assert (graph.names.tolist(), edge_set(graph)) == (list("abcd"), set(PAIRS))


def test_listed_names_keep_their_order_and_isolated_nodes():
    graph = hd.Graph.from_edges([("a", (0, 1))], names=["z", (0, 1), "a"], labels=[1, 2, 3])
    assert (graph.n, graph.edges().tolist()) == (3, [[1, 2]])


def test_integers_in_a_frame():
    frame = pd.DataFrame({"u": [1, 5], "v": [5, 7]})
    assert hd.Graph.from_edges(frame).n == 8
    assert hd.Graph.from_edges(frame.assign(w=2), n=9).n == 9
    assert hd.Graph.from_edges(frame.assign(w=2)).names.tolist() == [1, 5, 7]
    assert hd.Graph.from_edges(frame, columns=("v", "u")).names.tolist() == [1, 5, 7]
    long = (frame + 2**60).astype("Int64")
    assert hd.Graph.from_edges(long).names.tolist() == [2**60 + i for i in (1, 5, 7)]


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        ([("a", None)], {}, "row 0: an end is None"),
        (pd.DataFrame({"u": [1, 2], "v": [2, np.nan]}), {}, "row 1: an end is nan"),
        (pd.DataFrame({"u": [1, 2], "v": [2, np.inf]}), {}, "row 1: an end is inf"),
        (pd.DataFrame({"u": [1, 2], "v": [2, None]}, dtype="Int64"), {}, "row 1: an end is <NA>"),
        (np.ma.masked_equal([[0, 1], [1, 9]], 9), {}, "masked"),
        (["ab", "bc"], {}, "shape"),
        ([(["a"], "b")], {}, "hashable"),
        (PAIRS, {"names": list("abc")}, "names lacks: ..d"),
        (PAIRS, {"n": 5}, "n is 5"),
        (PAIRS, {"columns": (0, 1)}, "data frame"),
        (FRAME, {"columns": ("source", "sink")}, "no column 'sink'"),
        (FRAME[["source"]], {}, "no target column"),
    ],
)
def test_bad_edges(edges, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hd.Graph.from_edges(edges, **options)


@pytest.mark.parametrize(
    "matrix",
    [
        [[0, 1], [np.inf, 0]],
        [[0, 1], [-np.inf, 0]],
        scipy.sparse.csr_array([[0, 1], [np.inf, 0]]),
        np.ma.masked_equal([[0, 1], [9, 0]], 9),
        pd.DataFrame([[0, 1], [0, 0]], dtype="Int64"),
        pd.DataFrame([[False, True], [False, False]], dtype="boolean"),
        pd.DataFrame([[1, 0], [0, 0]], columns=["1", "0"]),
    ],
)
def test_only_plain_cells_are_edges(matrix):
    assert described(hd.Graph(matrix)) == (True, {0, 1}, {(0, 1)})


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (
            pd.crosstab(pd.Series(list("abc")), pd.Series(list("bcd"))),
            "differ in ..a., .d.*reindex",
        ),
        (pd.crosstab(pd.Series([0, 1, 2]), pd.Series([1, 2, 3])), "differ in"),
        (pd.DataFrame([[0, 1], [None, 0]], dtype="Int64"), "NaN at"),
        (FRAME, "from_edges"),
        (FRAME[:2], "from_edges"),
    ],
)
def test_frames_that_are_no_adjacency_matrix(frame, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hd.Graph(frame)
