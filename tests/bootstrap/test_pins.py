import tomllib
from itertools import product

import pytest
from packaging.markers import Marker
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from bootstrap.errors import InstallError
from bootstrap.paths import ROOT
from bootstrap.pins import PARTS, Target, marker_holds, pins_for
from bootstrap.supported import SYSTEMS, VERSIONS

pytestmark = pytest.mark.without_search

TARGETS = [Target(*pair) for pair in product(SYSTEMS, VERSIONS)]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))


def facts(target):
    platform = {"windows": "win32", "macos": "darwin"}.get(target.system, "linux")
    return {"sys_platform": platform, "python_full_version": f"{target.version}.4"}


def test_markers_are_evaluated_as_packaging_does():
    lines = [line for name in PARTS.values() for line in (ROOT / name).read_text().splitlines()]
    markers = {line.partition(";")[2] for line in lines if ";" in line}
    markers.add(
        "(python_full_version == '3.12.*' and sys_platform == 'win32') or sys_platform == 'darwin'"
    )
    for marker, target in product(markers, TARGETS):
        assert marker_holds(marker, target) == Marker(marker).evaluate(facts(target)), marker


def test_an_unknown_marker_is_not_guessed():
    with pytest.raises(InstallError, match="platform_release"):
        marker_holds("platform_release >= '20'", TARGETS[0])


def test_each_part_pins_what_the_project_declares():
    """Pip is told to install no dependencies, so it would not notice."""
    groups = PROJECT["dependency-groups"]
    declared = {
        "base": PROJECT["project"]["dependencies"] + groups["build"],
        "dask": PROJECT["project"]["optional-dependencies"]["dask"],
        "test": groups["test"],
    }
    for (part, wanted), target in product(declared.items(), TARGETS):
        pinned = dict(pins_for(target, [part]))
        for each in map(Requirement, wanted):
            if not each.marker or each.marker.evaluate(facts(target)):
                assert pinned[canonicalize_name(each.name)] in each.specifier


def test_the_parts_agree_on_every_version():
    for target in TARGETS:
        pins = pins_for(target, PARTS)
        assert len(pins) == len(dict(pins))


def test_a_planner_gets_no_test_tools_and_no_dask():
    assert not {"pytest", "playwright", "dask"} & dict(pins_for(TARGETS[0], ["base"])).keys()
