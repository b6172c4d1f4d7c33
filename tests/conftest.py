import os
import time

import pytest
from hypothesis import HealthCheck, settings

from engine.base import visitor
from engine.solvers.search.chain import load_kernel
from engine.solvers.search.compiling import is_compiling
from engine.workspace import item_jobs
from tests.support.command_line import cashroute  # noqa: F401

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_settings(tmp_path, monkeypatch):
    """No test sees the user's data or settings, or leaves its own behind."""
    shared = "SIGN_IN", "NO_SIGN_IN", "CORES", "SCHEDULER", "CA_FILE", "ABANDONED_AFTER"
    for variable in ("OFFLINE", "TILES", "GEOCODER", "GEOCODER_DELAY", "ROADS", *shared):
        monkeypatch.setenv(f"CASHROUTE_{variable}", "")
    monkeypatch.setenv("CASHROUTE_DATA_DIR", os.fspath(tmp_path / "data"))


@pytest.fixture(autouse=True)
def _as_the_owner(monkeypatch):
    """A test that names no visitor may use all of its own data folder."""
    monkeypatch.setattr(visitor, "_finders", [lambda: visitor.OWNER])


@pytest.fixture(autouse=True)
def _own_jobs(monkeypatch):
    """No test finds the jobs of another's plans."""
    monkeypatch.setattr(item_jobs, "_shared", {})
    monkeypatch.setattr(item_jobs, "_unsaved", set())


@pytest.fixture(scope="session")
def _compiled_kernel():
    while is_compiling():
        time.sleep(0.2)
    load_kernel()


@pytest.fixture(autouse=True)
def _no_stand_in(request):
    """Until the search is compiled, another method answers for it."""
    if not request.node.get_closest_marker("without_search"):
        request.getfixturevalue("_compiled_kernel")
