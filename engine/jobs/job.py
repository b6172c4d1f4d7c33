"""Starts a worker process, collects its news, and stops it."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import IO, Generic, TypeVar

from engine.folders import PACKAGE

News = TypeVar("News")
Result = TypeVar("Result")

_GRACE_S = 5.0  # after Stop, before a worker that does not answer is ended


def python_command(module: str) -> tuple[list[str], dict[str, str]]:
    """The command and environment that run one of the engine's modules, from any folder.

    `multiprocessing` will not do: under Streamlit its children run the app script again.
    """
    environment = dict(os.environ)
    if str(PACKAGE.parent) not in environment.get("PYTHONPATH", "").split(os.pathsep):
        paths = [environment.get("PYTHONPATH"), str(PACKAGE.parent)]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return [sys.executable, "-P", "-m", module], environment


class Job(Generic[News, Result]):
    """Runs `task(on_progress=..., should_stop=...)`, which must be picklable."""

    def __init__(self, task: Callable[..., Result]) -> None:
        self.news: list[News] = []
        self.result: Result | None = None
        self.failure: str | None = None
        self.was_stopped = False
        command, environment = python_command("engine.jobs.worker")
        self._process = subprocess.Popen(
            command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self._task_sent = threading.Event()
        self._listener = threading.Thread(target=self._talk, args=[pickle.dumps(task)], daemon=True)
        self._listener.start()

    @property
    def is_running(self) -> bool:
        return self._listener.is_alive()

    def wait(self, timeout_s: float | None = None) -> None:
        self._listener.join(timeout_s)

    def stop(self) -> None:
        """Asks for the best result so far, without waiting for it."""
        self.was_stopped = True
        threading.Thread(target=self._stop_worker, daemon=True).start()

    def _stop_worker(self) -> None:
        self._task_sent.wait()
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        self.wait(_GRACE_S)
        self._process.kill()

    def _talk(self, task: bytes) -> None:
        with contextlib.suppress(OSError), self._process as process:
            assert process.stdin is not None
            assert process.stdout is not None
            try:
                process.stdin.write(task)
                process.stdin.flush()
            finally:
                self._task_sent.set()
            self._listen(process.stdout)
        if self.result is None and self.failure is None and not self.was_stopped:
            self.failure = "The work ended early; the machine may have run out of memory."

    def _listen(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while self.result is None and self.failure is None:
                kind, content = pickle.load(pipe)
                if kind == "progress":
                    self.news.append(content)
                elif kind == "result":
                    self.result = content
                else:
                    self.failure = content
