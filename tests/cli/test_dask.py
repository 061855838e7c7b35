"""A real Dask cluster on loopback, with two worker processes."""

import io
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from setcode import SetcodeError, pool
from setcode.cli import _dask, main
from tests.pool.conftest import small_blocks  # noqa: F401
from tests.pool.reads import noisy_reads, some_bytes

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("small_blocks")

DATA = some_bytes(50_000)
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "worker_dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
    "threads_per_worker": 1,
}


def start_cluster(workers, folder):
    return distributed.LocalCluster(n_workers=workers, local_directory=str(folder), **LOOPBACK)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        start_cluster(2, tmp_path_factory.mktemp("dask")) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("file").write_bytes(DATA)


def run(arguments, address):
    return main([*arguments.split(), "--scheduler", address])


def test_a_cluster_gives_the_strands_of_a_serial_run(client):
    strands = list(pool.encode(DATA))
    assert run("encode file -o pool.txt", client.scheduler.address) == 0
    assert Path("pool.txt").read_text().split() == strands
    assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())
    assert list(pool.encode(DATA, executor=client.get_executor())) == strands

    Path("reads").write_text("\n".join(noisy_reads(strands, depth=6, edits=3)))
    assert run("decode reads -o copy", client.scheduler.address) == 0
    assert Path("copy").read_bytes() == DATA


@pytest.mark.parametrize("stage", ["encoding", "decoding"])
def test_a_worker_may_die_midway(client, stage):
    client.wait_for_workers(2, timeout=60)
    doomed = [*client.run(os.getpid).values()][:1]

    def kill_a_worker(now, done, total):
        if now == stage and doomed and done > total / 3:
            os.kill(doomed.pop(), signal.SIGKILL)

    strands, file = io.BytesIO(), io.BytesIO()
    with _dask.open_cluster(client.scheduler.address) as executor:
        options = {"executor": executor, "progress": kill_a_worker}
        pool.encode_to(DATA, strands, form="txt", **options)
        reads = noisy_reads(strands.getvalue().decode().split(), depth=6, edits=3)
        pool.decode_to(reads, file, **options)
    assert not doomed
    assert strands.getvalue().decode().split() == list(pool.encode(DATA))
    assert file.getvalue() == DATA


@pytest.mark.parametrize("listens", [False, True], ids=["refuses", "never answers"])
def test_an_unreachable_scheduler_is_named(monkeypatch, capsys, listens):
    monkeypatch.setattr(_dask, "CONNECT_SECONDS", 1)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        assert run("encode file -o out", address) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert f"cannot reach a Dask scheduler at {address}" in line
    assert os.listdir() == ["file"]


def test_a_cluster_with_no_workers_is_not_awaited_for_ever(monkeypatch, capsys, tmp_path_factory):
    monkeypatch.setattr(_dask, "WORKERLESS_SECONDS", 1)
    with start_cluster(0, tmp_path_factory.mktemp("dask")) as cluster:
        assert run("encode file -o out", cluster.scheduler_address) == 2
    assert "no workers" in capsys.readouterr().err
    assert os.listdir() == ["file"]


def test_a_scheduler_that_dies_midway_is_named(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    program = f"""
from distributed import LocalCluster
options = {LOOPBACK!r}
cluster = LocalCluster(n_workers=1, processes=False, protocol="tcp", local_directory=".", **options)
print(cluster.scheduler_address, flush=True)
input()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as cluster:
        address = cluster.stdout.readline().strip()

        def kill_the_scheduler(stage, done, total):
            if stage == "encoding":
                cluster.kill()

        with (
            pytest.raises(SetcodeError, match="connection to its scheduler was lost"),
            _dask.open_cluster(address) as executor,
        ):
            pool.encode_to(DATA, io.BytesIO(), executor=executor, progress=kill_the_scheduler)
