import re

from tests.support.outside import ROOT

PAGES = [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]


def test_the_python_example_runs():
    (example,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S
    )
    names = {}
    exec(example, names)
    assert len(names["result"].journeys) == 2


def test_every_link_leads_to_a_file():
    links = [(p, to) for p in PAGES for to in re.findall(r"\]\(([^)#]+)", p.read_text("utf-8"))]
    assert links
    assert [to for page, to in links if not (page.parent / to).exists()] == []


def test_every_source_file_that_is_named_exists():
    folders = ("bootstrap", "engine", "pages", "tests", "benchmarks", "sample_data")
    sources = [*ROOT.glob("*.py"), *(p for name in folders for p in (ROOT / name).rglob("*.py"))]
    named = {name for p in PAGES for name in re.findall(r"`([\w/]+\.py)`", p.read_text("utf-8"))}
    assert named
    assert [n for n in named if not any(p.as_posix().endswith(f"/{n}") for p in sources)] == []
