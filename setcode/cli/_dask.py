"""`--scheduler`: Dask's own executor, with a clear error wherever Dask would wait for ever."""

import logging
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from typing import Any

from setcode._extras import require
from setcode.errors import ParameterError, SetcodeError

CONNECT_SECONDS = 4
WORKERLESS_SECONDS = 20  # long enough for Dask to restart a worker that died


@contextmanager
def open_cluster(address: str) -> Iterator[Executor]:
    distributed = require("distributed", "dask")
    if not address.strip():  # Dask would start a cluster of its own
        raise ParameterError("--scheduler needs an address, such as tcp://HOST:8786")
    # Dask logs tracebacks for what is reported here in a line, and warns of a block's size.
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", "Sending large graph")

    client = _connect(distributed, address)
    executor = _WatchedExecutor(client)
    try:
        yield executor
    except Exception as error:
        if isinstance(error, _NoWorkersError):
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
        executor.shutdown()
        with suppress(Exception):
            client.close(timeout=CONNECT_SECONDS)


def _connect(distributed: Any, address: str) -> Any:
    """On a thread that can be left behind: Dask's timeout misses an open but silent port."""
    # A client that failed to start would stall in its finaliser, as Python exits.
    client_type = type("Client", (distributed.Client,), {"__del__": lambda self: None})
    outcome: Future[Any] = Future()

    def connect() -> None:
        try:
            outcome.set_result(client_type(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=connect, daemon=True).start()
    try:
        return outcome.result(CONNECT_SECONDS + 1)
    except Exception as error:  # each transport has errors of its own
        reason = str(error).partition("\n")[0] or "no answer"
        raise ParameterError(f"cannot reach a Dask scheduler at {address}: {reason}") from error


class _NoWorkersError(Exception):
    pass


class _WatchedExecutor(Executor):
    """Fails the tasks that are waiting, once the scheduler or all of its workers are gone."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._executor = client.get_executor(pure=False)
        self._waiting: set[Future[Any]] = set()
        self._done = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, task: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = self._executor.submit(task, *args, **kwargs)
        self._waiting.add(future)
        future.add_done_callback(self._waiting.discard)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._done.set()

    def _watch(self) -> None:
        idle_seconds = 0
        while not self._done.wait(1):
            if self._client.status != "running":
                self._fail(CancelledError())
                continue
            idle_seconds += 1
            with suppress(Exception):  # a scheduler that is lost shows in the status
                if self._client.nthreads():
                    idle_seconds = 0
            if idle_seconds >= WORKERLESS_SECONDS:
                self._fail(_NoWorkersError())

    def _fail(self, error: Exception) -> None:
        for future in self._waiting.copy():
            with suppress(InvalidStateError):  # it has just finished
                future.set_exception(error)
