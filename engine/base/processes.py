"""The command that runs one of the engine's modules in a Python process of its own."""

import os
import sys

from engine.base.folders import PACKAGE


def python_command(module: str) -> tuple[list[str], dict[str, str]]:
    """The command and environment that run one of the engine's modules, from any folder.

    `multiprocessing` will not do: under Streamlit its children run the app script again.
    """
    environment = dict(os.environ)
    if str(PACKAGE.parent) not in environment.get("PYTHONPATH", "").split(os.pathsep):
        paths = [environment.get("PYTHONPATH"), str(PACKAGE.parent)]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return [sys.executable, "-P", "-m", module], environment
