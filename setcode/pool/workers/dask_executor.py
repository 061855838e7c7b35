"""A Dask client as an `Executor` that fails, with the cause, wherever Dask would wait for ever."""

from __future__ import annotations

import pickle
import threading
import time
import uuid
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import suppress
from typing import Any, TypeVar

import setcode
from setcode._extras import require
from setcode.errors import SetcodeError
from setcode.pool.workers import health
from setcode.pool.workers.checks import envelope

Result = TypeVar("Result")

QUIET_SECONDS = 3.0  # with no result, before the cluster is examined
PATIENCE_SECONDS = 30.0  # of trouble: long enough for Dask to restart a worker that died
_LOST = "the connection to its scheduler was lost"


class ClusterError(SetcodeError):
    """A Dask cluster is unfit for the work, or cannot finish it.

    Examples
    --------
    >>> issubclass(ClusterError, SetcodeError)
    True
    """


class DaskExecutor(Executor):
    """Every call on the client runs on a thread that can be left behind, since any may hang."""

    def __init__(self, client: Any, **options: Any) -> None:
        self._client, self._options = client, options
        self._address = client.scheduler.address
        self._envelope = envelope()
        self._lock = threading.Lock()
        self._waiting: dict[Future[Any], Any] = {}  # each with Dask's future, if it has one
        self._is_watching = False
        self._last_news = time.monotonic()
        self._threads = 0

    @classmethod
    def of(cls, executor: Executor) -> DaskExecutor | None:
        """Ours for the same cluster, if this is ours or what `Client.get_executor` gives."""
        if isinstance(executor, DaskExecutor):
            return executor
        if type(executor).__module__.partition(".")[0] != "distributed":
            return None
        client, options = (vars(executor).get(name) for name in ("_client", "_kwargs"))
        return None if client is None else cls(client, **(options or {}))

    def submit(self, task: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        sent = require("cloudpickle", "dask").dumps(
            (lambda: task(*args, **kwargs)) if args or kwargs else task
        )
        future: Future[Result] = Future()

        def run() -> Any:
            while True:
                options = self._options | {"key": f"setcode-{uuid.uuid4().hex}", "pure": False}
                remote = self._client.submit(self._envelope, setcode.__version__, sent, **options)
                with self._lock:
                    if future not in self._waiting:
                        return None
                    self._waiting[future] = remote
                try:
                    return self._opened(remote.result(), "a worker")
                except CancelledError:
                    if self._waiting.get(future, remote) is remote:  # and not to be moved
                        raise

        return self._start(future, run)

    def run_everywhere(self, task: Callable[[], Result]) -> dict[str, Result]:
        """Each worker's result by its address, once there is a worker."""
        sent = pickle.dumps(task)

        def run() -> dict[str, Result]:
            answers = self._client.run(self._envelope, setcode.__version__, sent)
            return {
                name: self._opened(each, f"the worker {name}") for name, each in answers.items()
            }

        self.count_threads()
        return self._start(Future(), run).result()

    def count_threads(self) -> int:
        """Waits for a worker. The first call checks the version of each."""
        if not self._threads:
            self._threads = self._start(Future(), self._check_versions).result()
        return self._threads

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if cancel_futures:
            self._finish_all(CancelledError())
        with self._lock:
            waiting = [*self._waiting]
        futures.wait(waiting, None if wait else 0)

    def _check_versions(self) -> int:
        check_dask_version(self._address, "its scheduler", self._ask("versions"))
        while not (threads := self._ask("ncores")):
            if not self._waiting:  # the watcher has given up
                return 0
            time.sleep(0.2)
        while True:
            try:
                versions = self._ask("broadcast", msg={"op": "versions"})
                for name, theirs in versions.items():
                    check_dask_version(self._address, f"the worker {name}", theirs)
                greeting = setcode.__version__, pickle.dumps(int)
                for name, answer in self._client.run(self._envelope, *greeting).items():
                    self._opened(answer, f"the worker {name}")
                return max(int(sum(threads.values())), 1)
            except (OSError, TimeoutError):  # a worker has just died, or the watcher will say more
                if not self._waiting:
                    return 0
                time.sleep(0.2)

    def _ask(self, operation: str, **arguments: Any) -> Any:
        return self._client.sync(getattr(self._client.scheduler, operation), **arguments)

    def _opened(self, answer: tuple[str, Any], worker: str) -> Any:
        kind, content = answer
        if kind == "version":
            has = "no setcode" if content is None else f"setcode {content}"
            raise self._failure(
                f"{worker} has {has}, and this is setcode {setcode.__version__}. "
                "Install the same version everywhere"
            )
        if kind == "result":
            try:
                return pickle.loads(content)
            except Exception as error:
                raise self._failure(f"a result cannot be unpickled: {error!r}") from error
        pickled, traceback = content
        raised = None
        with suppress(Exception):
            raised = pickle.loads(pickled)
        if isinstance(raised, SetcodeError | OSError | MemoryError):
            raise _TaskError(raised)
        raise self._failure(f"a task on {worker} raised {traceback.splitlines()[-1]}")

    def _start(self, future: Future[Result], call: Callable[[], Result]) -> Future[Result]:
        def run() -> None:
            with suppress(InvalidStateError):  # it has been cancelled, or has failed already
                try:
                    future.set_result(call())
                except BaseException as error:
                    future.set_exception(self._explained(error))

        with self._lock:
            if not self._waiting:
                self._last_news = time.monotonic()
            self._waiting[future] = None
            was_watching, self._is_watching = self._is_watching, True
        future.add_done_callback(self._forget)
        for target in [run] if was_watching else [run, self._watch]:
            threading.Thread(target=target, name="setcode-dask", daemon=True).start()
        return future

    def _forget(self, future: Future[Any]) -> None:
        with self._lock:
            remote, self._last_news = self._waiting.pop(future), time.monotonic()
        if remote is not None:
            with suppress(Exception):
                remote.release()  # which never waits, and cancels a task that has not started

    def _explained(self, error: BaseException) -> BaseException:
        if isinstance(error, _TaskError):
            return error.raised
        if isinstance(error, SetcodeError | MemoryError):
            return error
        if isinstance(error, require("distributed", "dask").KilledWorker):
            reason = "one task ended several workers in turn; they may be short of memory"
        elif isinstance(error, CancelledError | OSError) or self._client.status != "running":
            reason = _LOST
        else:
            reason = f"a result cannot be fetched or unpickled: {error!r}"
        failure = self._failure(reason)
        failure.__cause__ = error
        return failure

    def _watch(self) -> None:
        """Runs while anything is waiting. Trouble counts only if it lasts, with no task done."""
        since = None
        while True:
            time.sleep(min(QUIET_SECONDS, 0.5))
            with self._lock:
                if not self._waiting:
                    self._is_watching = False
                    return
            started = time.monotonic()
            if self._client.status not in ("running", "connecting"):
                self._finish_all(self._failure(_LOST))
            elif started - self._last_news < QUIET_SECONDS:
                since = None
            elif trouble := self._examine():
                since = since or started
                if time.monotonic() - max(since, self._last_news) > PATIENCE_SECONDS:
                    self._finish_all(self._failure(trouble))
            else:
                since = None
                time.sleep(QUIET_SECONDS)

    def _examine(self) -> str:
        try:
            limit = 3 * health.ANSWER_SECONDS
            found = self._client.sync(health.examine, self._client, callback_timeout=limit)
            if found.paused:
                self._move_from(found.paused)
        except Exception:
            return _LOST
        return str(found.trouble if self._client.status == "running" else _LOST)

    def _move_from(self, paused: frozenset[str]) -> None:
        """A paused worker keeps the tasks that it was given, though others are free."""
        ask = self._client.scheduler.processing
        held = self._client.sync(ask, workers=[*paused], callback_timeout=health.ANSWER_SECONDS)
        keys = {key for on_one in held.values() for key in on_one}
        with self._lock:
            stuck = {
                f: remote for f, remote in self._waiting.items() if remote and remote.key in keys
            }
            self._waiting.update(dict.fromkeys(stuck))
        for remote in stuck.values():
            remote.release()

    def _finish_all(self, error: BaseException) -> None:
        with self._lock:
            waiting = [*self._waiting]
        for future in waiting:
            with suppress(InvalidStateError):  # it has just finished
                future.set_exception(error)

    def _failure(self, reason: str) -> ClusterError:
        return ClusterError(f"the Dask cluster at {self._address} failed: {reason}")


class _TaskError(Exception):
    """Carries what a task raised, so that its OSError is not taken for the connection's."""

    def __init__(self, raised: BaseException) -> None:
        self.raised = raised


def check_dask_version(address: str, who: str, theirs: dict[str, Any]) -> None:
    """`theirs` is what a scheduler or a worker answers when it is asked for its versions."""
    here = require("distributed.versions", "dask").get_versions()
    for package in "distributed", "dask", "python":
        ours, version = (str(each["packages"].get(package)) for each in (here, theirs))
        # Dask sends functions as bytecode, which changes with Python's second number.
        parts = 2 if package == "python" else None
        if version.split(".")[:parts] != ours.split(".")[:parts]:
            raise ClusterError(
                f"the Dask cluster at {address} has another version of "
                f"{'Python' if parts else 'Dask'}: {who} has {package} {version}, and this has "
                f"{package} {ours}. Install the same version everywhere"
            )
