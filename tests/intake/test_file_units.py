import io

import openpyxl
import pytest

from engine import InputError, read_problem
from engine.base.folders import SAMPLES
from engine.intake.samples import samples
from tests.support.reading import draft_of


def table(header, first, second):
    return f"id;kind;x;y;{header}\nD;depot;0;0\nA;;3;4;{first}\nB;;6;8;{second}"


@pytest.mark.parametrize(
    ("header", "first", "second", "currency", "load_unit"),
    [
        ("demand", "5", "7", "", ""),
        ("Tutar (bin TL)", "5", "7", "TRY", ""),
        ("Amount kEUR", "5", "7", "EUR", ""),
        ("Demand entry", "5", "7", "", ""),
        ("demand", "₺500", "700 TL", "TRY", ""),
        ("demand", "₺500", "$700", "", ""),
        ("demand;currency", "5;eur", "7;€", "EUR", ""),
        ("demand;currency", "5;EUR", "7;USD", "", ""),
        ("Demand (kg)", "5", "7", "", "kg"),
        ("demand_trays", "5", "7", "", "trays"),
        ("demand;demand_kg", "5;1", "7;1", "", ""),
        ("beds", "50", "70", "", "kg"),
        ("name", "North", "South", "", "units"),
        ("stock", "5", "7", "", ""),
    ],
)
def test_a_file_names_its_units_or_has_none(header, first, second, currency, load_unit):
    problem = draft_of(table(header, first, second)).problem
    assert (problem.currency, problem.load_unit) == (currency, load_unit)


@pytest.mark.parametrize(("column", "currency"), [("E", "TRY"), ("F", "")])
def test_a_workbooks_format_counts_on_the_amounts_alone(column, currency):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["id", "kind", "x", "y", "demand", "rent"], ["A", "atm", 3, 4, 500, 90]):
        book.active.append(row)
    book.active[f"{column}2"].number_format = '#,##0 "₺"'
    book.save(content)
    assert draft_of(content.getvalue(), "sites.xlsx").units.currency == currency


def test_each_sample_has_only_the_units_that_its_source_gives():
    units = [sample.open().units for sample in samples()[:5]]
    assert units == [
        ("TRY", "", True),
        ("", "", False),
        ("", "units", False),
        ("", "kg", False),
        ("", "trays", False),
    ]


def test_a_program_gives_the_currency():
    assert read_problem(SAMPLES / "akyuz_50.csv", currency="€").currency == "EUR"
    with pytest.raises(InputError, match='"gold" is not a currency'):
        read_problem(SAMPLES / "akyuz_50.csv", currency="gold")
