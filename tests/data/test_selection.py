import numpy as np
import pytest

import hopdist as hd

NAMES = [("x", 1), ("x", 2), "a"]
MODEL = hd.SBM(sizes=[20, 20, 20], affinity=np.full((3, 3), 6), names=NAMES)
GRAPH = hd.Graph.from_edges([(0, 1), (1, 2)], names=NAMES)
CALLS = [
    lambda **ends: MODEL.geodesics(by="pair", **ends),
    lambda **ends: hd.measure(GRAPH, by="pair", **ends),
]


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("chosen", "expected"),
    [
        (["a", 1], [2, 1]),
        ([("x", 2), ("x", 1)], [1, 0]),
        ("a", [2]),
        (("x", 2), [1]),
        (("a", 1), [2, 1]),
        ({"a", 0}, [0, 2]),
        ([True, False, True], [0, 2]),
        (range(2), [0, 1]),
    ],
)
def test_models_and_graphs_read_a_choice_alike(call, chosen, expected):
    result = call(sources=chosen, targets=chosen)
    assert result.sources == result.targets == tuple(NAMES[i] for i in expected)


@pytest.mark.parametrize("call", CALLS)
def test_an_unknown_name_is_quoted(call):
    with pytest.raises(ValueError, match=r"sources must be indices, or names among .* not 'b'"):
        call(sources=["a", "b"])


def test_a_tuple_that_is_a_name_gives_one_value():
    assert MODEL.degrees(("x", 2)) == MODEL.degrees(1)
    assert np.ndim(MODEL.degrees(("x", 2))) == 0
