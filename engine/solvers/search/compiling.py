"""Where the compiled kernel is kept, and compiling it in the background. Imports no Numba."""

import contextlib
import hashlib
import platform
import subprocess
import sys
import tempfile
import threading
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path

from engine.base.folders import cache_folder
from engine.base.processes import DETACHED, python_command

_KERNEL = Path(__file__).with_name("kernel")
_PRESUMED_DEAD_S = 20.0


@cache
def kernel_folder() -> Path | None:
    """The cache folder of the compiled kernel, or None if it cannot be written.

    It is never inside the install, which may be read-only. Numba watches only the file of the
    function that it caches, so the folder's name is a hash that covers all the others.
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
    """Whether a compiler process has touched its heartbeat file lately."""
    folder = kernel_folder()
    with contextlib.suppress(OSError):
        return (
            folder is not None
            and time.time() - heartbeat_file(folder).stat().st_mtime < _PRESUMED_DEAD_S
        )
    return False


def compile_in_background() -> None:
    """Starts compiling the kernel, unless that is done or under way.

    The process outlives this one, so that a short command does not lose the work.
    """
    folder = kernel_folder()
    if folder is None or is_compiled() or is_compiling():
        return
    heartbeat_file(folder).touch()
    command, environment = python_command("engine.solvers.search.compiler_process")
    process = subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **DETACHED,
    )
    threading.Thread(target=process.wait, daemon=True).start()


def heartbeat_file(folder: Path) -> Path:
    """The file that the compiler process touches while it is alive."""
    return folder / "compiling"
