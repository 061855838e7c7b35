"""A real Dask cluster on loopback: a scheduler and workers, each a process that we can stop."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack

import distributed


class Cluster(ExitStack):
    def __init__(self, folder, *options):
        """The `options` go to the scheduler and to each worker."""
        super().__init__()
        self._folder, self._options, self.workers = folder, options, []
        try:
            self._connect(folder)
        except BaseException:
            self.close()
            raise

    def _connect(self, folder):
        where = folder / "scheduler.json"
        ports = "--port", "0", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        self.scheduler = self._start(
            "scheduler", "--host", "127.0.0.1", *ports, "--scheduler-file", where
        )
        for _ in range(1200):
            if where.exists() and where.read_text().endswith("}"):
                break
            time.sleep(0.05)
        self.address = json.loads(where.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)
        self.callback(self.client.close, timeout=5)

    def add_workers(self, count, *options, wait=True):
        before = len(self.client.nthreads())
        if "--listen-address" not in options:
            options = "--host", "127.0.0.1", *options
        alone = "--no-nanny", "--nthreads", "1", "--no-dashboard", "--local-directory", self._folder
        alone += "--dashboard-address", "127.0.0.1:0"
        self.workers += [
            self._start("worker", self.address, *alone, *options) for _ in range(count)
        ]
        if wait:
            self.client.wait_for_workers(before + count, timeout=120)

    def _start(self, role, *options):
        words = [sys.executable, "-m", f"distributed.cli.dask_{role}", *options, *self._options]
        process = subprocess.Popen(
            list(map(str, words)),
            cwd=self._folder,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stderr=subprocess.DEVNULL,
        )
        self.callback(process.wait)
        self.callback(process.send_signal, signal.SIGKILL)
        return process
