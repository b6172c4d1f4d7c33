"""Starts Cashroute on a machine that has only Python.

python run.py            opens the dashboard
python run.py test       runs the tests: with --quick, for about a minute; the rest goes to pytest
python run.py solve ...  runs any other `cashroute` command
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def prepare_environment() -> None:
    """Installs the pinned packages, unless the environment already has these very pins."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    fingerprint = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint:
        return
    print("Installing Cashroute into .venv. This takes a few minutes, once.", file=sys.stderr)
    if not stamp.exists() or not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    install = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--no-compile"]
    for what in (["-r", "requirements.txt"], ["--no-deps", "--no-build-isolation", "-e", "."]):
        subprocess.run([*install, *what], cwd=ROOT, stdout=sys.stderr, check=True)
    # Pip would use one core, and compile the packages' own tests too.
    options = ["-qq", "-j0", "-x", r"site-packages.*\Wtests\W"]
    subprocess.call([str(PYTHON), "-W", "ignore", "-m", "compileall", *options, ENVIRONMENT])
    stamp.write_text(fingerprint)


def hand_over(arguments: list[str]) -> int:
    command = [str(PYTHON), "-P", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that Ctrl-C and signals reach the program itself
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


def run_tests(arguments: list[str]) -> int:
    """A browser test keeps two cores busy by itself, so only the others run side by side."""
    is_quick = "--quick" in arguments
    if is_quick:
        arguments = [word for word in arguments if word != "--quick"] + ["-mnot slow"]
    if not all(argument.startswith("-") for argument in arguments):
        return hand_over(["-m", "pytest", *arguments])
    others = ["--ignore=tests/browser", "--numprocesses=2", "--dist=worksteal"]
    parts = [others] if is_quick else [["tests/browser"], others]
    pytest = [str(PYTHON), "-P", "-m", "pytest", *arguments]
    return max(abs(subprocess.call([*pytest, *part])) for part in parts)


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit("Cashroute needs Python 3.11 or later.")
    try:
        prepare_environment()
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"The installation failed: {error}\nIt needs Python's venv and a package index.")
    if arguments[:1] == ["test"]:
        os.chdir(ROOT)
        return run_tests(arguments[1:])
    return hand_over(["-m", "engine", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
