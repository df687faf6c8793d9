"""One job of each kind that can be spread out, and the check that two runs of it agree."""

import os
import subprocess
import sys
import warnings

import numpy as np
import pandas
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd
from hopdist._runtime.tasks import Task
from hopdist._runtime.threads import thread_count
from hopdist._runtime.warnings import warn

BLOCKS = hd.SBM(sizes=[1200, 1800], affinity=[[4, 1], [1, 2]])
ENSEMBLE = hd.Ensemble(scipy.sparse.random_array((300, 300), density=0.1, rng=0) / 5)

JOBS = {
    "measure": lambda **where: hd.measure(BLOCKS.sample(0), by="pair", **where),
    "measure a sample": lambda **where: hd.measure(BLOCKS.sample(0), sample=1500, rng=1, **where),
    "simulate": lambda **where: hd.ErdosRenyi(200, 3).simulate(40, rng=2, **where),
    "simulate a kernel": lambda **where: hd.Graphon(99, lambda x, y: 9 * x * y).simulate(
        rng=2, **where
    ),
    "predict": lambda **where: ENSEMBLE.geodesics(given=None, **where),
    "predict pairs": lambda **where: ENSEMBLE.geodesics(by="pair", targets=[3, 4], **where),
    "sweep": lambda **where: hd.sweep(
        lambda degree: hd.ErdosRenyi(500, degree), {"degree": np.linspace(0.5, 4, 50)}, **where
    ),
    "sweep at random": lambda **where: hd.sweep(
        hd.ErdosRenyi, {"n": 60, "mean_degree": [2, 3, 4]}, method="simulate", rng=3, **where
    ),
}


def assert_same(ours, theirs):
    if isinstance(theirs, pandas.DataFrame):
        pandas.testing.assert_frame_equal(ours, theirs, check_exact=True)
        return
    assert (ours.sources, ours.targets) == (theirs.sources, theirs.targets)
    assert_array_equal(ours.counts, theirs.counts)
    assert_array_equal(ours.stderr(theirs.lengths), theirs.stderr(theirs.lengths))
    assert_allclose(ours.cdf(theirs.lengths), theirs.cdf(theirs.lengths), rtol=1e-13)
    assert_allclose(ours.unreachable, theirs.unreachable, rtol=1e-13)


def run(program, **environment):
    command = [sys.executable, "-c", program]
    return subprocess.check_output(command, text=True, timeout=200, env=os.environ | environment)


def check_warnings(**where):
    """One of ours from building, one from predicting, and one of the caller's own class."""

    class Own(UserWarning):
        pass

    def rough():
        warn("rough", hd.AccuracyWarning)
        return 0.5

    def factory(x):
        if x == 0:
            return hd.ChungLu([1, 9, 9])
        if x == 1:
            warnings.warn("own", Own, stacklevel=1)
        model = hd.ErdosRenyi(99, x)
        if x == 2:
            model.structure.giant_fraction = rough
        return model

    with warnings.catch_warnings(record=True, action="always") as seen:
        hd.sweep(factory, {"x": range(4)}, by="source", **where)
    assert {warning.category for warning in seen} == {hd.CappedWarning, hd.AccuracyWarning, Own}


class ThreadCounts(Task):
    """Its result is the thread counts that its pieces saw, one for each."""

    kind = unit = "counts"
    units = 1000

    def run(self, start, stop, advance):
        return {"count": np.array(thread_count())}

    def describe(self):
        return {}

    def fingerprint(self):
        return ""

    @staticmethod
    def combine(description, pieces):
        return [int(piece["count"]) for piece in pieces]


def check_all(executor):
    check_warnings(executor=executor)
    for job in JOBS.values():
        assert_same(job(executor=executor), job())


if __name__ == "__main__":
    from mpi4py.futures import MPIPoolExecutor

    with MPIPoolExecutor() as pool:
        check_all(pool)
        print("workers", pool.num_workers)
