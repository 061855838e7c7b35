"""`--workers` and `--scheduler`: where a command's blocks run."""

import argparse
import logging
import os
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any

from setcode import _parallel
from setcode._extras import require
from setcode.errors import ParameterError, SetcodeError

CONNECT_SECONDS = 4
WORKERLESS_SECONDS = 20  # long enough for Dask to restart a worker that died


def add_executor_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--workers", type=int, metavar="N", help="threads on this machine (default: one a core)"
    )
    group.add_argument(
        "--scheduler", metavar="ADDRESS", help="use a Dask cluster, such as tcp://HOST:8786"
    )


def open_executor(arguments: argparse.Namespace) -> AbstractContextManager[Executor | None]:
    if arguments.scheduler is not None:
        return _cluster(arguments.scheduler)
    workers = _parallel.check_workers(_cores() if arguments.workers is None else arguments.workers)
    return nullcontext() if workers == 1 else _threads(workers)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _threads(workers: int) -> Iterator[Executor]:
    """Kernels release the GIL, and stop within a moment of the command giving up on them."""
    abandoned = threading.Event()
    setup = (_parallel._thread, "abandoned", abandoned)
    threads = ThreadPoolExecutor(workers, initializer=setattr, initargs=setup)
    try:
        yield threads
    finally:
        abandoned.set()
        threads.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    distributed = require("distributed", "dask")
    if not address.strip():  # Dask would start a cluster of its own
        raise ParameterError("--scheduler needs an address, such as tcp://HOST:8786")
    # Dask logs tracebacks for what is reported here in a line, and warns of a block's size.
    for name in ("distributed", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", "Sending large graph")
    client = _connect(distributed, address)
    done, workerless = threading.Event(), threading.Event()
    threading.Thread(target=_watch, args=(client, done, workerless), daemon=True).start()
    try:
        yield client.get_executor(pure=False)
    except Exception as error:
        if workerless.is_set():
            reason = f"it has had no workers for {WORKERLESS_SECONDS} seconds"
        elif isinstance(error, distributed.KilledWorker):
            reason = "one task ended several workers in turn; they may be short of memory"
        elif isinstance(error, CancelledError) or client.status != "running":
            reason = "the connection to its scheduler was lost"
        elif isinstance(error, SetcodeError | OSError | MemoryError):
            raise
        else:
            reason = f"{error!r}. Its scheduler and workers need this version of setcode"
        raise SetcodeError(f"the Dask cluster at {address} failed: {reason}") from error
    finally:
        done.set()
        with suppress(Exception):
            client.close(timeout=CONNECT_SECONDS)


def _connect(distributed: Any, address: str) -> Any:
    """On a thread that can be left behind: Dask's timeout misses an open but silent port."""
    outcome: Future[Any] = Future()

    def connect() -> None:
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            outcome.set_result(client)
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=connect, daemon=True).start()
    try:
        return outcome.result(CONNECT_SECONDS + 1)
    except Exception as error:  # each transport has errors of its own
        reason = str(error).partition("\n")[0] or "no answer"
        raise ParameterError(f"cannot reach a Dask scheduler at {address}: {reason}") from error


def _watch(client: Any, done: threading.Event, workerless: threading.Event) -> None:
    """Dask waits for ever for a worker to come. Closing the client cancels the wait."""
    idle_seconds = 0
    with suppress(Exception):  # a lost scheduler fails the tasks themselves
        while idle_seconds < WORKERLESS_SECONDS:
            if done.wait(1):
                return
            idle_seconds = 0 if client.nthreads() else idle_seconds + 1
        workerless.set()
        client.close()
