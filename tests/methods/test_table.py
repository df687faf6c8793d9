import pytest

import hopdist as hd
from hopdist.methods import table
from hopdist.theory.structure import Has


@pytest.fixture
def new_method(monkeypatch):
    """A method that is one row of the table, and nothing else."""

    def run(model, request):
        return hd.Distribution([0, 0, 1], 0, method=request.method, given=request.given)

    monkeypatch.setitem(table.METHODS, "two", table.Method({Has.CELLS: table.Way(run)}))
    monkeypatch.setattr(table, "PREDICTIONS", (*table.PREDICTIONS, "two"))


@pytest.mark.usefixtures("new_method")
def test_a_row_is_enough_for_dispatch_sweeps_and_refusals(tmp_path):
    model = hd.ErdosRenyi(100, 3)
    assert model.geodesics("two").mean() == 2
    swept = hd.sweep(hd.ErdosRenyi, {"n": 100, "mean_degree": [2, 3]}, method="two")
    assert swept["mean"].tolist() == [2, 2]
    with pytest.raises(ValueError, match="method='two' needs blocks of interchangeable nodes"):
        hd.RandomRegular(10, 3).geodesics("two")
    with pytest.raises(ValueError, match="cannot be split"):
        model.geodesics("two", checkpoint=tmp_path)


def test_an_unknown_method_runs_nothing():
    with pytest.raises(ValueError, match=r"method must be one of .*'chain'.* not 'chains'"):
        hd.ErdosRenyi(100, 3).geodesics("chains")
