"""The commands on a real Dask cluster, sound and faulty."""

import os
import resource
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import setcode
from setcode import pool
from setcode.cli import main
from setcode.pool.decoder import reads as read_tasks
from setcode.pool.workers import connection, dask_executor, health
from tests.cli.clusters import Cluster
from tests.pool.conftest import small_blocks  # noqa: F401
from tests.pool.reads import noisy_reads, some_bytes

pytestmark = pytest.mark.usefixtures("small_blocks")

DATA = some_bytes(50_000)
DECODE = "decode reads -o out"
either_way = pytest.mark.parametrize("flag", ["", " --shared-files"], ids=["sent", "shared"])


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("dask")) as cluster:
        yield cluster


@pytest.fixture
def cluster(running):
    """Two sound workers, whatever the test before did to them."""
    running.workers = [worker for worker in running.workers if worker.poll() is None]
    while len(running.client.nthreads()) > len(running.workers):
        time.sleep(0.05)
    running.add_workers(2 - len(running.workers))
    return running


@pytest.fixture(autouse=True)
def strands(tmp_path, monkeypatch, small_blocks):  # noqa: F811
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(read_tasks, "LEAST_PIECE_BYTES", 100_000)
    strands = list(pool.encode(DATA))
    Path("file").write_bytes(DATA)
    Path("reads").write_text("\n".join(noisy_reads(strands, depth=6, edits=3)))
    return strands


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(dask_executor, "QUIET_SECONDS", 0.2)
    monkeypatch.setattr(dask_executor, "PATIENCE_SECONDS", 1.5)
    monkeypatch.setattr(health, "ANSWER_SECONDS", 1)


def run(arguments, address):
    return main([*arguments.split(), "--scheduler", address])


@pytest.fixture
def fails(capsys):
    def check(address, *causes, command=DECODE + " --shared-files"):
        assert run(command, address) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert all(cause in line for cause in causes), line
        assert sorted(os.listdir()) == ["file", "reads"]

    return check


@contextmanager
def patched(cluster, module, name, make, workers=None):
    """On the workers, `module.name` is `make(what it was)`."""

    def swap(dask_worker):
        target = __import__(module, fromlist=[name])
        dask_worker.unpatched = getattr(target, name)
        setattr(target, name, make(dask_worker.unpatched))

    def restore(dask_worker):
        setattr(sys.modules[module], name, dask_worker.unpatched)

    cluster.client.run(swap, workers=workers)
    try:
        yield
    finally:
        cluster.client.run(restore, workers=workers)


@contextmanager
def frozen(process):
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


@either_way
def test_a_cluster_gives_the_pool_and_the_file_of_a_local_run(cluster, strands, flag):
    assert run("encode file -o part-*.txt" + flag, cluster.address) == 0
    parts = sorted(Path().glob("part-*.txt"))
    assert "".join(part.read_text() for part in parts).split() == strands
    assert run(DECODE + flag, cluster.address) == 0
    assert Path("out").read_bytes() == DATA
    assert len(os.listdir()) == 3 + len(parts)
    assert all(cluster.client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_dasks_own_executor_will_do(cluster, strands):
    executor = cluster.client.get_executor()
    assert list(pool.encode(DATA, executor=executor)) == strands
    pool.decode_files("reads", "out", executor=executor, shared_files=True)
    assert Path("out").read_bytes() == DATA


@pytest.mark.parametrize("stage", ["sample_descriptors", "demultiplex", "decode_block"])
def test_a_worker_may_die_in_any_stage(cluster, stage):
    def doom():
        from setcode.pool.decoder import pipeline

        setattr(pipeline, stage, lambda *_: os.kill(os.getpid(), signal.SIGKILL))

    doomed, spared = sorted(cluster.client.nthreads())
    cluster.client.run(doom, workers=[doomed])
    for _ in range(10):  # until it has been given a task of that stage
        assert run(DECODE + " --shared-files --force", cluster.address) == 0
        assert Path("out").read_bytes() == DATA
        if list(cluster.client.nthreads()) == [spared]:
            break
    assert list(cluster.client.nthreads()) == [spared]
    assert sorted(os.listdir()) == ["file", "out", "reads"]
    while all(worker.poll() is None for worker in cluster.workers):
        time.sleep(0.05)


@either_way
def test_a_worker_may_die_while_encoding(cluster, strands, flag):
    doomed = [min(cluster.client.run(os.getpid).values())]

    def kill_a_worker(stage, done, total):
        if stage == "encoding" and doomed:
            os.kill(doomed.pop(), signal.SIGKILL)

    with pool.connect(cluster.address) as executor:
        options = {"executor": executor, "shared_files": bool(flag), "progress": kill_a_worker}
        pool.encode_file("file", "out.txt", **options)
    assert not doomed
    assert Path("out.txt").read_text().split() == strands
    assert sorted(os.listdir()) == ["file", "out.txt", "reads"]
    while all(worker.poll() is None for worker in cluster.workers):
        time.sleep(0.05)


@contextmanager
def paused(cluster, workers=None):
    def pause(dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = 1e-9

    def resume(dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = 0.8

    def count():
        states = cluster.client.run_on_scheduler(
            lambda dask_scheduler: [w.status.name for w in dask_scheduler.workers.values()]
        )
        return states.count("paused")

    expected = len(cluster.client.run(pause, workers=workers))
    while count() < expected:
        time.sleep(0.05)
    try:
        yield
    finally:
        cluster.client.run(resume)
        while count():
            time.sleep(0.05)


def test_paused_workers_are_named(cluster, impatient, fails):
    with paused(cluster):
        fails(cluster.address, "paused")


def test_a_task_is_moved_from_the_one_worker_that_is_paused(cluster, impatient):
    first, second = sorted(cluster.client.nthreads())
    hogs = [cluster.client.submit(time.sleep, 2, workers=[w], pure=False) for w in (first, second)]
    with pool.connect(cluster.address) as executor:
        tasks = [executor.submit(abs, -n) for n in range(4)]
        with paused(cluster, [first]):
            assert [task.result(60) for task in tasks] == [0, 1, 2, 3]
    cluster.client.gather(hogs)


def test_a_slow_cluster_is_waited_for(cluster, monkeypatch):
    monkeypatch.setattr(dask_executor, "QUIET_SECONDS", 0.2)
    monkeypatch.setattr(dask_executor, "PATIENCE_SECONDS", 0.5)
    hogs = [cluster.client.submit(time.sleep, 3, pure=False) for _ in range(4)]
    assert run(DECODE + " --shared-files", cluster.address) == 0
    assert any(hog.done() for hog in hogs)


def test_a_frozen_worker_is_named(cluster, impatient, fails):
    with frozen(cluster.workers[0]):
        fails(cluster.address, "cannot reach the worker tcp://127.0.0.1")


def test_a_worker_that_gives_the_wrong_address_is_named(cluster, impatient, fails):
    with socket.socket() as deaf, socket.socket() as free:
        deaf.bind(("127.0.0.1", 0))
        free.bind(("127.0.0.1", 0))
        wrong, real = (f"tcp://127.0.0.1:{port.getsockname()[1]}" for port in (deaf, free))
        free.close()
        cluster.add_workers(1, "--listen-address", real, "--contact-address", wrong)
        try:
            fails(cluster.address, f"cannot reach the worker {wrong}")
        finally:
            cluster.workers[-1].kill()
            cluster.workers[-1].wait()


def test_a_scheduler_that_freezes_midway_is_named(cluster, impatient, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 2)

    def freeze(stage, done, total):
        if stage == "reading":
            cluster.scheduler.send_signal(signal.SIGSTOP)

    options = {"shared_files": True, "progress": freeze}
    try:
        with (
            pytest.raises(pool.ClusterError, match="frozen"),
            pool.connect(cluster.address) as dask,
        ):
            pool.decode_files("reads", "out", executor=dask, **options)
    finally:
        cluster.scheduler.send_signal(signal.SIGCONT)
    assert sorted(os.listdir()) == ["file", "reads"]


def test_a_result_that_cannot_be_unpickled_is_named(cluster, fails):
    def make(_):
        class Poison:
            def __reduce__(self):
                return int, ("poison",)

        return lambda *_: Poison()

    with patched(cluster, "setcode.pool.decoder.pipeline", "_sample", make):
        fails(cluster.address, "unpickled", "poison")


@pytest.mark.parametrize("command", [DECODE, "encode file -o out"])
def test_one_worker_with_another_setcode_is_refused(cluster, fails, command):
    worker = max(cluster.client.nthreads())
    with patched(cluster, "setcode", "__version__", lambda _: "0.9.8", [worker]):
        fails(cluster.address, worker, "0.9.8", setcode.__version__, command=command)


def test_one_worker_with_another_dask_is_refused(cluster, fails):
    def make(versions):
        return lambda packages: versions(packages) | {"distributed": "0.9.8"}

    worker = max(cluster.client.nthreads())
    with patched(cluster, "distributed.versions", "get_package_info", make, [worker]):
        fails(cluster.address, "another version of Dask", worker, "0.9.8")


@pytest.mark.parametrize("command", [DECODE, "encode file -o out"])
def test_one_worker_that_cannot_see_the_files_is_refused(cluster, fails, command):
    def make(look):
        return lambda path: look("/absent" + path)

    worker = max(cluster.client.nthreads())
    with patched(cluster, "setcode.pool.workers.checks", "_look_at", make, [worker]):
        fails(cluster.address, worker, "cannot see", command=command + " --shared-files")


@pytest.mark.parametrize("command", [DECODE, "encode file -o part-*.txt"])
def test_a_full_disk_leaves_nothing(cluster, fails, command):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    cluster.client.run(resource.setrlimit, resource.RLIMIT_FSIZE, (5000, limits[1]))
    try:
        fails(cluster.address, "cannot write", command=command + " --shared-files")
    finally:
        cluster.client.run(resource.setrlimit, resource.RLIMIT_FSIZE, limits)


def test_ctrl_c_leaves_nothing(cluster):
    def make(decode_block):
        return lambda *block: time.sleep(0.3) or decode_block(*block)

    words = [sys.executable, "-m", "setcode", *DECODE.split(), "--shared-files", "--scheduler"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with patched(cluster, "setcode.pool.decoder.pipeline", "decode_block", make):
        with subprocess.Popen([*words, cluster.address], env=environment) as command:
            while command.poll() is None and not list(Path().glob(".setcode-*.scratch/*")):
                time.sleep(0.01)
            command.send_signal(signal.SIGINT)
        assert command.returncode == 130
        cluster.client.gather(
            [cluster.client.submit(int, workers=[w], pure=False) for w in cluster.client.nthreads()]
        )
    assert sorted(os.listdir()) == ["file", "reads"]


@pytest.mark.parametrize("listens", [False, True], ids=["refuses", "never answers"])
def test_an_unreachable_scheduler_is_named(monkeypatch, fails, listens):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 1)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        fails(address, f"cannot reach a Dask scheduler at {address}")


def test_a_scheduler_with_no_workers_or_another_dask_or_that_dies(
    impatient, fails, tmp_path_factory
):
    def claim_another_dask():
        versions = sys.modules["distributed.versions"]
        claimed = versions.get_versions()["packages"] | {"dask": "0.9"}
        versions.get_package_info = lambda _: claimed

    with Cluster(tmp_path_factory.mktemp("dask")) as empty:
        fails(empty.address, "no workers")
        empty.add_workers(1)
        with pool.connect(empty.address) as executor:
            empty.client.run_on_scheduler(claim_another_dask)
            fails(empty.address, "another version of Dask", "its scheduler has dask 0.9")
            task = executor.submit(time.sleep, 60)
            empty.scheduler.kill()
            with pytest.raises(pool.ClusterError, match="connection to its scheduler was lost"):
                task.result(60)


def test_tls_as_the_guide_sets_it_up(monkeypatch, tmp_path_factory):
    import dask

    folder = tmp_path_factory.mktemp("dask")
    key, certificate = str(folder / "dask.key"), str(folder / "dask.pem")
    words = [
        "openssl",
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        "-days",
        "1",
        "-subj",
        "/CN=dask",
    ]
    subprocess.run([*words, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = {"ca-file": certificate, "client.cert": certificate, "client.key": key}
    settings = {f"distributed.comm.tls.{name}": path for name, path in tls.items()}
    options = ["--protocol", "tls", "--tls-ca-file", certificate]
    options += ["--tls-cert", certificate, "--tls-key", key]
    with dask.config.set(settings), Cluster(folder, *options) as cluster:
        cluster.add_workers(1)
        assert cluster.address.startswith("tls://")
        assert run(DECODE + " --shared-files", cluster.address) == 0
    assert Path("out").read_bytes() == DATA
