"""Fixtures that time hopdist beside a peer, and record each comparison for the report."""

import json
import os
import subprocess
import sys
import textwrap
import time
from functools import partial
from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits

import hopdist as hd
from hopdist._runtime.threads import thread_limit
from tests.conftest import reference, shared  # noqa: F401

THREADS = 2
# How the names of peers that use one thread begin.
SERIAL = "igraph", "SciPy", "NetworkX", "literal NumPy"


@pytest.fixture(autouse=True)
def two_threads(monkeypatch):
    """Everything runs on two threads, peers and BLAS included, unless it asks for one."""
    monkeypatch.setenv("OMP_NUM_THREADS", str(THREADS))
    with threadpool_limits(THREADS):
        yield


def best_time(function, seconds=1.0, rounds=20):
    """The least time of up to `rounds` calls, made until `seconds` have passed, and the result."""
    times = []
    while len(times) < rounds and sum(times) < seconds:
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def in_turns(calls):
    """The least time and the result of each of some named calls.

    They take three turns each, so that a change in the machine's speed affects all alike. A slow
    call stops after one, but the first call runs both before and after the others.
    """
    times, results = {name: [] for name in calls}, {}
    for turn in range(3):
        for place, (name, call) in enumerate(calls.items()):
            if sum(times[name]) < 2 or (turn, place) == (1, 0):
                seconds, results[name] = best_time(call, seconds=0.25, rounds=7)
                times[name].append(seconds)
    return {name: min(found) for name, found in times.items()}, results


@pytest.fixture
def record(request):
    """record(table, **columns) adds a row to a table of the report."""

    def add(table, **columns):
        request.config.stash.setdefault(ROWS, []).append({"table": table, **columns})

    return add


@pytest.fixture
def race(record):
    """race(work, ours, {peer: function}, check=..., target=...) records a row for each peer.

    All run `in_turns`, and beside a serial peer `ours` also runs on one thread. check(our result,
    a peer's result) runs outside the timing, and must assert that the answers agree. `target` is
    the speed-up aimed at, which only the terminal shows. Times are divided by `parts`, and the
    peers' multiplied by `scale`. It returns the rows.
    """

    def run(work, ours, peers, *, check, target=None, table="Beside peers", parts=1, scale=1):
        calls = {"ours": ours, **peers}
        if any(name.startswith(SERIAL) for name in peers):
            calls["alone"] = thread_limit(1)(ours)
        times, results = in_turns(calls)
        rows = []
        for name in peers:
            check(results["ours"], results[name])
            row = {"work": work, "seconds": times["ours"] / parts, "peer": name}
            row["peer_seconds"] = times[name] * scale
            row |= {"speedup": row["peer_seconds"] / row["seconds"], "target": target}
            if name.startswith(SERIAL):
                row["one_thread"] = times["alone"] / parts
            record(table, **row)
            rows.append(row)
        return rows

    return run


def threads_and_sets(record, work, call, parts=1):
    """Record a call's times on one thread and with each instruction set, and give the results."""

    def using(name):
        with hd.use_instruction_set(name):
            return call()

    sets = hd.instruction_sets()[::-1]
    calls = {name: partial(using, name) for name in sets} | {"alone": thread_limit(1)(call)}
    times, results = in_turns(calls)
    times = {name: seconds / parts for name, seconds in times.items()}
    one, two = times.pop("alone"), times[hd.instruction_set()]
    record("Threads", work=work, one_thread=one, two_threads=two, speedup=one / two, target=1.8)
    record("Instruction sets", work=work, **times)
    return times, results


def memory_taken(function):
    """The most bytes that a call adds to this process."""

    def status(name):
        return 1024 * int(Path("/proc/self/status").read_text().split(name)[1].split()[0])

    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before = status("VmRSS:")
    function()
    return status("VmHWM:") - before


def in_fresh_process(setup, statement, python=None):
    """The seconds that `statement` takes after `setup`, and the process's peak memory in MB."""
    program = "\n".join(
        [
            "import time, numpy as np, hopdist as hd",
            textwrap.dedent(setup),
            "start = time.perf_counter()",
            textwrap.dedent(statement),
            "print(time.perf_counter() - start)",
            # Unlike getrusage, this peak does not start from the parent's.
            "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])",
        ]
    )
    command = [python, "-I"] if python else [sys.executable]
    output = subprocess.run([*command, "-c", program], check=True, stdout=subprocess.PIPE)
    seconds, kilobytes = map(float, output.stdout.split()[-2:])
    return seconds, kilobytes * 1024 / 1e6


ROWS = pytest.StashKey[list]()


def pytest_terminal_summary(terminalreporter, config):
    rows = config.stash.get(ROWS, [])
    for row in rows:
        cells = (f"{k}={v:.4g}" if isinstance(v, float) else f"{k}={v}" for k, v in row.items())
        terminalreporter.write_line("  ".join(cells))
    if path := os.environ.get("HOPDIST_BENCH_ROWS"):
        Path(path).write_text(json.dumps(rows))
