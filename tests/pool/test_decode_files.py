"""From files to a file, by every route but Dask's."""

import gzip
import io
import multiprocessing
import os
import pickle
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

from setcode import DecodeError, ParameterError, pool
from setcode.pool.decoder import reads as read_tasks
from tests.pool.reads import noisy_reads, some_bytes

DATA = some_bytes(30_000)


class Twice(Executor):
    """Runs each task twice, from a pickle as another process would, and keeps the second result."""

    def submit(self, task):
        sent, future = pickle.dumps(task), Future()
        pickle.loads(sent)()
        future.set_result(pickle.loads(pickle.dumps(pickle.loads(sent)())))
        return future


def fastq(reads):
    return "".join(f"@r{i}\n{read}\n+\n{'@' * len(read)}\n" for i, read in enumerate(reads))


@pytest.fixture(autouse=True)
def strands(tmp_path, monkeypatch, small_blocks):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(read_tasks, "LEAST_PIECE_BYTES", 100_000)
    return list(pool.encode(DATA))


@pytest.mark.parametrize(
    ("executor", "shared"),
    [
        (None, False),
        (None, True),
        (lambda: ThreadPoolExecutor(2), False),
        (lambda: ThreadPoolExecutor(2), True),
        (Twice, False),
        (Twice, True),
        (lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")), True),
    ],
)
def test_every_route_gives_the_file_and_leaves_nothing_else(strands, executor, shared):
    reads = noisy_reads(strands, depth=6, edits=2)
    Path("a.fastq").write_text(fastq(reads[::2]))
    Path("b.gz").write_bytes(gzip.compress("\n".join(reads[1::2]).encode(), 1))
    options = {"executor": executor and executor(), "shared_files": shared}
    with options["executor"] or Twice():
        report = pool.decode_files(["a.fastq", Path("b.gz")], "out", **options)
    assert Path("out").read_bytes() == DATA
    assert (report.reads, report.missing) == (len(reads), [])
    assert sorted(os.listdir()) == ["a.fastq", "b.gz", "out"]


@pytest.mark.parametrize("shared", [False, True])
def test_mates_in_any_order_are_paired(shared):
    turn = str.maketrans("ACGT", "TGCA")
    strands = list(pool.encode(DATA[:9000], length=200)) * 2
    records = [f"@m{i}/1\n{s[:110]}\n+\n{'F' * 110}\n" for i, s in enumerate(strands)]
    Path("s_R1.fq").write_text("".join(records))
    turned = [strand.translate(turn)[::-1] for strand in strands]
    records = [f"@m{i}/2\n{s[:110]}\n+\n{'F' * 110}\n" for i, s in enumerate(turned)]
    Path("s_R2.fq").write_text("".join(records[::-1]))
    pool.decode_files(["s_R1.fq", "s_R2.fq"], "out", executor=Twice(), shared_files=shared)
    assert Path("out").read_bytes() == DATA[:9000]


def with_gaps(report):
    expected = bytearray(DATA)
    for gap in report.missing:
        expected[gap.start : gap.stop] = bytes(len(gap))
    assert len(report.missing) == 2
    assert report.missing[-1].stop == len(DATA)
    return expected


def thinned(strands):
    fifth = len(strands) // 5
    return strands[:fifth] + strands[2 * fifth : 4 * fifth]


@pytest.mark.parametrize("shared", [False, True])
def test_a_partial_file_has_zeros_in_its_gaps(strands, shared):
    Path("reads").write_text("\n".join(thinned(strands)))
    with pytest.raises(pool.TooFewReadsError):
        pool.decode_files("reads", "out", shared_files=shared)
    assert os.listdir() == ["reads"]
    report = pool.decode_files("reads", "out", shared_files=shared, partial=True)
    assert Path("out").read_bytes() == with_gaps(report)


def opened(mode, old):
    if mode == "memory":
        return io.BytesIO(old)
    return gzip.open("out", "wb") if mode == "gzip" else open("out", mode)


@pytest.mark.parametrize("mode", ["ab", "a+b", "r+b", "gzip", "memory"])
def test_gaps_are_zeros_however_the_file_is_open(strands, mode):
    old = b"\xff" * (20_000 if mode in ("r+b", "memory") else 7)
    Path("out").write_bytes(old)
    with opened(mode, old) as file:
        report = pool.decode_to(thinned(strands), file, partial=True)
        written = file.getvalue() if mode == "memory" else None
    written = written or Path("out").read_bytes()
    written = gzip.decompress(written) if mode == "gzip" else written
    assert written == old * mode.startswith("a") + with_gaps(report)


def test_a_block_that_a_worker_wrote_wrongly_is_never_passed_on(strands):
    class Careless(Twice):
        def submit(self, task):
            future = super().submit(task)
            for path in Path().glob(".setcode-*.part"):
                if path.stat().st_size:
                    path.write_bytes(b"x" + path.read_bytes()[1:])
            return future

    Path("reads").write_text("\n".join(strands))
    with pytest.raises(DecodeError, match="checksum does not hold"):
        pool.decode_files("reads", "out", executor=Careless(), shared_files=True)
    assert os.listdir() == ["reads"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"reads": []}, "by path"),
        ({"reads": [b"ACGT"]}, "by path"),
        ({"output": io.BytesIO()}, "by path"),
        ({"output": "reads", "force": True}, "a file of the reads"),
        ({"scratch": "."}, "shared files"),
        ({"scratch": "absent", "shared_files": True}, "absent"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    Path("reads").write_text("ACGT")
    with pytest.raises(ParameterError, match=cause):
        pool.decode_files(**{"reads": "reads", "output": "out"} | arguments)
    assert os.listdir() == ["reads"]
