import runpy
from enum import Enum

from engine.solvers import features, supported_features
from engine.solvers.features import Feature
from engine.solvers.registry import IMPROVERS, METHODS


def test_the_search_supports_every_feature():
    assert METHODS["best"].supports == set(Feature)


def test_no_method_supports_a_new_feature_until_it_says_so(monkeypatch):
    grown = Enum("Feature", {**{each.name: each.value for each in Feature}, "DOCKS": "docks"})
    monkeypatch.setattr(features, "Feature", grown)
    lists = runpy.run_path(supported_features.__file__)
    supported = [{each.name for each in v} for v in lists.values() if isinstance(v, frozenset)]
    for method in (METHODS | IMPROVERS).values():
        assert {each.name for each in method.supports} in supported
    assert not any("DOCKS" in names for names in supported)
