"""Work that is spread over real workers equals what one process gives."""

import json
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import hopdist as hd
from hopdist.cli import main
from tests.runtime.jobs import ENSEMBLE, assert_same, check_all


def test_threads():
    with ThreadPoolExecutor(3) as pool:
        check_all(pool)


@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_processes(start):
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        check_all(pool)


def test_a_large_input_is_not_sent_with_every_piece():
    class Counting(ProcessPoolExecutor):
        def submit(self, function, key, payload, *rest):
            sent.append(payload is not None)
            return super().submit(function, key, payload, *rest)

    sent, graph = [], hd.ErdosRenyi(8192, 8).sample(0)
    with Counting(1, multiprocessing.get_context("spawn")) as pool:
        assert_same(hd.measure(graph, executor=pool), hd.measure(graph))
    assert sent == [True, False, False, False]


def test_an_executor_must_be_one():
    with pytest.raises(TypeError, match=r"executor.*4"):
        ENSEMBLE.geodesics(executor=4)


@pytest.fixture(scope="module")
def client():
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as connected:
        yield connected


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
@pytest.mark.unsanitized
class TestDask:
    def test_jobs(self, client):
        check_all(client)

    def test_the_command_line(self, client, capsys):
        command = ["simulate", "er", "--n", "99", "--mean-degree", "3", "--seed", "1", "--json"]
        assert main(command) == main([*command, "--scheduler", client.scheduler.address]) == 0
        alone, spread = map(json.loads, capsys.readouterr().out.splitlines())
        assert spread == alone

    def test_a_worker_killed_midway(self, client, tmp_path):
        marker = str(tmp_path / "killed")

        def factory(degree):
            if degree == 25 and not os.path.exists(marker):
                Path(marker).touch()
                os.kill(os.getpid(), signal.SIGKILL)
            return hd.ErdosRenyi(1000, degree)

        grid = {"degree": np.arange(2, 50)}
        spread = hd.sweep(factory, grid, executor=client)
        assert os.path.exists(marker)
        assert_same(spread, hd.sweep(factory, grid))


@pytest.mark.unsanitized
def test_mpi_ranks():
    launcher = shutil.which(
        "mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    )
    assert launcher, "mpiexec comes with the test extra's mpich wheel"
    command = [
        launcher,
        "-n",
        "3",
        sys.executable,
        "-m",
        "mpi4py.futures",
        "-m",
        "tests.runtime.jobs",
    ]
    # The ranks talk through shared memory and loopback only.
    local = {"UCX_TLS": "self,sm", "FI_PROVIDER": "shm", "HYDRA_IFACE": "lo"}
    done = subprocess.run(
        command,
        cwd=Path(__file__).parents[2],
        env=os.environ | local,
        capture_output=True,
        text=True,
        timeout=200,
    )
    assert (done.returncode, done.stdout.strip()) == (0, "workers 2"), done.stderr
