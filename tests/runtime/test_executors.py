"""Work that is spread over real workers equals what one process gives."""

import json
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest

import hopdist as hd
from hopdist._runtime import dask_workers
from hopdist._runtime.limits import available_cores
from hopdist._runtime.runner import execute
from hopdist._runtime.threads import thread_count, thread_limit
from hopdist.cli import main
from tests.marks import far_off
from tests.runtime.jobs import ENSEMBLE, ThreadCounts, assert_same, check_all, check_warnings


@far_off
def test_threads():
    with ThreadPoolExecutor(3) as pool:
        check_all(pool)


@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
@far_off
def test_processes(start):
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        check_all(pool)


@pytest.mark.unsanitized
def test_loky_shares_out_the_cores_and_passes_warnings_back(monkeypatch):
    import loky

    monkeypatch.setenv("OMP_NUM_THREADS", "6")
    with loky.ProcessPoolExecutor(2) as pool:
        assert set(execute(ThreadCounts(), executor=pool)) == {3}
        check_warnings(executor=pool)


def test_the_threads_of_a_call_are_for_each_worker():
    with ThreadPoolExecutor(2) as pool, thread_limit(6):
        assert set(execute(ThreadCounts(), executor=pool)) == {6}


def test_dask_workers_share_only_the_cores_that_they_have_in_common():
    seats, told = {"a": "one", "b": "one", "c": "another"}, []
    client = SimpleNamespace(
        nthreads=lambda: {"a": 1, "b": 2, "c": 1},
        run=lambda _, *crowds, on_error: told.extend(crowds) or seats,
    )
    dask_workers.Census(client).update()
    assert told == [{"a": 3, "b": 3, "c": 1}]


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

    options = {"n_workers": 0, "threads_per_worker": 1, "dashboard_address": None}
    # Nannies write to this process's environment.
    with mock.patch.dict(os.environ):
        os.environ.pop("OMP_NUM_THREADS", None)
        with (
            LocalCluster(host="127.0.0.1", **options) as cluster,
            Client(cluster, set_as_default=False) as connected,
        ):
            yield connected


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
@pytest.mark.unsanitized
class TestDask:
    @pytest.fixture(autouse=True)
    def workers(self, client, request):
        if "grows" not in request.node.name:
            client.cluster.scale(2)
            client.wait_for_workers(2)

    def test_a_cluster_that_grows_from_nothing(self, client):
        client.cluster.scale(0)
        while client.nthreads():
            time.sleep(0.05)
        with ThreadPoolExecutor(1) as background:
            job = background.submit(execute, ThreadCounts(), executor=client)
            while not client.cluster.scheduler.tasks and not job.done():
                time.sleep(0.05)
            client.cluster.scale(1)
            assert job.result() == [available_cores()] * 256

    def test_the_nannys_thread_limit_is_not_ours(self, client):
        assert os.environ["OMP_NUM_THREADS"] == "1"
        assert thread_count() == available_cores()
        assert set(execute(ThreadCounts(), executor=client)) == {max(available_cores() // 2, 1)}
        # The order that a nanny leaves where the user had set the variable.
        os.environ["MALLOC_TRIM_THRESHOLD_"] = os.environ.pop("MALLOC_TRIM_THRESHOLD_")
        try:
            assert thread_count() == 1
        finally:
            os.environ["OMP_NUM_THREADS"] = os.environ.pop("OMP_NUM_THREADS")

    @far_off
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
