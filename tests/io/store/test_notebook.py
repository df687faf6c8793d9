"""What a notebook shows of a result. Any warning fails these tests."""

import dataclasses
import pickle
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import hopdist as hd

SVG = "{http://www.w3.org/2000/svg}"
PIECES = hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)])


class Shown:
    """A result's HTML, which must be well formed, small, and free of NaN."""

    def __init__(self, result):
        self.html = result._repr_html_()
        assert len(self.html.encode()) < 50_000
        assert not re.search(r"\b(nan|inf)\b", self.html)
        self.root = ElementTree.fromstring(self.html)
        self.text = "".join(self.root.itertext())
        self.rows = [["".join(cell.itertext()) for cell in row] for row in self.root.iter("tr")]
        self.chart = self.root.find(f".//{SVG}svg")

    def bars(self):
        """Their heights, as shares of the tallest."""
        bars = re.findall(r"M[\d.]+ (\d+)V([\d.]+)H", self.html)
        heights = np.array([float(bottom) - float(top) for bottom, top in bars])
        return heights / heights.max()

    def lines(self):
        return self.chart.findall(f"{SVG}polyline")


def result_of(pmf, unreachable=0.0, **more):
    return hd.Distribution(pmf, unreachable, method="measured", given=None, **more)


def test_a_whole_network():
    shown = Shown(hd.measure(PIECES))
    assert dict(shown.rows) == {
        "mean": "1.25",
        "std": "0.433",
        "median": "1",
        "effective diameter": "1.6",
        "unreachable": "0.6",
    }
    assert_allclose(shown.bars(), [1, 1 / 3], atol=0.002)
    assert "approximation" not in shown.text


def test_it_says_how_far_a_prediction_holds():
    model = hd.ErdosRenyi(10**6, 4)
    assert "An approximation" in Shown(model.geodesics()).text
    assert "misses the unreachable" in Shown(model.geodesics("closed")).text
    bounded = Shown(model.geodesics().replace(info={"error": 0.00123})).text
    assert "at most about 0.0012" in bounded
    assert "approximation" not in bounded


@pytest.mark.parametrize(
    ("error", "text"), [(0.0234, "1.667 ± 0.023"), (np.nan, "1.67 ± ?"), (1e-9, "1.667 ± 1e-09")]
)
def test_digits_follow_the_standard_error(error, text):
    assert Shown(result_of([0, 1 / 3, 2 / 3], mean_stderr=error)).rows[0] == ["mean", text]


def test_a_few_reachable_pairs_are_not_rounded_away():
    assert dict(Shown(result_of([0, 2e-12], 1 - 2e-12)).rows)["unreachable"] == "1 − 2e-12"


@pytest.mark.parametrize("n", [1, 3, 20])
@pytest.mark.parametrize("by", ["network", "source"])
def test_no_reachable_pair(n, by):
    shown = Shown(hd.measure(hd.Graph.from_edges([], n=n), by=by))
    assert "No pair has a path" in shown.text
    assert shown.chart is None


@pytest.mark.parametrize(("blocks", "by"), [(1, "network"), (2, "pair"), (4, "pair")])
def test_a_truncated_result_shows_no_mean(blocks, by):
    cut = hd.SBM.planted(10**5, blocks, 5, 2).geodesics(by=by, max_length=3)
    shown = Shown(cut)
    assert "Cut short at length 3" in shown.text
    assert not any("mean" in row for row in shown.rows)
    assert f"{np.ravel(cut.cdf(3))[0]:.4g}" in shown.text
    assert shown.chart is not None


def test_long_lengths_are_binned_and_none_is_dropped():
    pmf = np.zeros(60_001)
    pmf[[7, 30_500, 60_000]] = 0.25, 0.5, 0.25
    shown = Shown(result_of(pmf))
    assert "per 1,000 lengths" in shown.text
    assert_allclose(shown.bars(), np.bincount([0, 30, 30, 59]) / 2)


def test_a_few_entries_each_have_a_row_and_a_curve():
    shown = Shown(hd.measure(PIECES, list("aabbb"), by="pair"))
    assert [row[:3] for row in shown.rows] == [
        ["source", "target", "mean"],
        ["■ a", "a", "1"],
        ["■ a", "b", "1.5"],
        ["■ b", "a", "1.5"],
        ["■ b", "b", "1"],
    ]
    keys = re.findall(r'"color:(#\w+)"', shown.html)
    assert [line.get("stroke") for line in shown.lines()] == keys


def test_a_matrix_has_a_cell_for_each_pair_with_a_path():
    result = hd.measure(PIECES, by="pair", sources=[0, 3])
    shown = Shown(result)
    assert shown.rows[-1] == ["… and 1 more, of 2 × 5"]
    cells = re.findall(r"M(\d) (\d)h1", shown.html)  # From the shortest to the longest.
    assert [result.mean()[int(i), int(j)] for j, i in cells] == [0, 0, 1, 1, 2]


@pytest.mark.parametrize(("last", "empty_bins"), [([0, 0, 1], 0), ([0, 0.5, 0.5], 23)])
def test_many_entries_give_a_histogram(last, empty_bins):
    """Whole means, as between single nodes, have a bin each."""
    pmf = np.repeat([[0, 1, 0], last], [1000, 3000], axis=0).T
    assert_allclose(Shown(result_of(pmf)).bars(), [1 / 3, *[0] * empty_bins, 1], atol=0.002)


def test_names_are_escaped():
    names = ['<img src="x">&', "$a$" + "b" * 10**5, "\ud800\0"]
    result = result_of([[0, 0, 0], [1, 1, 1]], sources=names).replace(method="<i>")
    for shown in Shown(result), Shown(hd.compare(result, result)):
        assert shown.rows[1][0].endswith(names[0])
        assert "<i>" in shown.text
        assert not {"img", "i"} & {element.tag for element in shown.root.iter()}


def test_a_comparison():
    gaps = hd.compare(result_of([0, 0.5, 0.5]), result_of([0, 0.25, 0.5, 0.25]))
    shown = Shown(pickle.loads(pickle.dumps(gaps)))
    assert [row[1] for row in shown.rows] == ["0.25", "1", "0.5", "−25%"]
    assert len(shown.lines()) == 2
    bare = Shown(hd.Comparison(**dataclasses.asdict(gaps)))
    assert bare.rows == shown.rows


def test_a_truncated_comparison_says_so():
    with pytest.warns(hd.TruncatedWarning):
        gaps = hd.compare(result_of([0, 0.5], unresolved=0.5), hd.measure(PIECES))
    assert "cut short" in Shown(gaps).text


@given(
    st.lists(st.sampled_from([0, 1, 3, 10, 64, 65]), max_size=2),
    st.sampled_from([1, 2, 70]),
    st.sampled_from([0, 1e-300, 1e-12, 1]),
    st.sampled_from([0, 0.5, 1]),
    st.booleans(),
)
def test_any_result_can_be_shown(shape, lengths, reached, filled, cut):
    rng = np.random.default_rng(0)
    pmf = reached / lengths * (rng.random((lengths, *shape)) < filled)
    rest = np.clip(1 - pmf.sum(axis=0), 0, 1)
    result = result_of(pmf, unresolved=rest) if cut else result_of(pmf, rest)
    assert (Shown(result).chart is not None) >= pmf.any()
    if not cut and pmf.size:
        assert Shown(hd.compare(result, result_of(pmf[::-1], rest))).rows


def test_it_needs_no_matplotlib():
    code = (
        "import sys; sys.modules['matplotlib'] = None; import hopdist as hd;"
        "print('<svg' in hd.Distribution([0, 1], 0, method='', given=None)._repr_html_())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True\n"
