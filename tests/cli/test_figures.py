"""`--language` and `--currency`."""

from pathlib import Path

import pytest

from engine.cli import printing

SITES = "id,kind,x,y,demand\nD,depot,0,0,\nA,atm,30,0,250000.5\nB,atm,0,400,1500\nC,atm,1,1,\n"
FLEET = "name,count,capacity,cost_per_km,insured_limit\nVan,1,200000,15,2000\n"
SOLVE = ("solve", "day.csv", "--method", "savings")


def test_the_terminal_follows_the_language_and_the_currency(cashroute):
    flags = ("--fleet", "fleet.csv", "--language", "tr", "--currency", "₺")
    done = cashroute(*SOLVE, *flags, day_csv=SITES, fleet_csv="name,cost_per_km\nVan,15")
    assert "Cost: 12.473 TRY   Distance: 831,5 km   Cash delivered: 251.500,5 TRY" in done.out
    assert "Exposure is the cash on board times the km" in done.out
    assert "The demand is 251.500,5 TRY" in done.err


def test_with_no_rates_km_gets_no_currency(cashroute):
    out = cashroute(*SOLVE, "--currency", "TRY", "--bound", day_csv=SITES).out
    assert out.startswith("Distance: 831.5 km")
    assert "Cost" not in out
    assert "No rates are given" in out


@pytest.mark.parametrize("ending", ["json", "geojson", "cashroute"])
@pytest.mark.parametrize("printed", [(), ("--json",)])
def test_what_a_program_reads_is_the_same_in_every_language(cashroute, ending, printed):
    def outputs(language):
        flags = ("--fleet", "fleet.csv", "--language", language, "--pavement-limit", "1000")
        done = cashroute(
            *SOLVE, *flags, "--out", f"plan.{ending}", *printed, day_csv=SITES, fleet_csv=FLEET
        )
        assert done.status == 1  # so it has messages with figures
        return Path(f"plan.{ending}").read_bytes(), printed and done.json

    assert outputs("tr") == outputs("en")


def test_a_batchs_json_is_the_same_in_every_language_but_not_its_summary(cashroute):
    text = SITES.replace("demand", "demand (thousands)")  # for a notice with a figure
    for language in ("tr", "en"):
        flags = ("--method", "savings", "--language", language, "--out", language)
        cashroute("batch", "day.csv", *flags, day_csv=text)
    assert b"multiplied by 1,000" in Path("tr/day.json").read_bytes()
    assert Path("tr/day.json").read_bytes() == Path("en/day.json").read_bytes()
    assert b",831.5,1," in Path("en/summary.csv").read_bytes()
    assert b";831,5;1;" in Path("tr/summary.csv").read_bytes()


def test_a_batchs_csv_is_made_again_for_another_language(cashroute):
    words = ("batch", "day.csv", "--method", "savings", "--out", "out", "--format", "csv")
    cashroute(*words, day_csv=SITES)
    cashroute(*words, "--language", "de")
    assert b";250000,5;" in Path("out/day.csv").read_bytes()


@pytest.mark.parametrize(
    ("flags", "cells"),
    [
        ((), ",250000.5,"),
        (("--language", "tr"), ";250000,5;"),
        (("--language", "de"), ";250000,5;"),
        (("--language", "de-CH"), ";250000.5;"),
        (("--language", "en-US"), ",250000.5,"),
    ],
)
def test_a_csv_has_commas_and_points_unless_a_language_is_given(cashroute, flags, cells):
    cashroute(*SOLVE, "--out", "plan.csv", *flags, day_csv=SITES)
    assert cells in Path("plan.csv").read_text("utf-8-sig")


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--language", '"xx" is not the code of a language'),
        ("--currency", '"xx" is not a currency'),
    ],
)
def test_an_unknown_code_is_refused(cashroute, flag, cause):
    done = cashroute("solve", "sites.csv", flag, "xx")
    assert (done.status, cause in done.err) == (2, True)


@pytest.mark.parametrize(
    ("language", "is_told"), [("de", True), ("tr-CY", False), ("en_US", False)]
)
def test_a_language_with_no_translation_is_remarked_on(cashroute, language, is_told):
    done = cashroute(*SOLVE, "--out", "report.html", "--language", language, day_csv=SITES)
    assert (done.status, "The words will be English" in done.err) == (0, is_told)


def test_a_column_has_one_number_of_decimals(capsys):
    rows = [{"Van": "A", "Cost": 33223.1, "Stops": 4}, {"Van": "B", "Cost": 9549.47, "Stops": None}]
    printing.print_table("Routes", rows)
    assert capsys.readouterr().out.split()[4:] == ["A", "33,223.10", "4", "B", "9,549.47"]
