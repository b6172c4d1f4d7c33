"""Figures for readers go through `wording`, so that they follow the locale."""

import ast
import re
from string import Formatter

import pytest

from tests.support.outside import ROOT

FOR_PROGRAMS = {
    "engine/base/locales.py",
    "engine/base/log.py",
    "engine/base/wording.py",
    "engine/outputs/sheets/day_lines.py",  # a position, to type into a satnav
    "engine/outputs/spreadsheet.py",  # Excel applies the reader's locale itself
    "engine/roads/osrm_router.py",
    "engine/store/backup_format.py",  # the time in a file's name
    "engine/store/plan_list.py",  # the forms of a date that a search may be for
    "engine/tables/formats/shapefiles.py",
}
_BY_HAND = re.compile(r"[,%]|\.(\d*[1-9]|\{.*\})f$")


def formats_by_hand(source):
    """The lines with separators, fixed decimals, percentages or dates of their own."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.FormattedValue(format_spec=ast.JoinedStr() as spec):
                specs = [ast.unparse(spec)[2:-1]]
            case ast.Attribute(value=ast.Constant(value=str(template)), attr="format"):
                specs = [spec or "" for _, _, spec, _ in Formatter().parse(template)]
            case ast.Call(func=ast.Name(id="format"), args=[_, ast.Constant(value=str(spec))]):
                specs = [spec]
            case ast.Attribute(attr="strftime"):
                specs = ["%"]
            case _:
                continue
        if any(map(_BY_HAND.search, specs)):
            yield node.lineno


@pytest.mark.parametrize(
    "source",
    [
        'f"{n:,}"',
        'f"{km:.1f} km"',
        'f"{x:.{n}f}"',
        'f"{share:.0%}"',
        'f"{day:%d %B}"',
        '"{:,.1f} km".format',
        'format(n, ",")',
        'day.strftime("%A")',
    ],
)
def test_a_format_by_hand_is_found(source):
    assert list(formats_by_hand(source)) == [1]


def test_no_figure_for_a_reader_is_formatted_by_hand():
    paths = (*ROOT.glob("engine/**/*.py"), *ROOT.glob("pages/**/*.py"))
    found = [
        f"{name}:{line}"
        for path in paths
        if (name := path.relative_to(ROOT).as_posix()) not in FOR_PROGRAMS
        for line in formats_by_hand(path.read_text("utf-8"))
    ]
    assert found == []
