"""How to run one of the engine's modules in a Python process of its own."""

import os
import subprocess
import sys
from typing import Any

from engine.base.folders import PACKAGE

# Options for `Popen`. Ctrl-C reaches neither kind of process, and a detached one also outlives
# the terminal. Outside Windows a process in the terminal's group ignores the signal by itself.
OWN_PROCESS_GROUP: dict[str, Any]
DETACHED: dict[str, Any]
if sys.platform == "win32":
    OWN_PROCESS_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    DETACHED = {
        "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP
        | subprocess.CREATE_NO_WINDOW
        | subprocess.BELOW_NORMAL_PRIORITY_CLASS  # in place of `os.nice`
    }
else:
    OWN_PROCESS_GROUP = {}
    DETACHED = {"start_new_session": True}


def python_command(module: str) -> tuple[list[str], dict[str, str]]:
    """The command and environment that run one of the engine's modules, from any folder.

    `multiprocessing` will not do: under Streamlit its children run the app script again.
    """
    environment = dict(os.environ)
    if str(PACKAGE.parent) not in environment.get("PYTHONPATH", "").split(os.pathsep):
        paths = [environment.get("PYTHONPATH"), str(PACKAGE.parent)]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return [sys.executable, "-P", "-m", module], environment
