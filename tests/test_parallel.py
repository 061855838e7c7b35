import multiprocessing
import subprocess
import sys
import threading

import pytest

from setcode import _parallel
from setcode._parallel import checkpoint, parallel_map


@pytest.mark.parametrize("workers", [1, 2, 50])
def test_results_keep_their_order_in_nested_calls(workers):
    def row(n):
        return parallel_map(lambda k: n * k, range(n), workers)

    assert parallel_map(row, range(60), workers) == [[n * k for k in range(n)] for n in range(60)]


@pytest.mark.parametrize("caller_fails", [False, True])
def test_an_error_in_any_thread_stops_the_others(caller_fails):
    caller, all_started = threading.current_thread(), threading.Barrier(2, timeout=30)

    def work(_):
        all_started.wait()
        if (threading.current_thread() is caller) == caller_fails:
            raise KeyError("the cause")
        while True:
            checkpoint()

    with pytest.raises(KeyError, match="the cause"):
        parallel_map(work, range(2), 2)
    checkpoint()


def meet():
    barrier = threading.Barrier(2, timeout=30)
    assert sorted(parallel_map(lambda _: barrier.wait(), range(2), 2)) == [0, 1]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_gets_helpers_of_its_own():
    meet()
    child = multiprocessing.get_context("fork").Process(target=meet)
    child.start()
    child.join()
    assert child.exitcode == 0


def test_the_caller_does_it_all_if_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(_parallel, "_helpers", _parallel._Helpers)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert parallel_map(abs, range(-5, 0), 3) == [5, 4, 3, 2, 1]


def test_workers_serve_until_the_process_ends():
    """The first import, too, comes after the main thread has ended."""
    script = """
import atexit, sys, threading

def job(when):
    from setcode import SequenceCode
    code = SequenceCode(50_000, 100, s=2)
    data = bytes(code.message_bytes)
    print(when, code.decode(code.encode(data, workers=2), workers=3) == data)

atexit.register(job, "at exit")
threading.Thread(target=lambda: (threading.main_thread().join(), job("after main"))).start()
"""
    child = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (child.stdout, child.stderr) == (b"after main True\nat exit True\n", b"")
