import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd

ONE = hd.Distribution([0, 0.2, 0.4, 0.2], 0.2, method="analytic", given=None)
TWO = hd.Distribution([[0, 0], [0.5, 0], [0.5, 0]], [0, 1], method="analytic", given=None)


def test_any_length_can_be_looked_up():
    lengths = [-3, 0, 2, 3, 10**15, np.inf]
    assert_allclose(ONE.pmf(lengths), [0, 0, 0.4, 0.2, 0, 0])
    assert_allclose(ONE.cdf(lengths), [0, 0, 0.6, 0.8, 0.8, 0.8])
    assert_allclose(ONE.sf(lengths), [1, 1, 0.4, 0.2, 0.2, 0.2])
    assert_array_equal(ONE.stderr(lengths), 0)
    assert TWO.cdf(np.ones((4, 3), dtype=np.uint8)).shape == (4, 3, 2)
    assert isinstance(ONE.cdf(1), float)


def test_statistics_are_over_reachable_pairs():
    assert (ONE.mean(), ONE.std()) == pytest.approx((2, 0.5**0.5))
    assert_array_equal(ONE.quantile([0, 0.25, 0.26, 0.75, 1]), [1, 1, 2, 2, 3])
    assert ONE.effective_diameter() == pytest.approx(2.6)
    assert ONE.efficiency() == pytest.approx(0.2 + 0.2 + 0.2 / 3)


def test_an_entry_with_no_reachable_pair():
    for figure in TWO.mean(), TWO.std(), TWO.quantile(0.5), TWO.effective_diameter():
        assert_array_equal(np.isnan(figure), [False, True])
    assert_array_equal(TWO.efficiency(), [0.75, 0])


def test_a_small_tail_keeps_its_digits():
    result = hd.Distribution([0, 1, 1e-30, 1e-60], 0, method="closed", given=None)
    assert_allclose(result.sf([1, 2]), [1e-30, 1e-60], rtol=1e-15)


def test_pickles_and_cannot_be_changed():
    copy = pickle.loads(pickle.dumps(TWO))
    assert_array_equal(copy.cdf(copy.lengths), TWO.cdf(TWO.lengths))
    assert repr(copy) == "<Distribution method='analytic', given=None, shape=(2,), lengths=0..2>"
    with pytest.raises(ValueError, match="read-only"):
        copy.unreachable[0] = 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ONE.cdf(1.5), "whole numbers, not 1.5"),
        (lambda: ONE.cdf(np.nan), "whole numbers, not nan"),
        (lambda: ONE.pmf("1"), "integer"),
        (lambda: ONE.quantile(1.1), "q must be at most 1"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
