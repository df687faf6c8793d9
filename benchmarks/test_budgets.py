"""Work that has a budget of time or memory, and no peer."""

import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import hopdist as hd
from benchmarks.cases import ILLUSTRATIONS
from benchmarks.conftest import best_time, in_fresh_process
from tests.marks import far_off


@pytest.fixture
def budget(record):
    def add(work, value, limit, unit="s"):
        record("Budgets", work=work, value=value, limit=limit, unit=unit)

    return add


@far_off
def test_sweep(benchmark, budget):
    grid = {"n": np.geomspace(1e3, 1e9, 100).round(), "mean_degree": np.linspace(0.5, 10, 1000)}
    table = benchmark.pedantic(lambda: hd.sweep(hd.ErdosRenyi, grid), rounds=2)
    for row in table.iloc[::9973].itertuples():
        assert row.mean == pytest.approx(hd.ErdosRenyi(row.n, row.mean_degree).geodesics().mean())
    budget("`sweep` of 100,000 Erdős–Rényi points", benchmark.stats.stats.min, 5)


def test_small_call(benchmark, budget):
    result = benchmark(lambda: hd.ErdosRenyi(1024, 2).geodesics())
    assert result.cdf(8) == pytest.approx(0.3713286756908645)
    budget("build a small model and call `geodesics()`, median", benchmark.stats.stats.median, 1e-3)


def test_import(budget):
    def seconds(statement):
        program = (
            f"import time; t = time.perf_counter(); {statement}; print(time.perf_counter() - t)"
        )
        return min(
            float(subprocess.check_output([sys.executable, "-c", program])) for _ in range(5)
        )

    peer = seconds("import scipy.sparse")
    budget(
        "`import hopdist`, over `import scipy.sparse`", seconds("import hopdist") / peer, 1.5, "×"
    )
    budget(
        "the same, with every public name loaded", seconds("from hopdist import *") / peer, 1.5, "×"
    )


def test_memory_over_many_calls(budget):
    setup = """
        graph = hd.ErdosRenyi(30, 3).sample(0)
        def calls(count):
            for i in range(count):
                model = hd.ErdosRenyi(30, 2 + i % 7)
                [model.geodesics, model.sample, lambda: hd.measure(graph)][i % 3]()
        calls(3000)
    """
    before, after = (in_fresh_process(setup, f"calls({count})")[1] for count in (0, 30_000))
    budget("growth of peak memory over 30,000 calls", max(after - before, 0.0), 1, "MB")


@pytest.mark.parametrize("name", ILLUSTRATIONS)
def test_illustrations(budget, name):
    seconds, result = best_time(lambda: ILLUSTRATIONS[name]().geodesics(), rounds=3)
    assert result.info["integration_error"] < 1e-3
    budget(f"`geodesics()` of the paper's {name}", seconds, 2)


@pytest.mark.filterwarnings("ignore::hopdist.CappedWarning")
@far_off
def test_chung_lu(budget):
    degrees = 3 * (1 + np.random.default_rng(0).pareto(1.5, 10**6))
    seconds, result = best_time(lambda: hd.ChungLu(degrees).geodesics(), rounds=1)
    # The recursion without merging, from sources at even quantiles of the degree.
    unmerged = hd.ChungLu(degrees).geodesics(sources=np.argsort(degrees)[15_625::31_250])
    assert result.mean() == pytest.approx(unmerged.mean(), rel=0.002)
    assert result.info["integration_error"] < 1e-5
    budget("Chung–Lu, a million distinct power-law degrees, whole network", seconds, 10)


def test_uk_regions(budget, shared):
    files = [
        shared / "data" / "connectedness" / f"uk-nuts3-{x}" for x in ("sci.tsv", "population.csv")
    ]
    seconds, result = best_time(
        lambda: hd.SBM.from_connectedness(*files).geodesics("approx_closed")
    )
    assert result.mean() == pytest.approx(3.9147, abs=5e-5)
    budget("UK regions, from the files to the distribution", seconds, 1)


def test_large_sparse_ensemble(budget):
    setup = "model = hd.Ensemble(hd.ErdosRenyi(50_000, 8).sample(0).adjacency / 2)"
    _, peak = in_fresh_process(setup, "assert model.geodesics(max_length=4).cdf(4) > 0")
    budget("peak memory, sparse ensemble of 50,000 nodes, whole network", peak, 1000, "MB")


def test_interrupts(budget):
    graph, dense = hd.ErdosRenyi(4 * 10**6, 8).sample(0), hd.Ensemble(np.full((8000, 8000), 1e-4))
    calls = [
        lambda: hd.measure(graph),
        dense.geodesics,
        lambda: hd.ErdosRenyi(10**8, 8).sample(),
        lambda: hd.ErdosRenyi(10**6, 8).simulate(99),
        lambda: hd.ErdosRenyi(1000, 2).geodesics("chain", tol=1e-6),
    ]
    delays = []
    for call in calls:
        start = time.perf_counter()
        threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            call()
        delays.append(time.perf_counter() - start - 2)
    budget("Ctrl-C, the slowest of five large calls to stop", max(delays), 1)
