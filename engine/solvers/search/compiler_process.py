"""The process that compiles the kernel. It touches a file meanwhile, to show that it is alive."""

import os
import threading
from pathlib import Path

from engine.solvers.search.compiling import heartbeat_file, kernel_folder

_HEARTBEAT_S = 1.0


def _compile_with_heartbeat(folder: Path) -> None:
    done = threading.Event()

    def beat() -> None:
        while not done.wait(_HEARTBEAT_S):
            heartbeat_file(folder).touch()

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
        heartbeat_file(folder).unlink(missing_ok=True)


if __name__ == "__main__" and (_folder := kernel_folder()):
    _compile_with_heartbeat(_folder)
