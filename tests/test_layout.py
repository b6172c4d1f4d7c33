"""What `lint-imports` does not check about the source."""

import ast
from collections import defaultdict

from tests.support.outside import ROOT


def type_names(path):
    """Its classes, and the aliases and type variables that are written like one."""
    tree = ast.parse(path.read_text("utf-8"))
    classes = (node.name for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    targets = (t for node in tree.body if isinstance(node, ast.Assign) for t in node.targets)
    names = (name.lstrip("_") for name in (*classes, *(getattr(t, "id", "_") for t in targets)))
    return {name for name in names if name[:1].isupper() and not name.isupper()}


def test_a_class_name_means_one_thing():
    homes = defaultdict(list)
    for path in (*ROOT.glob("engine/**/*.py"), *ROOT.glob("pages/**/*.py")):
        for name in type_names(path):
            homes[name].append(path.relative_to(ROOT).as_posix())
    assert homes["Problem"] == ["engine/model/problem.py"]
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_each_folder_of_tests_mirrors_a_package():
    own = {"browser", "fuzz", "integration", "releases", "support"}
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/*/**/*.py")}
    strays = (f for f in folders if not ((ROOT / "engine" / f).is_dir() or (ROOT / f).is_dir()))
    assert {folder.parts[0] for folder in strays} == own


def test_every_download_goes_through_the_one_button():
    pages = (p for p in ROOT.glob("pages/**/*.py") if "st.download_button" in p.read_text("utf-8"))
    assert list(pages) == [ROOT / "pages/widgets/download.py"]
