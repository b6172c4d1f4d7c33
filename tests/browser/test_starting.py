"""The ways of starting the dashboard, each on a fresh server."""

import json
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from tests.support import pdf
from tests.support.dashboard import CASHROUTE, STREAMLIT, server
from tests.support.outside import ROOT

LANDMARKS = {
    "data": "Paste rows",
    "routes": "Stops served",
    "week": "Plan the week",
    "scenarios": "Solve them",
    "carrier": "truckloads are ordered",
    "methods": "Press Run",
    "saved": "Nothing is saved yet",
}


@pytest.mark.parametrize("path", LANDMARKS)
def test_a_cold_deep_link_opens_its_page_with_the_navigation(visit, path):
    command = CASHROUTE if path == "data" else STREAMLIT  # both end in `streamlit run`
    with server(command, ROOT, CASHROUTE_OFFLINE="1") as address:
        planner = visit(f"{address}/{path}")
        planner.sees(LANDMARKS[path])
        assert path not in ("data", "routes") or len(planner.markers()) == 121
        pages = ["Routes", "Data", "Week", "Scenarios", "Carrier loads", "Methods", "Saved plans"]
        expect(planner.page.get_by_test_id("stTopNavLink")).to_contain_text(pages)
        expect(planner.page.get_by_text("Page not found")).to_have_count(0)


@pytest.fixture
def _no_compiling_left(tmp_path):
    """A new installation compiles its search in a process that outlives the command."""
    yield
    for process in psutil.process_iter(["cmdline"]):
        if (words := process.info["cmdline"]) and Path(words[0]).is_relative_to(tmp_path):
            with suppress(psutil.NoSuchProcess):
                process.kill()


@pytest.mark.usefixtures("_no_compiling_left")
def test_a_wheel_runs_outside_the_checkout(visit, tmp_path):
    def run(*command, folder=tmp_path):
        return subprocess.run(
            command, cwd=folder, check=True, capture_output=True, text=True
        ).stdout

    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, folder=ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    top_level = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert {name for name in top_level if not name.endswith(".dist-info")} == {"engine"}

    # The new environment borrows the dependencies, but not the link to the checkout.
    venv.create(tmp_path / "env")
    paths = sysconfig.get_paths("venv", {"base": tmp_path / "env", "platbase": tmp_path / "env"})
    scripts, packages = Path(paths["scripts"]), Path(paths["purelib"])
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        tmp_path / "env",
        "install",
        "--no-deps",
        "--no-index",
        wheel,
    )
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    assert run(scripts / "python", "-c", "import engine; print(engine.__file__)").startswith(
        str(packages)
    )

    sample = packages / "engine" / "_bundle" / "sample_data" / "akyuz_50.csv"
    solved = run(
        scripts / "cashroute", "solve", sample, "--capacity", "80", "--seconds", "1", "--json"
    )
    assert json.loads(solved)["feasible"]
    in_turkish = "--method", "savings", "--language", "tr", "--out", "sheets.pdf"
    run(scripts / "cashroute", "solve", sample, "--capacity", "80", *in_turkish)
    assert "Ekip föyü" in pdf.text_of((tmp_path / "sheets.pdf").read_bytes())
    with server(
        (scripts / "cashroute", "--offline", "--no-browser", "--port"), tmp_path
    ) as address:
        planner = visit(address)
        expect(planner.figure("Stops served")).to_have_text("120 of 120")
        assert len(planner.markers()) == 121
        # Only the bundled settings hide this button.
        expect(planner.page.get_by_role("button", name="Deploy")).to_have_count(0)
