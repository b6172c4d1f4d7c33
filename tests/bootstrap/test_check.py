import os
from importlib.util import find_spec

import pytest

from bootstrap import check
from tests.support.outside import missing
from tests.support.wheels import make_project, make_wheel

pytestmark = pytest.mark.without_search


def test_the_check_names_the_targets_that_lack_a_wheel(tmp_path, monkeypatch, capsys):
    if not find_spec("uv"):
        missing("uv, from .ci/requirements.txt")
    for tag in ("win_amd64", "macosx_11_0_arm64", "manylinux_2_17_x86_64"):
        make_wheel(tmp_path / "index", "solver", tag=f"cp312-cp312-{tag}")
    make_wheel(tmp_path / "index", "solver", tag="cp312-cp312-manylinux_2_39_aarch64")
    project = make_project(tmp_path / "project", dask="", test="")
    (project / "uv.toml").write_text('no-index = true\nfind-links = ["../index"]\n')
    monkeypatch.setenv("UV_CACHE_DIR", os.fspath(tmp_path / "cache"))
    monkeypatch.setattr(check, "ROOT", project)
    monkeypatch.setattr(check, "VERSIONS", ["3.12", "3.13"])
    assert check.main() == 1
    said = capsys.readouterr().out
    assert "3 of 8 targets" in said
    assert "linux-arm-3.12:" in said
    assert "windows-3.13:" in said
    assert "windows-3.12:" not in said
