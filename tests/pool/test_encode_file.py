"""From a named file to named outputs: every route gives one pool, and a failure leaves nothing."""

import bz2
import gzip
import io
import lzma
import os
import pickle
import sys
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

import pytest

from setcode import ParameterError, pool
from setcode.io.forms import form_for
from setcode.pool.encoder import input_data
from tests.pool.reads import PRIMERS, some_bytes

DATA = some_bytes(70_000)
OPTIONS = {"primers": PRIMERS, "max_run": 4}


class Remote(Executor):
    """Pickles tasks and results as a cluster does, and runs each task twice."""

    def __init__(self):
        self.bytes_sent = self.bytes_returned = 0

    def submit(self, task):
        future, sent = Future(), pickle.dumps(task)
        pickle.loads(sent)()
        returned = pickle.dumps(pickle.loads(sent)())
        self.bytes_sent += len(sent)
        self.bytes_returned += len(returned)
        future.set_result(pickle.loads(returned))
        return future


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, small_blocks):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(input_data, "_PIECE_BYTES", 1 << 12)
    Path("file").write_bytes(DATA)


@pytest.fixture(params=["alone", "threads", "remote", "shared"])
def route(request):
    with ThreadPoolExecutor(2) as threads:
        executor = {"alone": None, "threads": threads}.get(request.param, Remote())
        yield {"executor": executor, "shared_files": request.param == "shared"}


def expected(name, data=DATA):
    file = io.BytesIO()
    pool.encode_to(data, file, form=form_for(name), **OPTIONS)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "opened"),
    [
        ("pool.fasta", bytes),
        ("pool.csv", bytes),
        ("pool.tsv.gz", gzip.decompress),
        ("part-*.csv", bytes),
        ("*.fastq.gz", gzip.decompress),
    ],
)
def test_every_route_gives_the_same_text(route, name, opened):
    summary = pool.encode_file("file", name, **route, **OPTIONS)
    written = sorted(set(os.listdir()) - {"file"})
    assert written == (list(summary.parts) or [name])
    assert len(written) == (13 if "*" in name else 1)
    assert opened(b"".join(Path(each).read_bytes() for each in written)) == expected(name)


@pytest.mark.parametrize(
    ("name", "opened"), [("p.txt.bz2", bz2.decompress), ("p.xz", lzma.decompress)]
)
def test_workers_compress_blocks_into_one_valid_file(name, opened):
    Path("file").write_bytes(DATA[:9000])
    pool.encode_file("file", name, executor=Remote(), shared_files=True, **OPTIONS)
    assert opened(Path(name).read_bytes()) == expected(name, DATA[:9000])


@pytest.mark.parametrize("name", ["p.xlsx", "p*.xlsx", "p.txt.zst", "p*.zst", "p.bgz", "p.xz"])
def test_other_containers_hold_the_pool(name):
    Path("file").write_bytes(DATA[:7000])
    summary = pool.encode_file("file", name, executor=Remote(), shared_files=True)
    strands = [each for path in summary.parts or [name] for each in pool.read_sequences(path)]
    assert strands == list(pool.encode(DATA[:7000]))


@pytest.mark.parametrize("name", ["pool.txt", "part-*.txt"])
@pytest.mark.parametrize("data", [b"", b"x", DATA], ids=len)
def test_standard_input_and_tiny_files(route, monkeypatch, name, data):
    Path("file").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    parts = pool.encode_file("-" if data == DATA else "file", name, **route, **OPTIONS).parts
    assert b"".join(Path(each).read_bytes() for each in parts or [name]) == expected(name, data)


@pytest.mark.parametrize("name", ["pool.txt", "part-*.txt.gz"])
def test_shared_files_keep_data_and_strands_from_the_caller(name):
    executor = Remote()
    pool.encode_file("file", name, executor=executor, shared_files=True, length=300)
    assert executor.bytes_returned < len(DATA) // 10


@pytest.mark.parametrize("name", ["pool.txt", "pool.gz", "part-*.txt"])
@pytest.mark.parametrize("changed", [DATA[:-1], DATA[:40_000] + b"?" + DATA[40_001:]], ids=len)
def test_a_file_that_changes_is_refused(route, name, changed):
    def change(stage, done, total):
        if stage == "checksum" and done == len(DATA):
            Path("file").write_bytes(changed)

    with pytest.raises(ParameterError, match="changed"):
        pool.encode_file("file", name, progress=change, **route)
    assert os.listdir() == ["file"]


def test_a_file_that_grows_is_stored_as_it_was():
    def grow(stage, done, total):
        Path("file").write_bytes(DATA + b"more")

    with pytest.warns(UserWarning, match="grew"):
        pool.encode_file("file", "pool.txt", progress=grow, **OPTIONS)
    assert Path("pool.txt").read_bytes() == expected("pool.txt")


@pytest.mark.parametrize("name", ["pool.txt", "pool.gz", "part-*.txt"])
def test_ctrl_c_leaves_nothing(route, name):
    def interrupt(stage, done, total):
        if stage == "encoding":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pool.encode_file("file", name, progress=interrupt, **route)
    assert os.listdir() == ["file"]


@pytest.mark.parametrize("name", ["pool.txt", "part-*.txt"])
def test_an_output_is_replaced_only_by_force(name):
    pool.encode_file("file", name)
    Path("file").write_bytes(b"short")
    with pytest.raises(ParameterError, match="exists"):
        pool.encode_file("file", name)
    pool.encode_file(Path("file"), Path(name), force=True)
    assert len(os.listdir()) == 2


@pytest.mark.parametrize(
    ("path", "output", "cause"),
    [
        ("absent", "pool.txt", "cannot read absent"),
        ("file", "absent/pool.txt", "cannot write"),
        ("file", "absent/part-*.txt", "cannot write"),
        ("file", "file", "the file to encode"),
        (b"data", "pool.txt", "file's name"),
    ],
)
def test_bad_names(route, path, output, cause):
    with pytest.raises(ParameterError, match=cause):
        pool.encode_file(path, output, force=True, **route)
    assert os.listdir() == ["file"]
