import dataclasses

import numpy as np
import pytest

import hopdist as hd


def result(pmf, unreachable=0.0, given=None, **fields):
    return hd.Distribution(pmf, unreachable, method="analytic", given=given, **fields)


def test_gaps_between_results_of_different_lengths():
    a, b = result([0, 0.5, 0.5]), result([0, 0.25, 0.125, 0.375], 0.25)
    gaps = hd.compare(a, b)
    assert (gaps.max_cdf_gap, gaps.max_gap_length, gaps.truncated) == (0.625, 2, False)
    assert gaps.mean_gap == pytest.approx(13 / 6 - 1.5)
    assert gaps.relative_mean_error == pytest.approx(1.5 / (13 / 6) - 1)
    assert hd.compare(b, a).mean_gap == gaps.mean_gap
    with pytest.raises(dataclasses.FrozenInstanceError):
        gaps.mean_gap = 0


def test_shaped_results_are_compared_entry_by_entry():
    path, triangle = (hd.Graph.from_edges([(0, 1), (1, 2), (0, last)]) for last in (1, 2))
    gaps = hd.compare(hd.measure(path, by="pair"), hd.measure(triangle, by="pair"))
    for figure in (gaps.max_cdf_gap, gaps.max_gap_length, gaps.mean_gap, gaps.relative_mean_error):
        assert figure.tolist() == [[0, 0, 1], [0, 0, 0], [1, 0, 0]]


def test_undefined_gaps_are_nan():
    full, apart, empty = result([0, 1]), result([0], 1), result([0])
    assert hd.compare(full, apart).max_cdf_gap == 1
    assert np.isnan(hd.compare(full, apart).mean_gap)
    assert np.isnan(hd.compare(empty, full).max_cdf_gap)


def test_a_result_that_was_cut_short_is_compared_up_to_the_cut():
    cut, whole = result([0, 0.125, 0.25], unresolved=0.625), result([0, 0.125, 0.25, 0.625])
    with pytest.warns(hd.TruncatedWarning, match="length 2") as caught:
        gaps = hd.compare(cut, whole)
    assert (gaps.max_cdf_gap, gaps.mean_gap, gaps.truncated, len(caught)) == (0, 0, True, 1)


def test_results_about_different_pairs_are_refused():
    plain, rows = result([0, 1]), [[0, 0], [1, 1]]
    with pytest.raises(ValueError, match=r"given=None.*given='giant'"):
        hd.compare(plain, result([0, 1], given="giant"))
    with pytest.raises(ValueError, match=r"shape, not \(\) and \(2,\)"):
        hd.compare(plain, result(rows))
    with pytest.raises(ValueError, match="sources in different orders"):
        hd.compare(result(rows, sources="xy"), result(rows, sources="yx"))
    with pytest.raises(TypeError, match="b must be a Distribution, not 3"):
        hd.compare(plain, 3)
