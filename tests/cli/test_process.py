"""The command within other people's scripts: odd streams, odd names, and signals."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import setcode
from setcode import pool
from setcode.cli import main
from setcode.cli._process import dependable_streams
from setcode.io import read_sequences
from setcode.io.streams import flush, write_all
from tests.pool.reads import some_bytes

DATA = some_bytes(3000)
COMMAND = f"{sys.executable} -Bm setcode"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(Path(setcode.__file__).parents[1]))
    Path("file").write_bytes(DATA)
    Path("pool").write_text("\n".join([*pool.encode(DATA), ""]))


def shell(arguments):
    return subprocess.run(f"{COMMAND} {arguments}", shell=True, capture_output=True, check=False)


@pytest.mark.parametrize("ending", ["-o /dev/stdout >> out", "-o - 2>&- > out", "-o out >&- <&-"])
def test_only_the_data_reaches_the_output(ending):
    assert shell(f"decode pool {ending}").returncode == 0
    assert Path("out").read_bytes() == DATA


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("simulate pool -o - >&-", b"cannot write standard output: it is closed"),
        ("encode /dev/stdin -o out <&-", b"cannot read /dev/stdin"),
        ("--help >&-", b"cannot write standard output: it is closed"),
        ("encode - -o file --force < file", b"file is the file to encode"),
        ("decode pool -o - >> pool", b"standard output is a file of the reads"),
    ],
)
def test_a_stream_that_will_not_do_is_named(arguments, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = shell(arguments)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, message in line) == (2, True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_what_a_console_cannot_show_is_spelt_out(monkeypatch, capfd):
    with open(1, "w", encoding="ascii", closefd=False) as console:
        monkeypatch.setattr(sys, "stdout", console)
        monkeypatch.setattr(sys, "__stdout__", console)
        with dependable_streams():
            print("δ ≥ 2, 中", os.fsdecode(b"caf\xe9"))
        with pytest.raises(SystemExit):
            main(["--version"])
    assert (
        capfd.readouterr().out == f"delta >= 2, \\u4e2d caf\\xe9\nsetcode {setcode.__version__}\n"
    )


@pytest.mark.parametrize("buffering", [0, -1])
def test_streams_that_do_not_block_are_waited_for(buffering):
    source, sink = os.pipe()
    os.set_blocking(source, False), os.set_blocking(sink, False)

    def write():
        with open(sink, "wb", buffering) as file:
            for _ in range(2):
                time.sleep(0.05)
                write_all(file, Path("pool").read_bytes() * 20)
                flush(file)

    threading.Thread(target=write, daemon=True).start()
    with open(source, "rb", buffering) as file:
        assert list(read_sequences(file)) == Path("pool").read_text().split() * 40


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_more_than_ctrl_c(ending, monkeypatch, capsys):
    monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    monkeypatch.setattr(
        "setcode.cli.simulate.read_sequences", lambda _: signal.raise_signal(ending)
    )
    previous = signal.signal(ending, signal.SIG_DFL)
    assert main(["simulate", "pool", "-o", "out"]) == 128 + ending
    assert signal.signal(ending, previous) is signal.SIG_DFL
    assert capsys.readouterr().err == "setcode: terminated\n"
    assert sorted(os.listdir()) == ["file", "pool"]


@pytest.mark.parametrize("command", ["encode file", "simulate pool --depth 2"])
@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.fq", b"@"),
        ("a.FA", b">"),
        ("a.csv", b"name,sequence\n"),
        ("a.xlsx", b"PK"),
        ("a.fastq.zst", b"\x28\xb5\x2f\xfd"),
        ("a.tsv.bgz", b"\x1f\x8b\x08\x04"),
        ("a.bam", None),
        ("a.fa.zip", None),
    ],
)
def test_the_extension_says_what_is_written(command, name, start):
    assert main([*command.split(), "-o", name]) == (0 if start else 2)
    if start:
        assert Path(name).read_bytes().startswith(start)
        assert main([*command.split(), "-o", "a.txt"]) == 0
        assert list(read_sequences(name)) == Path("a.txt").read_text().split()
    assert Path(name).exists() == bool(start)
