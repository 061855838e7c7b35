"""The three ways to encode: to strings, to an open file, and from one named file to another."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor

from setcode._checks import choice, shown
from setcode.errors import ParameterError
from setcode.io.forms import FORMS
from setcode.io.output import Writable, check_writable
from setcode.pool.encoder.files import Job
from setcode.pool.encoder.input_data import Data, InputData
from setcode.pool.encoder.outputs import Returned, write_texts
from setcode.pool.encoder.pipeline import Encoder
from setcode.pool.encoder.recipe import check_feasible
from setcode.pool.encoder.request import DEFAULT_LENGTH, DEFAULT_LOSS, check_request
from setcode.pool.encoder.summary import Summary
from setcode.pool.tasks import Progress, check_executor, ignore_progress


def encode(
    data: Data,
    *,
    length: int = DEFAULT_LENGTH,
    loss: float = DEFAULT_LOSS,
    strands: int | None = None,
    primers: Sequence[str] | None = None,
    max_run: int | None = None,
    gc: Sequence[float] | None = None,
    avoid: Iterable[str] | None = None,
    check: int | None = None,
    executor: Executor | None = None,
) -> Iterator[str]:
    """The strands of a pool that holds `data`.

    With `max_run`, `gc`, `avoid` or `check` the pool is in format 2, and else in format 1.

    Parameters
    ----------
    data : bytes or binary file
        A file is read from where it stands, and must stay open until the last strand.
    length : int, default 150
        Nucleotides in a strand without primers, from 60 to 1,000.
    loss : float, default 0.15
        If each strand vanishes with this probability, decoding fails less than once in 10^6.
    strands : int, optional
        Fixes the pool's size in place of `loss`. All that is spare is spent on protection.
    primers : (str, str), optional
        Forward and reverse, both 5' to 3'. A strand ends with the second's reverse complement.
    max_run : int, optional
        No strand has more equal bases in a row, primers and joins included.
    gc : (float, float), optional
        Every strand without its primers has this share of G and C: in percent, ends included.
    avoid : iterable of str, optional
        Motifs, in IUPAC letters, that no strand holds on either strand of the helix, primers and
        joins included.
    check : int, default 24
        Bits in each strand's checksum, from 8 to 32. Fewer hold more data, and need more reads.
    executor : concurrent.futures.Executor, optional
        Runs the blocks. The pool does not depend on it.

    Returns
    -------
    iterator of str

    Raises
    ------
    ParameterError
        If the limits cannot be met, or only at absurd cost, or a primer breaks one.

    Examples
    --------
    >>> strands = list(encode(b"GATTACA", length=60))
    >>> len(strands), len(strands[0])
    (30, 60)
    >>> any("AAAA" in strand for strand in encode(bytes(1000), max_run=3, gc=(45, 55)))
    False
    """
    check_executor(executor)
    request = check_request(length, loss, strands, primers, max_run, gc, avoid, check)
    check_feasible(request)
    return Encoder(request, InputData(data, ignore_progress), executor, ignore_progress).strands()


def encode_to(
    data: Data,
    file: Writable,
    *,
    form: str = "fasta",
    length: int = DEFAULT_LENGTH,
    loss: float = DEFAULT_LOSS,
    strands: int | None = None,
    primers: Sequence[str] | None = None,
    max_run: int | None = None,
    gc: Sequence[float] | None = None,
    avoid: Iterable[str] | None = None,
    check: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Summary:
    """Like `encode`, but write the pool to an open file, and report on it.

    Parameters
    ----------
    data : bytes or binary file
        As for `encode`.
    file : binary file
        Gets the pool.
    form : {"fasta", "fastq", "csv", "tsv", "txt"}, default "fasta"
        Of the text.
    length, loss, strands, primers, max_run, gc, avoid, check, executor : optional
        As for `encode`.
    progress : callable, optional
        Called with (stage, bytes done, bytes in all or None).

    Returns
    -------
    Summary

    Examples
    --------
    >>> import io
    >>> encode_to(b"GATTACA", io.BytesIO(), length=60).strands
    30
    """
    check_executor(executor)
    check_writable(file)
    chosen, progress = FORMS[choice("form", form, FORMS)], progress or ignore_progress
    request = check_request(length, loss, strands, primers, max_run, gc, avoid, check)
    check_feasible(request)
    encoder = Encoder(request, InputData(data, progress), executor, progress)
    write_texts(file, encoder.run(chosen, lambda _: Returned()))
    return encoder.summary()


def encode_file(
    path: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    length: int = DEFAULT_LENGTH,
    loss: float = DEFAULT_LOSS,
    strands: int | None = None,
    primers: Sequence[str] | None = None,
    max_run: int | None = None,
    gc: Sequence[float] | None = None,
    avoid: Iterable[str] | None = None,
    check: int | None = None,
    executor: Executor | None = None,
    shared_files: bool = False,
    force: bool = False,
    progress: Progress | None = None,
) -> Summary:
    """What `setcode encode` does: from a file to a pool's file or parts, whole or not at all.

    Parameters
    ----------
    path : str or path
        The file to store, or "-" for standard input.
    output : str or path
        Its extension chooses the form and any compression. A ``*`` in its name becomes a part's
        number, and the parts in order are the pool. "-" is standard output.
    length, loss, strands, primers, max_run, gc, avoid, check, executor : optional
        As for `encode`.
    shared_files : bool, default False
        The executor's workers see the file and the output's folder at the same paths, so they read
        and write for themselves. Threads always do.
    force : bool, default False
        Replace an output that exists.
    progress : callable, optional
        Called with (stage, bytes done, bytes in all or None).

    Returns
    -------
    Summary

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "file").write_bytes(bytes(10**6))
    ...     summary = encode_file(f"{folder}/file", f"{folder}/part-*.txt")
    >>> [os.path.basename(part) for part in summary.parts]
    ['part-00000.txt', 'part-00001.txt', 'part-00002.txt']
    """
    check_executor(executor)
    request = check_request(length, loss, strands, primers, max_run, gc, avoid, check)
    check_feasible(request)
    names = _name("path", path), _name("output", output)
    return Job(request, *names, executor, shared_files, force, progress or ignore_progress).run()


def _name(argument: str, path: str | os.PathLike[str]) -> str:
    if not isinstance(path, str | os.PathLike):
        raise ParameterError(f"{argument}={shown(path)} must be a file's name")
    return os.fsdecode(path)
