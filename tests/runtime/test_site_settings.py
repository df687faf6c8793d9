"""Pinned threads, too little room for stacks, an exit in mid-call, and a broken cache."""

import os
import shutil
import sys

import pytest
from threadpoolctl import threadpool_info

from tests.runtime.jobs import run

pytestmark = [
    pytest.mark.unsanitized,
    pytest.mark.skipif(sys.platform != "linux", reason="needs CPU affinity and RLIMIT_AS"),
]


@pytest.mark.parametrize(
    ("setting", "other"),
    [("OMP_PROC_BIND=true", ""), ("OMP_PLACES=threads", "before"), ("OMP_PLACES=cores", "after")],
)
def test_binding_takes_no_core_away(setting, other, tmp_path, monkeypatch):
    cores = os.sched_getaffinity(0)
    runtimes = [x["filepath"] for x in threadpool_info() if x["prefix"] == "libgomp"]
    if len(cores) < 2 or not runtimes:
        pytest.skip("needs two cores and libgomp")
    copy = shutil.copy(runtimes[0], tmp_path / "libgomp-copy.so")  # As other wheels carry one.
    load = f"ctypes.CDLL({str(copy)!r})"
    program = f"""
import ctypes, os, subprocess
{load * (other == "before")}
import hopdist as hd
assert int(subprocess.check_output("nproc")) == {len(cores)}
{load * (other == "after")}
from hopdist._runtime import limits, threads
assert threads.thread_count() == min({len(cores)}, limits._cpu_quota() or 4096)
import signal
def look(*_):
    tasks = os.listdir("/proc/self/task")
    print(len(tasks) >= 3, all(os.sched_getaffinity(int(task)) == {cores} for task in tasks))
    os._exit(0)
model = hd.ErdosRenyi(1000, 4)
model.simulate(1, threads=1)
signal.signal(signal.SIGVTALRM, look)
signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
model.simulate(10**7, threads=2)
"""
    for name in "OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK":
        monkeypatch.delenv(name, raising=False)
    name, value = setting.split("=")
    assert run(program, PYTHONUNBUFFERED="1", OPENBLAS_NUM_THREADS="1", **{name: value}) == (
        "True True\n"
    )


def test_exit_while_daemon_threads_are_in_native_calls():
    program = """
import threading, time, numpy as np, hopdist as hd
from hopdist import _core
large, small = hd.ErdosRenyi(300_000, 4).sample(0), hd.ErdosRenyi(300, 4).sample(0)
hd.measure(small)
def forever(call):
    while True:
        call()
for call in [
    lambda: hd.measure(large, threads=1),
    lambda: hd.measure(large, threads=2),
    lambda: hd.measure(small),
    lambda: _core.thinning.stream_rank_one(
        np.full(1000, 0.1), directed=False, seed=0, receive=lambda _: time.sleep(0.01)
    ),
]:
    threading.Thread(target=forever, args=(call,), daemon=True).start()
class Slow:  # Keeps the interpreter finalising until every thread has asked for the GIL.
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
import sys
sys.modules["slow"] = Slow()
time.sleep(0.5)
print("done")
"""
    assert run(program) == "done\n"


@pytest.mark.parametrize("stack", [{}, {"OMP_STACKSIZE": "64M"}])
def test_threads_without_room_for_their_stacks(stack):
    program = """
import resource, time, hopdist as hd
model = hd.ErdosRenyi(500, 4)
expected = model.simulate(300, rng=0, threads=1).mean()
for room in 4, 40, 400:
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (room << 20), resource.RLIM_INFINITY))
    try:
        print(model.simulate(300, rng=0, threads=256).mean() == expected)
    except MemoryError:
        print(room < 400)
"""
    assert run(program, **stack) == "True\n" * 3


def test_work_that_takes_all_the_room_before_some_threads_have_begun():
    program = """
import resource, hopdist as hd
model = hd.ErdosRenyi(5000, 3)
model.geodesics("chain", tol=0.05, threads=1)
for room in range(100, 20, -10):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (room << 20), resource.RLIM_INFINITY))
    try:
        model.geodesics("chain", tol=0.01, threads=256)
    except MemoryError:
        pass
print("alive")
"""
    assert run(program) == "alive\n"


def test_a_kernel_on_threads_without_room_for_their_stacks():
    program = """
import resource, time, numpy as np
from hopdist._runtime.threads import thread_limit
from hopdist.spaces.functions import in_chunks
x = np.ones(2000)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (60 << 20), resource.RLIM_INFINITY))
with thread_limit(256):
    print(in_chunks(lambda x, y: time.sleep(0.01) or x[:, None] * y, x, x[None]).sum())
"""
    assert run(program) == "4000000.0\n"


def test_a_cache_that_numba_cannot_write_or_read(tmp_path):
    program = """
import pathlib, resource, signal, importlib, numpy as np
from hopdist.spaces import _jit
def work():
    importlib.reload(_jit)
    print(_jit.end_mismatch(np.array([[1.0, 3, 2]]), np.ones((2, 1))))
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (10, resource.RLIM_INFINITY))  # As on a full disk.
work()
resource.setrlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
work()
[index] = pathlib.Path(_jit.numba.config.CACHE_DIR).rglob("*.nbi")
index.write_bytes(index.read_bytes()[:40])
work()
"""
    assert run(program, NUMBA_CACHE_DIR=str(tmp_path), PYTHONDONTWRITEBYTECODE="1") == "[2.]\n" * 3
