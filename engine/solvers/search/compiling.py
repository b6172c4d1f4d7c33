"""Where the compiled kernel is kept, and compiling it in the background. Imports no Numba."""

import contextlib
import hashlib
import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path

from engine.folders import cache_folder
from engine.jobs.process import python_command

_KERNEL = Path(__file__).with_name("kernel")
_HEARTBEAT_S = 1.0
_PRESUMED_DEAD_S = 20.0


@cache
def kernel_folder() -> Path | None:
    """Never inside the install, which may be read-only. None if nowhere can be written.

    Numba watches only the file of the function that it caches, so the name covers all the others.
    """
    sources = [(path, path.stat()) for path in sorted(_KERNEL.glob("*.py"))]
    stamps = [(str(path), status.st_mtime_ns, status.st_size) for path, status in sources]
    identity = repr([stamps, version("numba"), sys.version, platform.node()])
    folder = cache_folder() / "kernel" / hashlib.sha256(identity.encode()).hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def is_compiled() -> bool:
    folder = kernel_folder()
    return folder is not None and any(folder.glob("*/*.nbc"))


def is_compiling() -> bool:
    folder = kernel_folder()
    with contextlib.suppress(OSError):
        return (
            folder is not None
            and time.time() - _heartbeat(folder).stat().st_mtime < _PRESUMED_DEAD_S
        )
    return False


def compile_in_background() -> None:
    """In a process that outlives this one, so that a short command does not lose the work."""
    folder = kernel_folder()
    if folder is None or is_compiled() or is_compiling():
        return
    _heartbeat(folder).touch()
    command, environment = python_command(__name__)
    process = subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    threading.Thread(target=process.wait, daemon=True).start()


def _heartbeat(folder: Path) -> Path:
    return folder / "compiling"


def _compile_with_heartbeat(folder: Path) -> None:
    done = threading.Event()

    def beat() -> None:
        while not done.wait(_HEARTBEAT_S):
            _heartbeat(folder).touch()

    if hasattr(os, "nice"):
        os.nice(10)  # the page that is being drawn meanwhile comes first
    heart = threading.Thread(target=beat)
    heart.start()
    try:
        from engine.solvers.search.chain import load_kernel

        load_kernel()
    finally:
        done.set()
        heart.join()
        _heartbeat(folder).unlink(missing_ok=True)


if __name__ == "__main__" and (_folder := kernel_folder()):
    _compile_with_heartbeat(_folder)
