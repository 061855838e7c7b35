import errno
import io
import itertools
import os
import pickle
import stat
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from setcode.errors import ParameterError
from setcode.io import read_sequences
from setcode.io.output import atomic_output, atomic_parts, atomic_path, compressing, write_all
from setcode.io.scratch import Scratch

STRANDS = ["ACGTACGTACGTAC", "TTGACCATGATTGA"]


def write(path, content=b"new", *, force=False, then=lambda: None):
    with atomic_output(path, force=force) as file:
        file.write(content)
        then()


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def test_the_file_appears_only_at_the_end(tmp_path):
    path = tmp_path / ("n" * 255)
    with atomic_output(path, force=False) as file:
        file.write(b"xxc")
        file.seek(0)
        file.write(b"ab")
        assert file.read() == b"c"
        assert not path.exists()
    assert path.read_bytes() == b"abc"
    assert list(tmp_path.iterdir()) == [path]


def test_an_existing_file_is_refused_before_any_work(tmp_path):
    path = tmp_path / "out"
    path.write_bytes(b"old")
    with pytest.raises(ParameterError, match="already exists; pass --force"):
        write(path, then=raising(AssertionError))
    assert path.read_bytes() == b"old"


@pytest.mark.parametrize("has_links", [True, False])
def test_a_file_that_appears_meanwhile_is_kept(tmp_path, monkeypatch, has_links):
    if not has_links:
        monkeypatch.setattr(os, "link", raising(OSError(errno.EPERM, "no links")))
    path = tmp_path / "out"
    with pytest.raises(ParameterError, match="already exists"):
        write(path, then=lambda: path.write_bytes(b"theirs"))
    write(tmp_path / "other")
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == {
        "out": b"theirs",
        "other": b"new",
    }


def test_force_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_bytes(b"old")
    target.chmod(0o600)
    link.symlink_to(target)
    write(link, force=True)
    assert link.is_symlink()
    assert target.read_bytes() == b"new"
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


@pytest.mark.parametrize("has_nameless_files", [True, False])
@pytest.mark.parametrize("error", [KeyboardInterrupt, FileNotFoundError])
def test_a_failure_leaves_the_old_file_and_nothing_else(
    tmp_path, monkeypatch, error, has_nameless_files
):
    if not has_nameless_files:
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    path = tmp_path / "out"
    path.write_bytes(b"old")
    with pytest.raises(error):
        write(path, force=True, then=raising(error))
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == b"old"


@pytest.mark.parametrize("size", [2000, 200_000])  # fails on the last flush, or on a write
def test_no_room_is_reported_and_leaves_nothing(tmp_path, size):
    program = f"""
import resource
from setcode.io.output import atomic_output
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
with atomic_output({str(tmp_path / "out")!r}, force=False) as file:
    file.write(bytes({size}))
"""
    run = subprocess.run(
        [sys.executable, "-Bc", program], capture_output=True, text=True, check=False
    )
    assert "FileError: cannot write" in run.stderr.splitlines()[-1]
    assert not list(tmp_path.iterdir())


def test_a_failure_to_sync_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", raising(OSError(errno.EIO, "bad disk")))
    output = atomic_output(tmp_path / "out", force=False, sync=True)
    with pytest.raises(ParameterError, match="cannot write .* bad disk"), output as file:
        file.write(b"new")
    assert not list(tmp_path.iterdir())


def test_unwritable_paths_are_refused_before_any_work(tmp_path):
    for path in (tmp_path, f"{tmp_path}/new/", tmp_path / "absent" / "out", ""):
        with pytest.raises(ParameterError, match="cannot write"):
            write(path, force=True, then=raising(AssertionError))


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    pipe, received = tmp_path / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_bytes()), daemon=True)
    reader.start()
    write(pipe)
    reader.join(10)
    assert received == [b"new"]
    assert pipe.is_fifo()


def test_standard_output_gets_all_or_nothing(capsysbinary):
    with pytest.raises(KeyboardInterrupt):
        write("-", b"half", then=raising(KeyboardInterrupt))
    write("-")
    assert capsysbinary.readouterr().out == b"new"


@pytest.mark.skipif(sys.platform != "linux", reason="needs files with no name")
def test_a_killed_process_leaves_nothing(tmp_path):
    program = f"""
import os, signal
from setcode.io.output import atomic_output
with atomic_output({str(tmp_path / "out")!r}, force=False) as file:
    file.write(bytes(100_000))
    os.kill(os.getpid(), signal.SIGKILL)
"""
    try:
        os.close(os.open(tmp_path, os.O_TMPFILE | os.O_RDWR))
    except OSError:
        pytest.skip("this file system has no files with no name")
    assert subprocess.run([sys.executable, "-Bc", program], check=False).returncode == -9
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("packing", "magic"), [("", b"ACG"), (".gz", b"\x1f\x8b"), (".bz2", b"BZh"), (".xz", b"\xfd7z")]
)
def test_what_is_written_reads_back(tmp_path, packing, magic):
    path = tmp_path / f"pool.txt{packing}"
    with atomic_output(path, force=False) as file, compressing(file, path) as output:
        output.write("\n".join(STRANDS * 2500).encode())
    assert path.read_bytes().startswith(magic)
    assert list(read_sequences(path)) == STRANDS * 2500


def test_a_file_that_takes_little_at_a_time_gets_everything():
    class Slow(io.BytesIO):
        def write(self, data):
            return super().write(data[:3])

    write_all(file := Slow(), b"0123456789")
    assert file.getvalue() == b"0123456789"


def test_a_full_disk_is_both_kinds_of_error(tmp_path):
    with pytest.raises(OSError, match="cannot write .*out: full$") as caught:
        write(tmp_path / "out", then=raising(OSError(errno.ENOSPC, "full")))
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, ParameterError)
    assert (error.errno, str(error)) == (errno.ENOSPC, str(caught.value))


def write_in_place(path, force=True):
    with atomic_path(path, force=force) as partial:
        assert os.path.dirname(partial) == str(Path(path).parent)
        Path(partial).write_bytes(b"new")


def write_parts(pattern, count, *, force=False):
    with atomic_parts(str(pattern), count, force=force) as paths:
        for path in paths:
            Path(path).write_bytes(b"new")


@pytest.mark.parametrize(
    "replace",
    [
        lambda path: write(path, force=True),
        write_in_place,
        lambda path: write_parts(path.with_name("*"), 1, force=True),
    ],
)
def test_force_keeps_the_owner_and_syncs_the_folder(tmp_path, monkeypatch, replace):
    path, synced = tmp_path / "00000", []
    path.write_bytes(b"old")
    path.chmod(0o440)
    if os.geteuid() == 0:
        os.chown(path, 1234, 4321)
    old = path.stat()
    monkeypatch.setattr(os, "fsync", lambda fd: synced.append((os.fstat(fd), path.read_bytes())))
    replace(path)
    new = path.stat()
    assert (new.st_uid, new.st_gid, new.st_mode) == (old.st_uid, old.st_gid, old.st_mode)
    assert os.path.samestat(synced[-1][0], tmp_path.stat())
    assert synced[-1][1] == b"new"
    assert list(tmp_path.iterdir()) == [path]


def test_a_path_for_others_reaches_a_stream_or_vanishes(tmp_path, capsysbinary):
    with pytest.raises(KeyboardInterrupt), atomic_path(tmp_path / "out", force=False):
        raise KeyboardInterrupt
    with atomic_path("-", force=False, folder=str(tmp_path)) as partial:
        Path(partial).write_bytes(b"new")
    assert capsysbinary.readouterr().out == b"new"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("failing_rename", range(5))
def test_parts_appear_all_or_none(tmp_path, monkeypatch, failing_rename):
    old = dict.fromkeys(("p-00000.txt", "p-00001.txt", "p-7.txt", "p-notes.txt"), b"old")
    for name, content in old.items():
        (tmp_path / name).write_bytes(content)
    with pytest.raises(ParameterError, match="already exists"):
        write_parts(tmp_path / "p-*.txt", 2)
    calls, rename = itertools.count(), os.rename

    def interrupted(*paths):
        rename(*paths)
        if next(calls) == failing_rename:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_parts(tmp_path / "p-*.txt", 2, force=True)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == old
    write_parts(tmp_path / "p-*.txt", 2, force=True)
    assert sorted(os.listdir(tmp_path)) == ["p-00000.txt", "p-00001.txt", "p-notes.txt"]


def test_a_descriptor_is_written_where_it_stands(tmp_path):
    with open(tmp_path / "log", "ab", buffering=0) as log:
        log.write(b"old ")
        write(f"/dev/fd/{log.fileno()}")
    assert (tmp_path / "log").read_bytes() == b"old new"


def test_a_temporary_folder_that_is_missing_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "missing"))
    with pytest.warns(UserWarning, match="TMPDIR=.*missing"), Scratch() as file:
        file.write(b"abc")
