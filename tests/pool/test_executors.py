import multiprocessing
import os
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial

import pytest

from setcode import pool
from setcode.pool.tasks import run_in_order
from tests.pool.reads import noisy_reads, some_bytes

DATA = some_bytes(20_000)
processes = partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, processes], ids=["threads", "processes"])
def test_the_pool_is_the_same_whichever_runs_it(small_blocks, kind):
    strands = list(pool.encode(DATA))
    with kind(2) as executor:
        assert list(pool.encode(DATA, executor=executor)) == strands
        assert pool.decode(noisy_reads(strands, depth=6, edits=3), executor=executor) == DATA


def test_a_dead_process_is_an_error_and_no_hang():
    with processes(1) as executor, pytest.raises(BrokenProcessPool):
        list(run_in_order(os._exit, [(1,)] * 5, executor))


class Lazy(Executor):
    """Finishes no task but the first few, and has no size to read."""

    def __init__(self):
        self.futures = []

    def submit(self, task):
        self.futures.append(Future())
        if len(self.futures) <= 3:
            self.futures[-1].set_result(task())
        return self.futures[-1]


def test_tasks_in_flight_are_bounded_and_cancelled_when_abandoned():
    executor = Lazy()
    results = run_in_order(abs, ((-n,) for n in range(10**9)), executor)
    assert [next(results) for _ in range(3)] == [0, 1, 2]
    assert len(executor.futures) == 2 + 2 * os.cpu_count()
    results.close()
    assert all(future.cancelled() for future in executor.futures[3:])
