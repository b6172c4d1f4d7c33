"""Judges a Python, and finds a suitable one. It keeps to the syntax and library of Python 3.6."""

import json
import os
import platform
import shutil
import signal
import subprocess
import sys
import sysconfig
from typing import NamedTuple

from bootstrap.paths import IS_WINDOWS, PYTHON, ROOT
from bootstrap.supported import ADVICE, OLDEST_GLIBC, OLDEST_MACOS, VERSIONS

_SYSTEMS = {
    ("win32", "amd64"): "windows",
    ("darwin", "arm64"): "macos",
    ("linux", "x86_64"): "linux",
    ("linux", "aarch64"): "linux-arm",
}
_DESCRIBE = (
    "import json, sys; sys.path.insert(0, sys.argv[1]); "
    "from bootstrap.interpreter import current; print(json.dumps(current()))"
)


class Interpreter(NamedTuple):
    """What decides which wheels a Python can load."""

    executable: str
    version: str  # such as 3.12
    build: str  # CPython, PyPy, free-threaded or 32-bit
    platform: str  # as in sys.platform
    machine: str
    release: str  # of macOS or glibc; otherwise empty

    @property
    def system(self) -> str:
        """One of `SYSTEMS`, or empty."""
        return _SYSTEMS.get((self.platform, self.machine), "")


def current() -> Interpreter:
    """The Python that is running."""
    build, machine, release = platform.python_implementation(), platform.machine(), ""
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        build = "free-threaded"
    if sys.maxsize < 2**32:
        build = "32-bit"
    if sys.platform == "win32":
        # Python's own, since one for x64 also runs on an Arm processor.
        machine = sysconfig.get_platform().replace("win-", "")
    elif sys.platform == "darwin":
        release = platform.mac_ver()[0]
    else:
        release = _glibc_release()
    version = f"{sys.version_info[0]}.{sys.version_info[1]}"
    return Interpreter(sys.executable, version, build, sys.platform, machine, release)


def describe(command: "list[str]") -> "Interpreter | None":
    """The Python that the command starts, or None if it does not start."""
    try:
        answer = subprocess.check_output(
            [*command, "-I", "-c", _DESCRIBE, str(ROOT)],
            stdin=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=120,
        )
        return Interpreter(*json.loads(answer.splitlines()[-1]))
    except (OSError, subprocess.SubprocessError, ValueError, IndexError):
        return None


def objection(python: Interpreter) -> str:
    """Why the pinned wheels do not fit this Python, or nothing if they do."""
    if _objection_to_system(python):
        return _objection_to_system(python)
    if python.build != "CPython":
        return f"This is a {python.build} Python, for which some pinned packages have no wheels."
    if _is_too_old(python):
        return f"Python {python.version} is too old."
    if python.version not in VERSIONS:
        return f"Python {python.version} is too new: some pinned packages have no wheels for it."
    return ""


def find_suitable() -> "Interpreter | None":
    """The newest suitable Python that Windows' `py` launcher or the PATH has, or else `.venv`'s."""
    commands = []
    for version in reversed(VERSIONS):
        commands += [["py", f"-{version}"], [f"python{version}"]]
    for name, *options in [*commands, ["python3"], ["python"], [str(PYTHON)]]:
        program = shutil.which(name)
        python = describe([program, *options]) if program else None
        if python and not objection(python):
            return python
    return None


def switch_if_unsuitable(argv: "list[str]") -> None:
    """Returns if this Python will do. Otherwise runs `argv` with one that does, or says why not."""
    this = current()
    cause = objection(this)
    only_downloads = argv[1:2] == ["wheels"] and not _is_too_old(this)
    if not cause or only_downloads:
        return
    other = find_suitable()
    if other is None:
        sys.exit(f"{cause}\n{ADVICE}\nNo such Python was found on this machine.")
    print(f"{cause} Using Python {other.version}: {other.executable}", file=sys.stderr, flush=True)
    sys.exit(hand_over([other.executable, *argv]))


def hand_over(command: "list[str]") -> int:
    """Runs the command in place of this process, so that Ctrl-C and signals are its to handle."""
    if not IS_WINDOWS:
        os.execv(command[0], command)
    # Windows has no exec. Its Ctrl-C reaches both processes, and this one waits for the other.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def _objection_to_system(python: Interpreter) -> str:
    if (python.platform, python.machine) == ("darwin", "x86_64"):
        return (
            "This Python is for an Intel Mac, for which some pinned packages have no wheels. "
            "On Apple silicon, use a Python and a terminal that do not run under Rosetta."
        )
    if (python.platform, python.machine) == ("win32", "arm64"):
        return "Some pinned packages have no wheels for Windows on Arm. Use Python for x64."
    if not python.system and python.build != "32-bit":
        return f"Some pinned packages have no wheels for {python.platform} on {python.machine}."
    if python.system == "macos" and _numbers(python.release) < (OLDEST_MACOS,):
        return f"The pinned wheels need macOS {OLDEST_MACOS} or later, not {python.release}."
    if python.platform == "linux" and _numbers(python.release) < OLDEST_GLIBC:
        needed, found = ".".join(map(str, OLDEST_GLIBC)), python.release or "none"
        return f"The pinned wheels need glibc {needed} or later, and this Linux has {found}."
    return ""


def _is_too_old(python: Interpreter) -> bool:
    return _numbers(python.version) < _numbers(VERSIONS[0])


def _glibc_release() -> str:
    try:
        return (os.confstr("CS_GNU_LIBC_VERSION") or "").replace("glibc ", "")
    except (OSError, ValueError):
        return ""


def _numbers(version: str) -> "tuple[int, ...]":
    return tuple(int(part) for part in version.split(".") if part.isdigit())
