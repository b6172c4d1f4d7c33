import os

import pytest
from hypothesis import HealthCheck, settings

from engine.solvers.search.chain import load_kernel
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
    shared = "SIGN_IN", "NO_SIGN_IN", "CORES", "SCHEDULER", "ABANDONED_AFTER"
    for variable in ("OFFLINE", "TILES", "GEOCODER", "GEOCODER_DELAY", "ROADS", *shared):
        monkeypatch.setenv(f"CASHROUTE_{variable}", "")
    monkeypatch.setenv("CASHROUTE_DATA_DIR", os.fspath(tmp_path / "data"))


@pytest.fixture(scope="session", autouse=True)
def _compiled_kernel():
    """Compiled once, before any test, so that none is answered by the stand-in."""
    load_kernel()
