import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from bootstrap import interpreter
from bootstrap.interpreter import Interpreter, objection, switch_if_unsuitable
from bootstrap.supported import ADVICE
from tests.support.outside import ROOT
from tests.support.wheels import make_project, run_py

pytestmark = pytest.mark.without_search
needs_sh = pytest.mark.skipif(os.name == "nt", reason="the launcher's stand-in is a shell script")

LINUX = Interpreter("python", "3.12", "CPython", "linux", "x86_64", "2.36")
MAC = LINUX._replace(platform="darwin", machine="arm64", release="15.1")
WINDOWS = LINUX._replace(platform="win32", machine="amd64", release="")
TOO_NEW = LINUX._replace(version="3.40")


@pytest.fixture(autouse=True)
def _no_other_python(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", os.fspath(tmp_path))
    monkeypatch.setattr(interpreter, "PYTHON", tmp_path / "python")


def launcher(folder):
    """Like Windows' `py`, with only the running version installed."""
    version = interpreter.current().version
    script = f'#!/bin/sh\n[ "$1" = -{version} ] || exit 103\nshift\nexec "{sys.executable}" "$@"\n'
    (folder / "py").write_text(script)
    (folder / "py").chmod(0o755)


def old_python(version):
    pyenv = Path.home().glob(f".pyenv/versions/{version}.*/bin/python")
    for path in filter(None, [*pyenv, shutil.which(f"python{version}", path=os.defpath)]):
        if subprocess.run([path, "-V"], capture_output=True).returncode == 0:
            return path
    return pytest.skip(f"needs Python {version}")


@pytest.mark.parametrize("python", [LINUX, MAC, WINDOWS, LINUX._replace(machine="aarch64")])
def test_a_supported_python_is_accepted(python):
    assert objection(python) == ""


@pytest.mark.parametrize(
    ("python", "cause"),
    [
        (TOO_NEW, "Python 3.40 is too new"),
        (LINUX._replace(version="3.9"), "Python 3.9 is too old"),
        (MAC._replace(machine="x86_64"), "Intel Mac"),
        (MAC._replace(release="12.7"), "or later, not 12.7"),
        (WINDOWS._replace(machine="arm64"), "Use Python for x64"),
        (WINDOWS._replace(machine="win32", build="32-bit"), "a 32-bit Python"),
        (WINDOWS._replace(build="free-threaded"), "a free-threaded Python"),
        (LINUX._replace(release="2.17"), "this Linux has 2.17"),
        (LINUX._replace(release=""), "this Linux has none"),
        (LINUX._replace(machine="s390x"), "linux on s390x"),
    ],
)
def test_the_real_cause_and_what_works_are_named(python, cause, monkeypatch):
    monkeypatch.setattr(interpreter, "current", lambda: python)
    with pytest.raises(SystemExit, match=cause) as refusal:
        switch_if_unsuitable(["run.py"])
    assert ADVICE in str(refusal.value)


@needs_sh
def test_a_too_new_python_hands_over_to_one_that_the_launcher_has(monkeypatch, tmp_path):
    launcher(tmp_path)
    monkeypatch.setattr(interpreter, "current", lambda: TOO_NEW)
    monkeypatch.setattr(interpreter, "hand_over", lambda command: command)
    with pytest.raises(SystemExit) as handed:
        switch_if_unsuitable(["run.py", "solve"])
    assert handed.value.code == [sys.executable, "run.py", "solve"]


def test_an_existing_venv_serves_when_no_other_python_does(monkeypatch):
    assert interpreter.find_suitable() is None
    monkeypatch.setattr(interpreter, "PYTHON", Path(sys.executable))
    assert interpreter.find_suitable() == interpreter.current()


def test_a_python_that_cannot_run_cashroute_may_still_download_its_wheels(monkeypatch):
    monkeypatch.setattr(interpreter, "current", lambda: MAC._replace(machine="x86_64"))
    assert switch_if_unsuitable(["run.py", "wheels"]) is None


@pytest.mark.parametrize(
    "name", ["run.py", *(f"bootstrap/{name}.py" for name in ("supported", "paths", "interpreter"))]
)
def test_what_an_old_python_reads_has_old_syntax(name):
    ast.parse((ROOT / name).read_text("ascii"), feature_version=(3, 6))


@pytest.mark.parametrize("version", ["2.7", "3.6", "3.10"])
def test_an_old_python_gives_its_message(version, tmp_path):
    said = run_py(make_project(tmp_path / "project"), python=old_python(version))
    assert said.returncode == 1
    assert "too old" in said.stderr
    assert ADVICE in said.stderr


@needs_sh
def test_an_old_python_hands_over(tmp_path):
    launcher(tmp_path)
    project = make_project(tmp_path / "project")
    said = run_py(project, "install", "-h", python=old_python("3.6"))
    assert "Python 3.6 is too old. Using Python" in said.stderr
    assert said.stdout.startswith("usage: run.py install")
