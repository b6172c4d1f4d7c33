"""Runs a task in a worker process on this machine."""

import contextlib
import pickle
import subprocess
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, Protocol

from engine.base.processes import OWN_PROCESS_GROUP, python_command

WorkerMessage = tuple[Literal["progress", "result", "failure"], Any]

_GRACE_S = 5.0  # after Stop, before a worker that does not answer is ended
_POLL_S = 0.5


class StopSignal(Protocol):
    """An event that is set to stop a task: a thread's, or Dask's."""

    def wait(self, timeout: float) -> bool: ...


def run_in_process(
    task: bytes, cores: int, stop: StopSignal, on_message: Callable[[WorkerMessage], None]
) -> None:
    """Runs a pickled task, and passes on each of its messages.

    Returns when the process has ended, even if it sent no result and no failure.
    """
    command, environment = python_command("engine.jobs.worker")
    environment["CASHROUTE_CORES"] = str(cores)
    options: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
        try:
            folder = tempfile.TemporaryDirectory(prefix="cashroute-", ignore_cleanup_errors=True)
            stop_file = Path(stack.enter_context(folder), "stop")
            worker = stack.enter_context(
                subprocess.Popen(command, env=environment, **options, **OWN_PROCESS_GROUP)
            )
        except OSError as error:
            on_message(("failure", f"The work could not be started: {error.strerror}."))
            return
        assert worker.stdin is not None
        assert worker.stdout is not None
        with worker.stdin:
            worker.stdin.writelines([pickle.dumps(stop_file), task])
        threading.Thread(target=_forward_stop, args=[stop, worker, stop_file], daemon=True).start()
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while (message := pickle.load(worker.stdout))[0] in ("progress", "heartbeat"):
                if message[0] == "progress":
                    on_message(message)
            on_message(message)


def _forward_stop(stop: StopSignal, worker: subprocess.Popen[bytes], stop_file: Path) -> None:
    """Once `stop` is set, makes the stop file, and kills the worker if it does not end in time."""
    while not stop.wait(_POLL_S):
        if worker.poll() is not None:
            return
    with contextlib.suppress(OSError):
        stop_file.touch()
    with contextlib.suppress(subprocess.TimeoutExpired):
        worker.wait(_GRACE_S)
    worker.kill()
