"""Runs a task in a worker process on this machine."""

import contextlib
import pickle
import subprocess
import threading
from collections.abc import Callable
from typing import IO, Any, Literal, Protocol

from engine.base.processes import python_command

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
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        contextlib.suppress(OSError),
        subprocess.Popen(command, env=environment, **pipes) as worker,
    ):
        assert worker.stdin is not None
        assert worker.stdout is not None
        worker.stdin.write(task)
        worker.stdin.flush()
        threading.Thread(
            target=_forward_stop, args=[stop, worker, worker.stdin], daemon=True
        ).start()
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while (message := pickle.load(worker.stdout))[0] == "progress":
                on_message(message)
            on_message(message)


def _forward_stop(stop: StopSignal, worker: subprocess.Popen[bytes], stdin: IO[bytes]) -> None:
    """Once `stop` is set, closes the worker's input, and kills it if it does not end in time."""
    while not stop.wait(_POLL_S):
        if worker.poll() is not None:
            return
    with contextlib.suppress(OSError):
        stdin.close()
    with contextlib.suppress(subprocess.TimeoutExpired):
        worker.wait(_GRACE_S)
    worker.kill()
