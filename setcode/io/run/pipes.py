"""Read several pipes at once, since one writer may fill them in any order."""

import os
import select
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from io import RawIOBase
from queue import Empty, Queue
from typing import IO, Any, TypeVar, cast

from setcode.io.errors import attempt
from setcode.io.streams import descriptor_named, standard_input

Item = TypeVar("Item")

_POLL_MILLISECONDS = 100


class _StoppedError(Exception):
    pass


class _Pipe(RawIOBase):
    """Neither opening it nor reading it blocks for good: it gives up once `stop` is set."""

    def __init__(self, descriptor: int, stop: threading.Event) -> None:
        self._descriptor, self._stop = descriptor, stop
        self._poll = select.poll()
        self._poll.register(descriptor, select.POLLIN)

    def read(self, size: int = -1, /) -> Any:
        # Before its first writer, a named pipe reads as ended but does not poll as ready.
        while not self._stop.is_set():
            if self._poll.poll(_POLL_MILLISECONDS):
                with suppress(BlockingIOError):
                    return os.read(self._descriptor, size)
        raise _StoppedError

    def close(self) -> None:
        if not self.closed:
            super().close()
            os.close(self._descriptor)


def open_pipe(name: str, stop: threading.Event) -> IO[bytes]:
    """Closing it leaves open a descriptor that this process was given."""
    with attempt(f"read {'standard input' if name == '-' else name}"):
        given = standard_input().fileno() if name == "-" else descriptor_named(name)
        descriptor = os.open(name, os.O_RDONLY | os.O_NONBLOCK) if given is None else os.dup(given)
    return cast("IO[bytes]", _Pipe(descriptor, stop))


def merged(streams: Sequence[Generator[Item, None, None]], stop: threading.Event) -> Iterator[Item]:
    """The items of the streams as they come, each run by a thread. It sets `stop` at its end."""
    if len(streams) == 1:
        yield from streams[0]
        return
    queue: Queue[tuple[Item] | BaseException | None] = Queue(len(streams))

    def run(stream: Generator[Item, None, None]) -> None:
        try:
            with closing(stream):
                for item in stream:
                    queue.put((item,))
                    if stop.is_set():
                        break
            queue.put(None)
        except BaseException as error:
            queue.put(error)

    threads = [threading.Thread(target=run, args=(stream,), daemon=True) for stream in streams]
    try:
        for thread in threads:
            thread.start()
        for _ in threads:
            while (message := queue.get()) is not None:
                if isinstance(message, BaseException):
                    raise message
                yield message[0]
    finally:
        stop.set()
        while any(thread.is_alive() for thread in threads):
            with suppress(Empty):
                queue.get(timeout=0.005)
