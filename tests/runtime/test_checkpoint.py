import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas
import pytest

import hopdist as hd
from tests.marks import far_off
from tests.runtime.jobs import BLOCKS, JOBS, assert_same


@pytest.mark.parametrize("name", JOBS)
@far_off
def test_resuming_from_some_of_the_pieces(name, tmp_path):
    job = JOBS[name]
    assert_same(job(checkpoint=tmp_path), job())
    pieces = sorted(tmp_path.glob("piece-*"))
    for piece in pieces[1::2]:
        piece.unlink()
    written = pieces[0].stat().st_mtime_ns
    with ThreadPoolExecutor(2) as pool:
        assert_same(job(checkpoint=tmp_path, executor=pool), job())
    assert pieces[0].stat().st_mtime_ns == written


def test_a_sweep_killed_and_resumed(tmp_path):
    program = """
import os, signal, sys, hopdist as hd
def factory(degree):
    if degree == 60 and sys.argv[1] == "kill":
        os.kill(os.getpid(), signal.SIGKILL)
    return hd.ErdosRenyi(1000, degree)
hd.sweep(factory, {"degree": range(2, 100)}, checkpoint="saved").to_pickle("table")
"""
    first = subprocess.run([sys.executable, "-c", program, "kill"], cwd=tmp_path)
    kept = list(tmp_path.glob("saved/piece-*"))
    written = [path.stat().st_ino for path in kept]
    second = subprocess.run([sys.executable, "-c", program, "finish"], cwd=tmp_path)
    assert (first.returncode, second.returncode) == (-signal.SIGKILL, 0)
    assert [path.stat().st_ino for path in kept] == written
    assert len(kept) > 30
    expected = hd.sweep(lambda degree: hd.ErdosRenyi(1000, degree), {"degree": range(2, 100)})
    assert_same(pandas.read_pickle(tmp_path / "table"), expected)


def test_a_job_without_a_seed_resumes_with_the_one_that_it_drew(tmp_path):
    model = hd.ErdosRenyi(100, 3)
    assert_same(*(model.simulate(checkpoint=tmp_path / "a") for _ in range(2)))
    graph = model.sample(0)
    assert_same(*(hd.measure(graph, sample=9, checkpoint=tmp_path / "b") for _ in range(2)))


def test_a_factory_that_keeps_a_log_is_still_the_same_job(tmp_path):
    log, counts = [], {"calls": 0}

    def factory(degree):
        log.append(degree)
        counts["calls"] += 1
        return hd.ErdosRenyi(99, degree)

    assert_same(*(hd.sweep(factory, {"degree": [2, 3]}, checkpoint=tmp_path) for _ in range(2)))
    assert (log, counts) == ([2, 3, 2, 3], {"calls": 4})


class Sized:
    def __init__(self, n):
        self.n = n

    def __call__(self, degree):
        return hd.ErdosRenyi(self.n, degree)


def shared(proportions):
    return lambda n: hd.SBM(n, [[8, 1], [1, 2]], proportions)


def sized(n):
    return lambda degree: hd.ErdosRenyi(n, degree)


@pytest.mark.parametrize(
    "job",
    [
        lambda x, path: hd.ErdosRenyi(50, 2).simulate(rng=x, checkpoint=path),
        lambda x, path: hd.ErdosRenyi(50, x).simulate(rng=0, checkpoint=path),
        lambda x, path: hd.Graphon(50, lambda a, b: x + a * b).simulate(rng=0, checkpoint=path),
        lambda x, path: hd.measure(BLOCKS.sample(x), checkpoint=path),
        lambda x, path: hd.ChungLu([1, 1, 1, x]).geodesics(checkpoint=path),
        lambda x, path: hd.sweep(sized(99), {"degree": [1, 3 + x]}, checkpoint=path),
        lambda x, path: hd.sweep(sized(99 * x), {"degree": [1, 3]}, checkpoint=path),
        lambda x, path: hd.sweep(shared([x / 4, 1 - x / 4]), {"n": [99]}, checkpoint=path),
        lambda x, path: hd.sweep(Sized(99 * x), {"degree": [3]}, checkpoint=path),
        lambda x, path: hd.sweep(Sized(99 * x).__call__, {"degree": [3]}, checkpoint=path),
        lambda x, path: hd.sweep(
            hd.ChungLu, [{"degrees": pandas.Series([x] * 9)}], checkpoint=path
        ),
        lambda x, path: hd.sweep(sized(99), {"degree": [3]}, tol=x / 100, checkpoint=path),
    ],
)
@far_off
def test_another_jobs_checkpoint_is_refused(job, tmp_path):
    job(1, tmp_path)
    with pytest.raises(ValueError, match="belongs to another job"):
        job(2, tmp_path)


def test_bad_checkpoints(tmp_path):
    JOBS["simulate"](checkpoint=tmp_path)
    piece = next(tmp_path.glob("piece-*"))
    piece.write_bytes(piece.read_bytes()[:100])
    with pytest.raises(ValueError, match=f"{piece.name} is damaged.*delete it"):
        JOBS["simulate"](checkpoint=tmp_path)
    with pytest.raises(ValueError, match="must be a folder"):
        JOBS["simulate"](checkpoint=piece)
