"""The reads in the files that a command was given, as one stream."""

from collections.abc import Iterator, Sequence

from setcode.io import plan_run
from setcode.pool.tasks import Progress


def read_texts(paths: Sequence[str], progress: Progress) -> Iterator[bytes]:
    """`run_texts`, with the stage "reading" of a progress bar."""
    plan = plan_run(paths)
    total, done = plan.size, 0

    def advance(size: int) -> None:
        nonlocal done
        done += size
        progress("reading", done, total)

    return plan.texts(advance)
