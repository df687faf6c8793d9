import csv
import io
import json
import sys

import numpy as np
import pandas as pd
import pytest

import hopdist as hd
from hopdist.io.store.export import csv_text, json_text

PATH = hd.Graph.from_edges([(0, 1), (1, 2)], n=4)
LABELS = ["=a", "=a", "b", "c"]


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize("by", ["network", "source", "pair"])
def test_all_exports_hold_the_same_numbers(tmp_path, by):
    result = hd.measure(PATH, LABELS, by=by)
    frame, data, record = result.to_pandas(), result.to_xarray(), strict_json(result.to_json())
    axes = ["length", "source", "target"][: 1 + len(result.shape)]
    assert data["count"].dims == tuple(axes)
    assert data["count"].values.tolist() == record["counts"] == result.counts.tolist()
    assert np.array_equal(data["cdf"], result.cdf(result.lengths))
    assert np.array_equal(record["unreachable"], result.unreachable)
    pd.testing.assert_frame_equal(frame, data.to_dataframe(axes).reset_index(), check_dtype=False)
    assert result.to_csv(tmp_path / "a.csv") is None
    reread = pd.read_csv(tmp_path / "a.csv").replace("'=a", "=a")
    pd.testing.assert_frame_equal(frame, reread, check_dtype=False)


def test_block_names_are_coordinates():
    result = hd.measure(PATH, LABELS, by="pair")
    assert result.to_xarray()["count"].sel(length=2, source="=a", target="b") == 1
    assert strict_json(result.to_json())["mean"][2] == [None] * 3


def test_truncated_result_at_points():
    result = hd.Distribution(
        [[0.0], [0.5]], 0, method="m", given=None, unresolved=0.5, stderr=0.1, sources=[(0.5, 1.0)]
    )
    assert result.to_pandas().loc[1, ["source", "stderr", "unresolved"]].tolist() == [
        (0.5, 1),
        0.1,
        0.5,
    ]
    assert result.to_xarray().source.values.tolist() == [(0.5, 1)]
    record = strict_json(result.to_json())
    assert (record["truncated"], record["mean"], record["sources"]) == (True, None, [[0.5, 1]])


def test_json_is_valid_for_any_number():
    value = {np.int64(1): (np.float32("nan"), np.array([np.inf, 2]), np.True_, np.array(2**62))}
    assert strict_json(json_text(value)) == {"1": [None, [None, 2], True, 2**62]}


def test_formulas_stay_text_and_numbers_stay_numbers():
    row = ["=1+1", " +a", "-a", "@a", "\ta", 'a,"b"\r', -1.5, np.int64(-2), None, np.nan]
    text = csv_text(["=h"], [row])
    assert list(csv.reader(io.StringIO(text, newline=""))) == [
        ["'=h"],
        ["'=1+1", "' +a", "'-a", "'@a", "'\ta", 'a,"b"\r', "-1.5", "-2", "", ""],
    ]


def test_a_missing_library_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match=r"to_xarray needs xarray.*hopdist\[tables\]"):
        hd.measure(PATH).to_xarray()
