import pytest

from engine.roads import leg_cache


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    """Only the roads' part of the cache, so that the search stays compiled."""
    monkeypatch.setattr(leg_cache, "cache_folder", lambda: tmp_path / "cache")
