"""`--out sheets.pdf`, from each way to a plan."""

from pathlib import Path

import pytest

from tests.support import pdf

SITES = (
    "Kod;Tür;x;y;Tutar;Adres;İlçe;Not\n"
    "D;depo;0;0;;;;\nA;atm;3;4;250000;İzmir Caddesi 7;Çankaya;Yan kapı\nB;atm;4;3;130000;;;\n"
)
FLEET = "Plaka;Ekip;Kapasite\n06 ZZ 01;Ekip A;900000\n"
DAY = ("s.csv", "--fleet", "f.csv", "--date", "2027-01-05", "--method", "savings")
FILES = {"s_csv": SITES, "f_csv": FLEET}
FIELDS = ("Crew Ekip A Plate 06 ZZ 01", "ATM A İzmir Caddesi 7 · Çankaya Note: Yan kapı")


def text(name="out.pdf"):
    return pdf.text_of(Path(name).read_bytes())


@pytest.mark.parametrize(
    "words",
    [
        ("solve", *DAY),
        ("solve", "orders.csv", "--register", *DAY),
        ("solve", "day.cashroute", "--from", "day.cashroute", "--method", "2opt"),
        ("check", "day.cashroute", "day.cashroute"),
    ],
    ids=["sites", "orders", "solved again", "as it is"],
)
def test_each_way_to_a_plan_gives_its_sheets(cashroute, words):
    cashroute("solve", *DAY, "--out", "day.cashroute", **FILES, orders_csv="id,amount\nA,250000")
    assert cashroute(*words, "--out", "out.pdf").status == 0
    for expected in (*FIELDS, "Tuesday, 5 January 2027", "250,000"):
        assert expected in text()


def test_the_language_is_the_sheets_even_beside_json(cashroute):
    flags = ("--language", "tr", "--currency", "TRY", "--json")
    assert cashroute("solve", *DAY, *flags, "--out", "out.pdf", **FILES).json["feasible"]
    assert "Yüklenecek 380.000 TRY" in text()


def test_amounts_can_be_left_off(cashroute):
    cashroute("solve", *DAY, "--no-amounts", "--out", "out.pdf", **FILES)
    assert ("İzmir Caddesi 7" in text(), ",000" in text()) == (True, False)


@pytest.mark.parametrize(
    "words", [("solve", *DAY, "--out", "out.xlsx"), ("batch", *DAY[:3], "--out", "plans")]
)
def test_no_amounts_is_refused_for_a_file_that_would_have_them(cashroute, words):
    outcome = cashroute(*words, "--no-amounts", **FILES)
    assert (outcome.status, "only for the crew sheets" in outcome.err) == (2, True)
    assert not Path(words[-1]).exists()


@pytest.mark.slow
def test_a_batch_does_not_keep_sheets_with_amounts_when_it_is_asked_for_none(cashroute):
    words = ("batch", *DAY[:3], *DAY[-2:], "--out", "plans", "--format", "pdf", "--json")
    cashroute(*words, **FILES)
    (path,) = Path("plans").glob("*.pdf")
    assert "250,000" in text(path)
    assert cashroute(*words, "--no-amounts").json["skipped"] == 0
    assert "250,000" not in text(path)
    assert cashroute(*words, "--no-amounts").json["skipped"] == 1
