"""Fixtures that time hopdist beside a peer, and record each comparison for the report."""

import json
import os
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits

from tests.conftest import reference, shared  # noqa: F401

THREADS = 2


@pytest.fixture(autouse=True)
def two_threads(monkeypatch):
    """Everything runs on two threads, peers and BLAS included, unless it asks for one."""
    monkeypatch.setenv("OMP_NUM_THREADS", str(THREADS))
    with threadpool_limits(THREADS):
        yield


def best_time(function, seconds=2.0, rounds=20):
    """The least time of up to `rounds` calls, made until `seconds` have passed, and the result."""
    times = []
    while len(times) < rounds and sum(times) < seconds:
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


@pytest.fixture
def record(request):
    """record(table, **columns) adds a row to a table of the report."""

    def add(table, **columns):
        request.config.stash.setdefault(ROWS, []).append({"table": table, **columns})

    return add


@pytest.fixture
def race(benchmark, record):
    """race(work, ours, {peer: function}, check=..., target=...) gives the speed-up.

    `ours` is timed by pytest-benchmark and each peer just after it; the best times are compared,
    against the fastest peer. check(our result, a peer's result) runs outside the timing, and must
    assert that the answers agree. `target` is the speed-up aimed at; missing it fails nothing.
    """

    def run(work, ours, peers, *, check, target=None, table="Beside peers"):
        first, _ = best_time(ours, rounds=1)
        result = benchmark.pedantic(ours, rounds=max(2, min(30, int(2 / first))))
        seconds = min(first, benchmark.stats.stats.min)
        times = {}
        for name, peer in peers.items():
            times[name], answer = best_time(peer)
            check(result, answer)
        peer = min(times, key=times.get)
        speedup = times[peer] / seconds
        record(
            table,
            work=work,
            seconds=seconds,
            peer=peer,
            peer_seconds=times[peer],
            speedup=speedup,
            target=target,
        )
        return speedup

    return run


def in_fresh_process(setup, statement):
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
    output = subprocess.run([sys.executable, "-c", program], check=True, stdout=subprocess.PIPE)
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
