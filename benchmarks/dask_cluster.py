"""A real Dask scheduler with workers, on loopback."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_LOCAL = ("--host", "127.0.0.1", "--no-dashboard")


@contextmanager
def dask_cluster(workers: int) -> Iterator[tuple[str, list[subprocess.Popen[bytes]]]]:
    """Yields its address, and the workers' processes."""
    from distributed import Client

    processes: list[subprocess.Popen[bytes]] = []
    with tempfile.TemporaryDirectory() as folder:

        def start(*words: str) -> None:
            command = [sys.executable, "-m", "dask", *words]
            settings = {**os.environ, "TMPDIR": folder}
            quiet = subprocess.DEVNULL
            processes.append(subprocess.Popen(command, env=settings, stdout=quiet, stderr=quiet))

        file = Path(folder) / "scheduler.json"
        try:
            status = "--dashboard-address", "127.0.0.1:0"
            start("scheduler", *_LOCAL, *status, "--port", "0", "--scheduler-file", str(file))
            while not (file.exists() and file.read_text().endswith("}")):
                assert processes[0].poll() is None, "the scheduler did not start"
                time.sleep(0.05)
            address = json.loads(file.read_text())["address"]
            for _ in range(workers):
                start("worker", address, *_LOCAL, *status, "--nthreads", "1", "--no-nanny")
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(workers, timeout=120)
            yield address, processes[1:]
        finally:
            for process in processes:
                process.kill()
                process.wait()
