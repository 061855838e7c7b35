import gzip
import io
import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import setcode
from setcode import pool
from setcode.cli import _progress, main
from setcode.pool.decoder import output as decoding
from setcode.pool.encoder import outputs as encoding
from tests.pool.conftest import small_blocks  # noqa: F401
from tests.pool.reads import PRIMERS, flipped, noisy_reads, some_bytes
from tests.twins.pool import descriptor_strands

DATA = some_bytes(12_000)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(Path(setcode.__file__).parents[1]))
    Path("file").write_bytes(DATA)
    write_reads("reads", pool.encode(DATA))


def run(arguments):
    return main(arguments.split())


def start(arguments, *, before="", **streams):
    """The command in a process of its own, after some Python."""
    program = f"import sys\n{before}\nfrom setcode.cli import main\nsys.exit(main())"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.Popen([sys.executable, "-Bc", program, *arguments.split()], **streams)


def write_reads(name, reads):
    Path(name).write_text("".join(f"@r\n{read}\n+\n{'F' * len(read)}\n" for read in reads))


def nothing_was_left():
    return sorted(os.listdir()) == ["file", "reads"] and Path("file").read_bytes() == DATA


@pytest.mark.parametrize("profile", ["illumina", "nanopore"])
def test_there_and_back_with_reports(capsys, profile):
    assert run("encode file -o pool.fasta") == 0
    strands, report = list(pool.read_sequences("pool.fasta")), capsys.readouterr().out
    assert strands == list(pool.encode(DATA))
    assert f"{len(strands)} of 150 nt" in report
    assert f"{8 * len(DATA) / 150 / len(strands):.3f} bits/nt" in report
    assert re.search(r"loss +15%.*GC content +\d\d% to \d\d%.*Longest run +\d+ nt", report, re.S)

    assert run(f"simulate pool.fasta -o reads.fastq.gz --profile {profile}") == 0
    assert run("decode reads.fastq.gz -o copy") == 0
    assert Path("copy").read_bytes() == DATA
    report, errors = capsys.readouterr()
    assert f"{10 * len(strands):,}, of which" in report
    assert re.search(r"checksum verified.*\d+ repaired.*Lost.*Margin +at least \d+", report, re.S)
    assert errors == ""


@pytest.mark.parametrize("name", ["pool.fa", "pool.csv", "pool.txt", "pool.csv.gz"])
@pytest.mark.parametrize("data", [b"", b"\0", bytes(5000)], ids=len)
def test_any_file_in_any_form(name, data):
    Path("file").write_bytes(data)
    assert run(f"encode file -o {name} --length 60") == run(f"decode {name} -o copy") == 0
    assert Path("copy").read_bytes() == data


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("workers", [1, 3])
def test_options_reach_the_library(workers):
    options = f"--primers {' '.join(PRIMERS)} --workers {workers}"
    assert run(f"encode file -o pool.txt --length 126 --strands 823 {options}") == 0
    strands = Path("pool.txt").read_text().split()
    assert strands == list(pool.encode(DATA, length=126, strands=823, primers=PRIMERS))
    molecules = noisy_reads(strands, depth=4, edits=1)
    write_reads("R1", (read[:120] for read in molecules))
    write_reads("R2", (flipped(read)[:120] for read in molecules))
    assert run(f"decode R1 R2 -o copy {options}") == 0
    assert Path("copy").read_bytes() == DATA


def test_pipes_carry_only_the_data():
    strands, report = start("encode - -o -", stdin=subprocess.PIPE).communicate(DATA)
    assert b"bits/nt" in report
    data, report = start("decode - -o -", stdin=subprocess.PIPE).communicate(gzip.compress(strands))
    assert data == DATA
    assert b"checksum verified" in report


@pytest.mark.parametrize("command", ["encode file", "decode reads"])
def test_only_force_overwrites(command):
    Path("out").write_text("old")
    assert run(f"{command} -o out") == 2
    assert Path("out").read_text() == "old"
    assert run(f"{command} -o out --force") == 0
    assert Path("out").stat().st_size >= len(DATA)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("encode absent -o out", "cannot read absent"),
        ("encode . -o out", "cannot read ."),
        ("encode file -o absent/out", "cannot write absent/out"),
        ("encode file -o ./file --force", "is the file to encode"),
        ("encode file", "required: -o"),
        ("encode file -o out --length 59", "length >= 60"),
        ("encode file -o out --loss 15", "fraction from 0 to 0.95"),
        ("encode file -o out --loss 0.1 --strands 900", "not allowed with"),
        ("encode file -o out --strands 100", "nearest that works is strands="),
        ("encode file -o out --primers ACGT ACXT", "ACXT"),
        ("encode file -o out --workers 0", "workers=0"),
        ("decode reads absent -o out", "cannot read absent"),
        ("decode . -o reads --force", "is a file of the reads"),
        ("decode - - -o out", "only once"),
        ("decode reads -o reads --force", "is a file of the reads"),
        ("decode reads file -o out", "file, line 1"),
        ("decode reads -o out --workers 2 --scheduler x", "not allowed with"),
    ],
)
def test_bad_usage_is_one_line_and_changes_nothing(capsys, arguments, message):
    assert run(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert nothing_was_left()


@pytest.mark.parametrize("options", ["", "--partial"])
@pytest.mark.parametrize(
    ("reads", "message"),
    [
        (lambda: list(pool.encode(DATA))[:200], r"found 19\d strands, and 361 are needed\. To see"),
        (lambda: [], "no pool was found in 0 reads"),
        (lambda: ["ACGT" * 40] * 5, "no pool was found in 5 reads"),
        (lambda: [*pool.encode(DATA), *pool.encode(b"other")], "two pools, mixed"),
        (lambda: descriptor_strands(version=3), "newer format"),
    ],
)
def test_reads_that_cannot_be_decoded_exit_with_1(capsys, reads, message, options):
    write_reads("reads", reads())
    assert run(f"decode reads -o out {options}") == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert re.search(message, line)
    assert nothing_was_left()


def test_a_file_cut_off_in_transfer_is_used_with_a_warning():
    Path("reads").write_bytes(gzip.compress(Path("reads").read_bytes())[:-500])
    _, errors = (process := start("decode reads -o copy")).communicate()
    assert process.returncode == 0
    assert errors.startswith(b"setcode: warning: reads is cut off")
    assert Path("copy").read_bytes() == DATA


@pytest.mark.usefixtures("small_blocks")
def test_partial_writes_the_rest_and_still_exits_with_1(capsys):
    strands = list(pool.encode(DATA))
    write_reads("reads", strands[:150] + strands[220:])
    assert run("decode reads -o out") == 1
    assert nothing_was_left()
    named = re.search(r"bytes: (\d+)-(\d+). Pass --partial", capsys.readouterr().err)
    first, last = map(int, named.groups())
    assert run("decode reads -o out --partial") == 1
    assert f"bytes: {first}-{last}" in capsys.readouterr().err
    assert Path("out").read_bytes() == DATA[:first] + bytes(last + 1 - first) + DATA[last + 1 :]


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    ("command", "module"), [("encode file", encoding), ("decode reads", decoding)]
)
def test_ctrl_c_while_writing_leaves_nothing(monkeypatch, capsys, command, module, workers):
    def write_and_interrupt(file, data):
        file.write(data)
        if len(data):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(module, "write_all", write_and_interrupt)
    assert run(f"{command} -o out.gz --workers {workers}") == 130
    assert capsys.readouterr().err == "setcode: interrupted\n"
    assert nothing_was_left()


@pytest.mark.parametrize("command", ["encode", "decode"])
def test_ctrl_c_while_reading_leaves_nothing(command):
    # A test runner in the background hands down an ignored SIGINT.
    before = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    process = start(f"{command} - -o out", before=before, stdin=subprocess.PIPE)
    process.stdin.write(Path("reads").read_bytes() * 300)  # more than is kept in memory
    process.send_signal(signal.SIGINT)
    assert process.communicate() == (b"", b"setcode: interrupted\n")
    assert process.returncode == 130
    assert nothing_was_left()


@pytest.mark.parametrize(
    ("command", "memory", "message"),
    [
        ("encode file", 10**9, b"cannot write out"),
        ("decode reads", 10**9, b"cannot write out"),
        ("decode reads", 1000, b"Set TMPDIR"),
    ],
)
def test_a_full_disk_is_named_and_leaves_nothing(command, memory, message):
    before = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))\n"
        f"from setcode.pool.decoder import bins, storage\n"
        f"bins.MEMORY_BYTES = storage.MEMORY_BYTES = {memory}"
    )
    _, errors = (process := start(f"{command} -o out", before=before)).communicate()
    (line,) = errors.splitlines()
    assert message in line
    assert process.returncode == 2
    assert nothing_was_left()


def test_without_the_extras_only_a_cluster_is_refused():
    before = "sys.modules.update(isal=None, rich=None, distributed=None)"
    Path("reads").write_bytes(gzip.compress(Path("reads").read_bytes()))
    assert start("decode reads -o copy", before=before).communicate()[1] == b""
    assert Path("copy").read_bytes() == DATA
    process = start("encode file -o out --scheduler unused", before=before)
    assert b'pip install ".[dask]"' in process.communicate()[1]
    assert process.returncode == 2


@pytest.mark.parametrize(
    ("command", "stage"), [("encode file", "encoding"), ("decode reads", "decoding")]
)
@pytest.mark.parametrize("has_rich", [True, False])
def test_progress_is_shown_on_a_terminal(monkeypatch, command, stage, has_rich):
    if has_rich:
        pytest.importorskip("rich")
    monkeypatch.setenv("TERM", "xterm")
    before = "from setcode.cli import _progress; _progress.QUIET_SECONDS = 0"
    before += "" if has_rich else "; sys.modules['rich'] = None"
    screen, terminal = pty.openpty()
    process = start(f"{command} -o out", before=before, stderr=terminal)
    os.close(terminal)
    shown = b""
    with io.FileIO(screen) as file, suppress(OSError):  # Linux ends a terminal with an error
        while more := file.read(4096):
            shown += more
    process.communicate()
    assert process.returncode == 0
    expected = rf"{stage}.*/12.0 kB.*:\S\S:\S\S" if has_rich else r'pip install "\.\[pool\]"'
    assert re.search(expected, shown.decode())


def test_progress_is_not_shown_elsewhere(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    assert run("encode file -o out") == 0
    assert capsys.readouterr().err == ""
