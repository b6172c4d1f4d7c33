import pytest

from bootstrap.interpreter import current
from tests.support.wheels import make_project, make_wheel, run_py

pytestmark = pytest.mark.without_search

PINS = """
solver==1 ; python_full_version < '3.12'
solver==2 ; python_full_version >= '3.12'
colours==1 ; sys_platform == 'win32'
"""
TAGS = ["win_amd64", "macosx_11_0_arm64", "manylinux_2_24_aarch64", "manylinux_2_39_aarch64"]


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        ("windows", ["colours-1-py3-none-any", "solver-2-cp313-cp313-win_amd64"]),
        ("linux-arm", ["solver-2-cp313-cp313-manylinux_2_24_aarch64"]),
    ],
)
def test_the_wheels_are_those_of_the_other_system_and_python(tmp_path, system, expected):
    index, project = tmp_path / "index", make_project(tmp_path / "project", PINS, dask="")
    make_wheel(index, "colours")
    make_wheel(index, "solver")
    for tag in TAGS:
        make_wheel(index, "solver", "2", f"cp313-cp313-{tag}")
    arguments = "wheels", "--system", system, "--python", "3.13"
    assert run_py(project, *arguments, PIP_FIND_LINKS=index.as_uri()).returncode == 0
    assert sorted(path.stem for path in project.glob(f"wheels/{system}-3.13/*")) == expected


def test_a_wrong_folder_is_refused_before_anything_is_made(tmp_path):
    project = make_project(tmp_path / "project")
    assert "There is no folder stick" in run_py(project, "install", "--from", "stick").stderr
    make_wheel(tmp_path / "stick/windows-3.99", "solver")
    refusal = run_py(project, "install", "--from", "stick").stderr
    assert "stick has wheels for windows-3.99" in refusal
    assert f"wheels --system {current().system} --python {current().version}`" in refusal
    assert not (project / ".venv/pyvenv.cfg").exists()
