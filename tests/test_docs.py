import re

from tests.support.outside import ROOT

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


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
