"""The Python loop on threads, which evaluates kernels."""

import threading

import pytest

import hopdist as hd
from hopdist._runtime.loops import share_out
from hopdist._runtime.warnings import holding, warn


@pytest.mark.parametrize("allowed", [0, 2])
def test_threads_that_cannot_start_leave_their_work_to_the_others(allowed, monkeypatch):
    def start(thread):
        if next(left, None) is None:
            raise RuntimeError("can't start new thread")
        original(thread)

    original, left, done = threading.Thread.start, iter(range(allowed)), []
    monkeypatch.setattr(threading.Thread, "start", start)
    share_out(done.append, range(50), 8)
    assert sorted(done) == list(range(50))


def test_the_warnings_of_every_thread_are_held():
    def body(item):
        together.wait(60)
        warn(str(item), hd.AccuracyWarning)

    together = threading.Barrier(3)
    with holding() as held:
        share_out(body, range(3), 3)
    assert sorted(text for _, text in held) == ["0", "1", "2"]


def test_the_first_error_is_raised_and_ends_the_loop():
    def body(item):
        together.wait(60)
        raise IndexError(item)

    together = threading.Barrier(3)
    with pytest.raises(IndexError, match=r"^0$"):
        share_out(body, range(100), 3)
