"""Where refinement stops."""

import pytest

import hopdist as hd
from hopdist.spaces.refinement import Goal, cdf_distance


def test_a_level_that_would_take_long_is_left_with_a_warning():
    with pytest.warns(hd.AccuracyWarning, match="would take long"):
        value, error = Goal(1e-6, 1e-4, most_work=100).refine(
            "a number",
            [2, 4, 8, 16],
            lambda level: 1 / level,
            lambda a, b: abs(a - b),
            lambda level, _: False,
            lambda level, _: level**2,
        )
    assert (value, error) == (1 / 8, 1 / 8)


def test_results_are_compared_only_as_far_as_both_go():
    model = hd.ErdosRenyi(1000, 2)
    assert cdf_distance(model.geodesics(max_length=5), model.geodesics()) == 0


@pytest.mark.filterwarnings("ignore::hopdist.CappedWarning")
def test_capped_entries_count_as_work():
    info = hd.ScaleFreeGraphon(1000, 0.8, 1e6, 4).geodesics().info
    assert info["points"] < 300
    assert info["integration_error"] < 1e-4
