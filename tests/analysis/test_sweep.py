import itertools

import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose

import hopdist as hd
from hopdist.methods.request import FORMS
from tests.marks import far_off

FIGURES = ["mean", "std", "effective_diameter", "efficiency"]


def two_blocks(within, between, fixed):
    affinity = [[within, between], [2 * between, 3]]
    if fixed:
        return hd.SBM(sizes=[1, 299], affinity=affinity, directed=True)
    return hd.SBM(300, affinity, [0.4, 0.6], directed=True)


@pytest.mark.parametrize("method", FORMS)
@pytest.mark.parametrize("given", ["giant", "small", None])
@far_off
@far_off
def test_batches_equal_single_calls(isa, method, given):
    grids = [
        (two_blocks, {"within": [0, 9], "between": [0, 0.1, 4], "fixed": [False, True]}),
        (hd.ErdosRenyi, {"n": [1, 500], "mean_degree": [0, 0.5, 1]}),
    ]
    for factory, grid in grids:
        for row in hd.sweep(factory, grid, method=method, given=given).to_dict("records"):
            model = factory(**{name: row[name] for name in grid})
            result = model.geodesics(method, given=given)
            assert_allclose(
                [row[name] for name in FIGURES],
                [getattr(result, name)() for name in FIGURES],
                1e-10,
            )
            assert_allclose(row["unreachable"], result.unreachable, rtol=1e-10, atol=1e-30)
            assert row["giant_fraction"] == pytest.approx(model.giant_fraction(), rel=1e-12)


def test_every_form_of_grid():
    table = hd.sweep(
        hd.ErdosRenyi, {"n": [100, 1000], "mean_degree": np.array([2.0, 3]), "directed": True}
    )
    assert table[["n", "mean_degree"]].values.tolist() == [[100, 2], [100, 3], [1000, 2], [1000, 3]]
    assert table["error"].isna().all()
    rows = table[["n", "mean_degree", "directed"]]
    for grid in rows, rows.to_dict("records"):
        pandas.testing.assert_frame_equal(hd.sweep(hd.ErdosRenyi, grid), table)
    assert hd.sweep(hd.ErdosRenyi, {"n": []}).empty


@pytest.mark.parametrize(
    "grid",
    [
        lambda: {"n": range(10**10)},
        lambda: {"n": range(10**30)},
        lambda: {"n": np.broadcast_to(1, 10**10)},
        lambda: {"n": range(10**5), "mean_degree": iter(range(10**5))},
        lambda: {"n": itertools.count()},
        lambda: ({"n": n} for n in itertools.count()),
    ],
)
def test_a_grid_too_large_is_refused_before_it_is_listed(grid, monkeypatch):
    monkeypatch.setattr("hopdist._runtime.limits.available_memory", lambda: 10**8)
    with pytest.raises(MemoryError, match="sweep it in parts"):
        hd.sweep(hd.ErdosRenyi, grid())


def test_an_endless_grid_is_refused_however_much_memory_there_is(monkeypatch):
    monkeypatch.setattr("hopdist._runtime.limits.available_memory", lambda: 10**15)
    with pytest.raises(ValueError, match=r"grid\['n'\].*may be endless"):
        hd.sweep(hd.ErdosRenyi, {"n": itertools.repeat(5)})
    assert hd.sweep(hd.ErdosRenyi, {"n": range(10**10), "mean_degree": []}).empty


def test_a_failing_point_loses_no_other():
    with pytest.warns(RuntimeWarning, match="1 of 3.*n=100, mean_degree=-1: ValueError"):
        table = hd.sweep(hd.ErdosRenyi, {"n": 100, "mean_degree": [2, -1, 3]})
    assert table["mean"].isna().tolist() == table["error"].notna().tolist() == [False, True, False]
    assert "mean_degree must be at least 0" in table["error"][1]


@far_off
def test_a_row_for_each_pair():
    def factory(mean):
        return hd.SBM(99, [[mean, 1], [1, 4]], names=["a", "b"])

    table = hd.sweep(factory, {"mean": [2, 8]}, by="pair")
    assert table[["parameter_mean", "source", "target"]].values.tolist()[5] == [8, "a", "b"]
    assert_allclose(table["mean"][4:], factory(8).mean_lengths().ravel())


def test_random_points_are_independent_and_repeatable():
    grid = {"n": 200, "mean_degree": [3, 3]}
    first, second = (
        hd.sweep(hd.ErdosRenyi, grid, method="chain", rng=0, tol=0.01) for _ in range(2)
    )
    pandas.testing.assert_frame_equal(first, second)
    assert first["mean"][0] != first["mean"][1]
    assert (first["mean_stderr"] > 0).all()


@pytest.mark.parametrize(
    ("factory", "grid", "options", "message"),
    [
        (3, {}, {}, "factory"),
        (hd.ErdosRenyi, [1, 2], {}, "grid must be"),
        (hd.ErdosRenyi, {}, {"methd": 1}, "no option 'methd'"),
        (hd.ErdosRenyi, {}, {"given": "all"}, "given"),
    ],
)
def test_bad_arguments_fail_at_once(factory, grid, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hd.sweep(factory, grid, **options)


def test_a_batch_that_fails_loses_no_point(monkeypatch):
    def starved(*_, **__):
        raise MemoryError

    grid = {"n": 100, "mean_degree": [2, 3]}
    expected = hd.sweep(hd.ErdosRenyi, grid)
    monkeypatch.setattr("hopdist._core.recursion.predict_models", starved)
    pandas.testing.assert_frame_equal(hd.sweep(hd.ErdosRenyi, grid), expected)
