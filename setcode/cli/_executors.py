"""`--workers` and `--scheduler`: where a command's blocks run."""

import argparse
import os
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext

from setcode import _parallel
from setcode.pool.workers.connection import connect


def add_executor_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--workers", type=int, metavar="N", help="threads on this machine (default: one a core)"
    )
    group.add_argument(
        "--scheduler", metavar="ADDRESS", help="use a Dask cluster, such as tcp://HOST:8786"
    )
    parser.add_argument(
        "--shared-files",
        action="store_true",
        help="the workers see the inputs and the output's folder, and read and write them",
    )
    parser.add_argument("--dask-warnings", action="store_true", help="show Dask's own warnings")


def open_executor(arguments: argparse.Namespace) -> AbstractContextManager[Executor | None]:
    if arguments.scheduler is not None:
        return connect(arguments.scheduler, quiet=not arguments.dask_warnings)
    workers = _parallel.check_workers(_cores() if arguments.workers is None else arguments.workers)
    return nullcontext() if workers == 1 else _threads(workers)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _threads(workers: int) -> Iterator[Executor]:
    """Kernels release the GIL, and stop within a moment of the command giving up on them."""
    abandoned = threading.Event()
    threads = ThreadPoolExecutor(workers, initializer=_parallel.stop_when, initargs=(abandoned,))
    try:
        yield threads
    finally:
        abandoned.set()
        threads.shutdown(cancel_futures=True)
