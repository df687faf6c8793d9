"""Forks, threads, signals and failed allocations."""

import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hopdist as hd
from tests.runtime.jobs import run

WORK = """
import numpy as np, hopdist as hd
def work():
    model = hd.ErdosRenyi(3000, 4)
    return [
        hd.measure(model.sample(0, threads=2), threads=2).mean(),
        model.simulate(4, rng=0, threads=2).mean(),
        model.geodesics("chain", rng=0, threads=2).mean(),
        hd.Ensemble(np.full((200, 200), 0.02)).geodesics(threads=2).mean(),
        hd.MaxGraphon(512, 8).geodesics(threads=2).mean(),
    ]
"""


@pytest.mark.unsanitized
def test_calls_work_in_a_forked_child():
    program = """
import ctypes, multiprocessing, threadpoolctl
for library in threadpoolctl.threadpool_info():
    if library["prefix"] == "libgomp":  # As another library would, start a pool on this thread.
        region = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda _: None)
        ctypes.CDLL(library["filepath"]).GOMP_parallel(region, None, 2, 0)
expected = work()
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(work).get(100) == expected)
"""
    assert run(WORK + program) == "True\n"


def test_calls_from_several_threads_at_once():
    namespace = {}
    exec(WORK, namespace)
    expected = namespace["work"]()
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(lambda _: namespace["work"](), range(4)):
            np.testing.assert_allclose(result, expected, rtol=1e-12)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "call",
    [
        lambda t: hd.ChungLu(np.linspace(1, 2, 10**5)).geodesics(by="source", threads=t),
        lambda t: hd.Ensemble(np.full((3000, 3000), 1 / 2999)).geodesics(threads=t),
        lambda t: hd.measure(hd.ErdosRenyi(10**6, 4).sample(0), threads=t),
        lambda t: hd.ErdosRenyi(1000, 4).simulate(10**7, threads=t),
        lambda t: hd.ErdosRenyi(1000, 2).geodesics("chain", tol=1e-6, threads=t),
    ],
    ids=["low rank", "dense", "measure", "simulate", "chain"],
)
def test_an_interrupt_stops_hours_of_work(call, threads):
    """Each call would outlast the test's time limit if the signal went unheard."""
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 1.0)
    try:
        with pytest.raises(KeyboardInterrupt):
            call(threads)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert hd.measure(1 - np.eye(3), threads=threads).mean() == 1


@pytest.mark.unsanitized
@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
def test_a_failed_allocation_in_a_worker_becomes_an_exception():
    program = """
import resource, numpy as np, hopdist as hd
from hopdist import _core
ones, everyone = np.ones(2_000_000), np.arange(2_000_000)
empty = np.zeros(2_000_001, int), np.zeros(0, "i4"), ones[:0]
matrix = _core.recursion.sparse(
    *empty, counts=ones, scale=ones, closed=False, drawn=False, precision=1e-15
)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300_000_000, resource.RLIM_INFINITY))
try:
    matrix.predict(
        output=_core.recursion.Output.network, sources=everyone, source_weights=ones,
        own_weights=ones, targets=everyone, target_weights=ones, on_giant=None, first=None,
        reversed=None, per_node=True, max_length=9, tolerance=0, max_bytes=1e18, threads=2,
        progress=None,
    )
except MemoryError:
    print(hd.measure(1 - np.eye(3)).mean())
"""
    assert run(program) == "1.0\n"


def test_nothing_is_printed_unless_progress_is_asked_for(capfd, monkeypatch):
    model = hd.Ensemble(np.full((40, 40), 0.1))
    model.geodesics(given=None)
    assert capfd.readouterr() == ("", "")
    seen = []
    monkeypatch.setattr("tqdm.tqdm.update", lambda bar, units: seen.append((bar.total, units)))
    model.geodesics(given=None, progress=True)
    assert {total for total, _ in seen} == {sum(units for _, units in seen)} == {40}


def test_the_instruction_set_can_be_chosen_from_outside():
    assert (
        run("import hopdist; print(hopdist.instruction_set())", HOPDIST_ISA="baseline")
        == "baseline\n"
    )
