"""What some tests need from outside the repository."""

import os
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared" / "data"


def missing(what):
    """Skips on a user's machine, and fails in CI."""
    if os.environ.get("CI"):
        pytest.fail(f"CI must have {what}")
    pytest.skip(f"needs {what}")


def shared(name):
    if not SHARED.is_dir():
        missing("the data folder ../shared, which is not part of the repository")
    return SHARED / name


def location_file(name):
    (path,) = shared("public/atm/locations").glob(f"{name}*")
    return path


def axe_core():
    """The script of the accessibility checker, which `.ci/run` installs."""
    path = Path(sys.prefix) / "axe" / "node_modules" / "axe-core" / "axe.min.js"
    return path if path.exists() else missing("axe-core; see CONTRIBUTING.md")


def chromium():
    """The headless shell comes first, since it has no windows and toolbars to draw."""
    shells = "chromium-headless-shell", "chrome-headless-shell"
    for name in (*shells, "chromium", "chromium-browser", "google-chrome", "chrome"):
        if path := shutil.which(name):
            return path
    return missing("Chromium or Chrome on PATH")
