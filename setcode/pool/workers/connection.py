"""`connect`: a Dask cluster as an executor, or a quick and clear refusal."""

import logging
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from setcode._checks import shown
from setcode._extras import require
from setcode.errors import ParameterError
from setcode.pool.workers.dask_executor import DaskExecutor, check_dask_version

CONNECT_SECONDS = 4


@contextmanager
def connect(address: str, *, quiet: bool = False) -> Iterator[Executor]:
    """Use a Dask cluster as the `executor` of a pool's functions, in a `with` block.

    A cluster that cannot finish, or whose versions differ from the caller's, raises
    `ClusterError` within a minute. One that is only slow or busy is waited for.

    Parameters
    ----------
    address : str
        The scheduler's, such as "tcp://HOST:8786". For "tls://", Dask's own configuration names
        the certificates.
    quiet : bool, default False
        Silence Dask's warnings and logs, in the whole process, until the block ends.

    Yields
    ------
    concurrent.futures.Executor

    Examples
    --------
    >>> from distributed import LocalCluster
    >>> from setcode import pool
    >>> here = {"host": "127.0.0.1", "protocol": "tcp", "processes": False, "n_workers": 1}
    >>> here |= dict.fromkeys(["dashboard_address", "worker_dashboard_address"], "127.0.0.1:0")
    >>> with LocalCluster(**here) as cluster, connect(cluster.scheduler_address) as executor:
    ...     pool.decode(pool.encode(b"GATTACA"), executor=executor)
    b'GATTACA'
    """
    distributed = require("distributed", "dask")
    if not isinstance(address, str) or not address.strip():  # Dask would start its own cluster
        raise ParameterError(
            f"a scheduler needs an address, such as tcp://HOST:8786, not {shown(address)}"
        )
    with ExitStack() as cleanup:
        cleanup.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Sending large graph")  # a block's reads, by design
        if quiet:
            _silence(cleanup)
        client = _client(distributed, address)
        cleanup.callback(_close, client)
        executor = DaskExecutor(client)
        cleanup.callback(executor.shutdown, cancel_futures=True)
        executor.count_threads()
        yield executor


def _silence(cleanup: ExitStack) -> None:
    """Dask logs tracebacks for what is reported here in a line."""
    warnings.filterwarnings("ignore", module=r"(dask|distributed)\b")
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logger = logging.getLogger(name)
            cleanup.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)


def _client(distributed: Any, address: str) -> Any:
    # A client that failed to start would stall in its finaliser, as Python exits.
    client_type = type("Client", (distributed.Client,), {"__del__": lambda self: None})

    async def versions() -> Any:
        security = distributed.Security().get_connection_args("client")
        async with distributed.rpc(
            address, timeout=CONNECT_SECONDS, connection_args=security
        ) as rpc:
            return await rpc.versions()

    import asyncio  # a tenth of the start-up of a command that needs no cluster

    # A scheduler of another version may hang up on a client, but it answers this.
    theirs = _in_time(address, lambda: asyncio.run(versions()))
    check_dask_version(address, "its scheduler", theirs)
    return _in_time(
        address, lambda: client_type(address, timeout=CONNECT_SECONDS, set_as_default=False)
    )


def _close(client: Any) -> None:
    with suppress(ParameterError):
        _in_time("", lambda: client.close(timeout=CONNECT_SECONDS))


def _in_time(address: str, call: Callable[[], Any]) -> Any:
    """On a thread that can be left behind: Dask's timeout misses an open but silent port."""
    outcome: Future[Any] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    try:
        return outcome.result(CONNECT_SECONDS + 1)
    except Exception as error:  # each transport has errors of its own
        reason = str(error.__cause__ or error).partition("\n")[0] or "no answer; it may be frozen"
        raise ParameterError(f"cannot reach a Dask scheduler at {address}: {reason}") from error
