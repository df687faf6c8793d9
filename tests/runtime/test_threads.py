"""How many threads a call uses, and that it leaves no setting changed."""

import os

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import hopdist as hd
from hopdist import _core
from hopdist._runtime import limits
from hopdist._runtime.threads import blas_limit, thread_count, thread_limit


@pytest.fixture
def machine(monkeypatch, tmp_path):
    """A machine of 64 cores, whose cgroup files are those that a test writes."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(limits, "_ROOT", tmp_path)
    for name in "OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK":
        monkeypatch.delenv(name, raising=False)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        limits._cpu_quota.cache_clear()

    write({})
    yield write
    write({})


def test_the_order_of_precedence(machine, monkeypatch):
    assert thread_count() == 64
    machine(
        {
            "proc/self/cgroup": "0::/job/step\n",
            "sys/fs/cgroup/job/cpu.max": "1150000 100000",
            "sys/fs/cgroup/job/step/cpu.max": "max 100000",
        }
    )
    assert thread_count() == 12
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "6")
    assert thread_count() == 6
    monkeypatch.setenv("OMP_NUM_THREADS", "97,2")
    assert thread_count() == 97
    with threadpool_limits(89, user_api="openmp"):
        assert thread_count() == (89 if _core.has_openmp else 97)
        with thread_limit(5):
            assert (thread_count(), thread_count(7), thread_count(7, work=10)) == (5, 7, 1)


def test_cgroups_of_version_one(machine):
    machine(
        {
            "proc/self/cgroup": "4:cpu,cpuacct:/job\n3:memory:/job\n",
            "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1",
            "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000",
            "sys/fs/cgroup/cpu/job/cpu.cfs_quota_us": "300000",
            "sys/fs/cgroup/cpu/job/cpu.cfs_period_us": "100000",
            "sys/fs/cgroup/memory/job/memory.limit_in_bytes": "50000000",
        }
    )
    assert (thread_count(), limits.available_memory()) == (3, 50_000_000)
    with pytest.raises(MemoryError, match=r"2\.0 GB.*50\.0 MB is free; remedy"):
        limits.require_memory(2e9, "this", "remedy")


@pytest.mark.parametrize(
    ("group", "folder", "limit", "use", "stat"),
    [
        ("0::/job/rank", "job", "max", "current", "active_file 200000000\ninactive_file 300000000"),
        (
            "3:memory:/job/rank",
            "memory/job",
            "limit_in_bytes",
            "usage_in_bytes",
            "inactive_file 7\ntotal_inactive_file 500000000",
        ),
    ],
)
def test_other_ranks_use_the_jobs_memory_too(machine, group, folder, limit, use, stat):
    prefix = f"sys/fs/cgroup/{folder}/memory."
    machine({"proc/self/cgroup": group, prefix + limit: "8000000000", prefix + use: "7900000000"})
    assert limits.available_memory() == 100_000_000
    machine({prefix + "stat": stat})
    assert limits.available_memory() == 600_000_000


def counts():
    return {library["filepath"]: library["num_threads"] for library in threadpool_info()}


def test_blas_obeys_the_call_and_is_restored():
    model = hd.Ensemble(np.full((500, 500), 0.01))
    model.spectrum(1)
    with threadpool_limits(2, user_api="blas"):
        before = counts()
        with thread_limit(1), blas_limit(1e9):
            assert {x["num_threads"] for x in threadpool_info() if x["user_api"] == "blas"} == {1}
        model.geodesics(threads=1, sources=[0])
        assert counts() == before


def test_an_unknown_instruction_set_is_refused():
    with pytest.raises(ValueError, match=r"baseline.*'sse9'"), hd.use_instruction_set("sse9"):
        pass
    with hd.use_instruction_set("baseline"):
        assert hd.instruction_set() == "baseline"
