import shutil
import sys
from pathlib import Path

import pytest

from bootstrap import environment
from bootstrap.errors import InstallError
from bootstrap.interpreter import current
from bootstrap.pins import Target
from tests.support.wheels import make_project, make_wheel, run_py

pytestmark = pytest.mark.without_search

HERE = str(Target(current().system, current().version))


@pytest.mark.slow
def test_wheels_from_one_machine_install_and_upgrade_another_that_has_no_index(tmp_path):
    index = tmp_path / "index"
    for name in ("solver", "cluster", "tester", "geonamescache"):
        make_wheel(index, name)
    maker = make_project(tmp_path / "online", base="solver==1\ngeonamescache==1")
    made = run_py(maker, "wheels", "stick", PIP_FIND_LINKS=index.as_uri())
    assert "3 wheels" in made.stderr
    assert not (maker / ".venv").exists()
    shutil.rmtree(index)

    # The folder's name is not ASCII, and its .venv is half made.
    project = make_project(tmp_path / "Şube İşleri", base="solver==1\ngeonamescache==1")
    venv = project / ".venv"
    for leftover in ("lib/broken", "osrm/kept"):
        (venv / leftover).mkdir(parents=True)
    installed = run_py(project, "install", "--from", "stick")
    assert installed.returncode == 0, installed.stderr
    assert (venv / "osrm/kept").exists()
    assert not (venv / "lib/broken").exists()
    (packages,) = (path.parent for path in venv.glob("[Ll]ib/**/site-packages/solver"))
    assert not (packages / "cluster").exists()
    assert not (packages / "tester").exists()

    # Python 3.11 reads a .pth file in the locale's encoding, which here is ASCII.
    ran = run_py(project, "solve", "a b", LC_ALL="C", PYTHONCOERCECLOCALE="0")
    assert (ran.stdout, ran.stderr, ran.returncode) == ("solver-1-py3-none-any solve a b\n", "", 3)

    # An earlier release's stamp, new pins, and a package at which pip was killed.
    (venv / "installed").write_text("0123456789abcdef" * 4)
    (project / "requirements.txt").write_text("solver==2")
    (packages / "cluster-1.dist-info").mkdir()
    (packages / "cluster-1.dist-info/METADATA").write_text("Name: cluster\nVersion: 1\n")
    (packages / "added_by_the_user.py").touch()
    (tmp_path / "stick").rename(project / "wheels")
    assert "lacks solver==2" in run_py(project).stderr
    make_wheel(project / "wheels" / HERE, "solver", "2")
    ran = run_py(project, "--scheduler=there")
    assert ran.stdout == "solver-2-py3-none-any --scheduler=there\n", ran.stderr
    assert (packages / "cluster/__init__.py").exists()
    assert (packages / "added_by_the_user.py").exists()
    assert not (packages / "geonamescache").exists()

    # A failure leaves what worked.
    (project / "wheels" / HERE).rename(project / "wheels/macos-3.99")
    failed = run_py(project, "test")
    assert failed.returncode == 1
    assert "tester==1" in failed.stderr
    assert f"has wheels for macos-3.99, and .venv needs those for {HERE}" in failed.stderr
    assert run_py(project, CASHROUTE_SCHEDULER="there").stderr == ""


def test_a_second_installation_does_not_disturb_the_first(tmp_path, monkeypatch):
    project = make_project(tmp_path / "project")
    monkeypatch.setattr(environment, "ENVIRONMENT", project / ".venv")
    with environment._one_at_a_time():
        second = run_py(project)
    assert second.stderr.startswith("Another run.py is installing")
    assert [path.name for path in (project / ".venv").iterdir()] == ["install.lock"]


def test_a_venv_that_cannot_be_written_is_named(tmp_path):
    project = make_project(tmp_path / "project")
    (project / ".venv").touch()
    failed = run_py(project)
    assert failed.stderr.startswith("A file could not be used")
    assert ".venv" in failed.stderr


def test_on_windows_a_running_cashroute_is_not_updated(monkeypatch, tmp_path):
    class RunningProgram(type(Path())):
        def open(self, mode):
            raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(environment, "IS_WINDOWS", True)
    monkeypatch.setattr(environment, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(environment, "PYTHON", RunningProgram(sys.executable))
    monkeypatch.setattr(environment.wheels, "DEFAULT_FOLDER", tmp_path / "wheels")
    monkeypatch.setattr(environment, "_pip", lambda *_: pytest.fail("pip ran"))
    with pytest.raises(InstallError, match="Stop Cashroute"):
        environment._install(["base"], current(), None)
