"""Runs a task in a worker process on this machine."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import IO, Any, Literal, Protocol

from engine.folders import PACKAGE

Message = tuple[Literal["progress", "result", "failure"], Any]

_GRACE_S = 5.0  # after Stop, before a worker that does not answer is ended
_POLL_S = 0.5


class Signal(Protocol):
    def wait(self, timeout: float) -> bool: ...


def python_command(module: str) -> tuple[list[str], dict[str, str]]:
    """The command and environment that run one of the engine's modules, from any folder.

    `multiprocessing` will not do: under Streamlit its children run the app script again.
    """
    environment = dict(os.environ)
    if str(PACKAGE.parent) not in environment.get("PYTHONPATH", "").split(os.pathsep):
        paths = [environment.get("PYTHONPATH"), str(PACKAGE.parent)]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return [sys.executable, "-P", "-m", module], environment


def run_in_process(task: bytes, cores: int, stop: Signal, tell: Callable[[Message], None]) -> None:
    """Returns when the process has ended, with or without a last word."""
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
        threading.Thread(target=_pass_on, args=[stop, worker, worker.stdin], daemon=True).start()
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while (message := pickle.load(worker.stdout))[0] == "progress":
                tell(message)
            tell(message)


def _pass_on(stop: Signal, worker: subprocess.Popen[bytes], line: IO[bytes]) -> None:
    while not stop.wait(_POLL_S):
        if worker.poll() is not None:
            return
    with contextlib.suppress(OSError):
        line.close()
    with contextlib.suppress(subprocess.TimeoutExpired):
        worker.wait(_GRACE_S)
    worker.kill()
