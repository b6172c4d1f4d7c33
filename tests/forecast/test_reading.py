"""What a history's rows and columns mean. All the files are synthetic."""

import datetime as dt

import numpy as np
import pytest

from engine import InputError
from engine.forecast.history import dates_from
from engine.forecast.reading import read_withdrawals
from engine.tables.notices import AmbiguityError, MissingHistoryColumnError
from engine.tables.options import ReadOptions
from engine.tables.source import Source

pytestmark = pytest.mark.without_search

DAYS = dates_from(dt.date(2026, 3, 2), 28)
ONE, TWO = {"A": 100_000}, {"A": 100_000, "B": 50_000}


def daily(header, *rows, days=DAYS):
    """A file with these rows for each day `d`, which has the number `n` and the weekday `w`."""
    lines = (
        row.format(d=day, n=n, w=day.isoweekday()) for n, day in enumerate(days, 1) for row in rows
    )
    return "\n".join([header, *lines])


def read(text, *answers):
    """Reads a file, and answers its questions with the choices of these labels."""
    source, options = Source("cash.csv", text.encode()), ReadOptions()
    for answer in answers:
        with pytest.raises(AmbiguityError) as question:
            read_withdrawals(source, options)
        choices = {choice.label: choice.changes for choice in question.value.choices}
        options = options.with_changes(choices[answer])
    history, notices = read_withdrawals(source, options)
    return history, " ".join(map(str, notices))


def assert_steady(history, amounts):
    assert (history.atms, history.first_day) == (tuple(amounts), DAYS[0])
    np.testing.assert_equal(history.amounts, [[amount] * len(DAYS) for amount in amounts.values()])


ACROSS = f"ATM,{','.join(map(str, DAYS))}\nA{',100000' * 28}\nB{',50000' * 28}"
LONG = "atm,date,amount"

UNDERSTOOD = {
    "totals in rows": (daily(LONG, "A,{d},100000", "B,{d},50000", "Toplam,{d},150000"),
                       TWO, ["Toplam"]),
    "totals in columns": (daily("date,Weekday no,A,B,Total TL", "{d},{w},100000,50000,150000"),
                          TWO, ["Weekday no", "Total TL"]),
    "a weekday by its values": (daily("date,DOW,A,B", "{d},{w},100000,50000"), TWO, ["DOW"]),
    "a row number beside ATMs": (daily("ID,date,A,B", "{n},{d},100000,50000"), TWO, ["ID"]),
    "deposits in rows": (daily("atm,date,type,amount", "A,{d},Withdrawal,100000",
                               "A,{d},Deposit,40000"), ONE, ["28 amounts", "Deposit"]),
    "a count": (daily("ATM,Date,Withdrawals,Withdrawal Amount", "A,{d},50,100000"),
                ONE, ["Withdrawals"]),
    "deposits in a column": (daily("ATM;Tarih;Yatırılan Tutar;Çekilen Para", "A;{d};30000;100000"),
                             ONE, ["Yatırılan Tutar"]),
    "a row number": (daily("ID,Terminal ID,Date,Amount", "{n},A,{d},100000"), ONE, ["ID"]),
    "debits": (daily(LONG, "A,{d},-100000"), ONE, ["negative"]),
    "thousands": (daily("Tarih;A (bin TL);B (bin TL)", "{d};100;50"), TWO, ["by 1,000"]),
    "thousands in a title": (daily("Çekimler (bin TL)\nTarih;A;B", "{d};100;50"),
                             TWO, ["by 1,000"]),
    "a row of units": (daily("Tarih;A;B\n;bin TL;TL", "{d};100;50000"), TWO, ["by 1,000"]),
}  # fmt: skip


@pytest.mark.parametrize(("text", "amounts", "named"), UNDERSTOOD.values(), ids=UNDERSTOOD)
def test_only_withdrawals_are_read_and_a_notice_names_the_rest(text, amounts, named):
    history, notices = read(text)
    assert_steady(history, amounts)
    assert [word for word in named if word not in notices] == []


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        (daily("ATM,Date,Dispensed", "A,{d},100000"), ONE),
        (ACROSS, TWO),
        (daily(f"2026-03-02,2026-03-29,2026-04-01\n{LONG}", "A,{d},100000"), ONE),
        (daily("atm,date,currency,amount", "A,{d},TRY,100000"), ONE),
        (daily(LONG, "A,{d},100000", "Total Kadıköy,{d},70000"), ONE | {"Total Kadıköy": 70_000}),
        (daily("date,A,B,C", "{d},100000,50000,50000"), TWO | {"C": 50_000}),
        (daily("date,K,Mile End,No 1000", "{d},9,8,7"), {"K": 9, "Mile End": 8, "No 1000": 7}),
    ],
)
def test_a_clean_file_gets_no_question_and_no_notice(text, amounts):
    history, notices = read(text)
    assert_steady(history, amounts)
    assert notices == ""


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (daily("atm,date,currency,amount", "A,{d},TRY,100000", "A,{d},USD,2000"), "TRY"),
        (daily(LONG, "A,{d},₺100000", "A,{d},$2000"), "TRY"),
        (daily("date,A (TL),A (USD)", "{d},100000,2000"), "TRY"),
        (daily("atm,date,type,amount", "A,{d},01,100000", "A,{d},21,40000"), "01"),
        (daily(LONG, "A,{d},-100000", "A,{d},40000"), "The negative ones"),
        (daily(LONG, "A,{d},100000", "A,{d},-40000"), "The positive ones"),
        (daily("ID,Makine,Date,Amount", "{n},A,{d},100000"), "Makine"),
        (daily("atm,date,Withdrawals,Hacim", "A,{d},50,100000"), "Hacim"),
        (daily("atm,date,Amount,Withdrawn", "A,{d},900000,100000"), "Withdrawn"),
    ],
)
def test_two_readings_get_a_question_whose_answer_works(text, answer):
    assert_steady(read(text, answer)[0], ONE)


MONTHS = [dt.date(2026, month, 1) for month in range(1, 13)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (daily(LONG, "A,{d},700000", days=DAYS[::7]), "7 days apart.*each day's amounts"),
        (daily(LONG, "A,{d},3000000", days=MONTHS), "a month apart"),
        (daily(LONG, "A,{d},9000000", days=MONTHS[::3]), "9. days apart"),
        (daily(LONG, "A,{d:%Y-%m},3000000", days=MONTHS), '"2026-01" is a week or a month'),
        (daily("atm,date,type,amount", "A,{d},Deposit,5"), 'No row is a withdrawal.*"Deposit"'),
        (daily("atm,date,Deposit amount,Withdrawal count", "A,{d},5,6"), "needs the columns"),
    ],
)
def test_a_file_without_daily_withdrawals_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_an_atm_with_weekly_totals_is_left_out_of_a_daily_history():
    weekly = daily("", "B,{d},350000", days=DAYS[::7])
    history, notices = read(daily(LONG, "A,{d},100000") + weekly)
    assert_steady(history, ONE)
    assert 'Left out "B", whose dates are 7 days apart' in notices


def test_a_total_with_no_label_is_known_by_its_sum():
    history, notices = read(daily("date,A,B,Network", "{d},{w}00,{w}0,{w}{w}0"))
    assert history.atms == ("A", "B")
    assert '"Network" is a total' in notices


def test_unknown_kinds_of_row_that_are_added_up_are_named():
    history, notices = read(daily("atm,date,Jenis,amount", "A,{d},Satu,60000", "A,{d},Dua,40000"))
    assert_steady(history, ONE)
    assert 'Rows of "Satu" and "Dua" are all counted' in notices


def test_a_counter_gets_a_notice():
    assert "rise every day" in read(daily(LONG, "A,{d},{n}00000"))[1]


def test_a_refusal_lists_every_column():
    header = ",".join(["atm", "date", *(f"Field {n}" for n in range(30)), "Hacim"])
    with pytest.raises(MissingHistoryColumnError, match='"Hacim"'):
        read(daily(header, "A,{d}" + ",x" * 30 + ",5"))


OTHER_BANKS = {
    "German journal": (daily(
        "Lfd. Nr.;Geldautomat;Buchungstag;Umsatzart;Betrag;Währung",
        "{n}1;A;{d:%d.%m.%Y};Bargeldauszahlung;100.000,00;EUR",
        "{n}2;A;{d:%d.%m.%Y};Bargeldeinzahlung;40.000,00;EUR"), [], ONE),
    "Spanish pivot": (
        "Informe de cajeros (miles de EUR)\n"
        f"Cajero;Concepto;{';'.join(f'{d:%d/%m/%Y}' for d in DAYS)};Total\n"
        f"A;Retiros{';100' * 28};2800\nA;Depósitos{';30' * 28};840\n"
        f"B;Retiros{';50' * 28};1400\nTotal general;Retiros{';150' * 28};4200", [], TWO),
    "French subtotals": (daily(
        "Date;GAB;Nb retraits;Montant retiré;Montant déposé",
        "{d:%d/%m/%Y};A;410;100 000;9 000", "{d:%d/%m/%Y};Sous-total Nord;410;100 000;9 000",
        "{d:%d/%m/%Y};B;230;50 000;0", "{d:%d/%m/%Y};Sous-total Sud;230;50 000;0"), [], TWO),
    "switch log": (daily(
        "RRN,Terminal ID,Txn Date,Txn Desc,Resp Code,Txn Amount",
        "{n}01,A,{d} 09:10,CASH WITHDRAWAL,00,60000", "{n}02,A,{d} 09:40,CASH WITHDRAWAL,51,9000",
        "{n}03,A,{d} 11:05,BALANCE INQUIRY,00,0", "{n}04,A,{d} 12:30,CASH WITHDRAWAL,00,40000"),
        [], ONE),
    "two-row header": (daily(
        ";A;A;B;B\nTarih;Adet;Tutar;Adet;Tutar", "{d:%d.%m.%Y};410;100000;230;50000"), [], TWO),
    "one ATM's cash book": (daily(
        "Date,Opening Balance,Cash Loaded,Cash Dispensed,Closing Balance",
        "{d},500000,100000,100000,500000"), [], {"Cash Dispensed": 100_000}),
    "Brazilian hourly totals": (daily(
        "Terminal;Data;Hora;Qtd saques;Valor saques",
        "A;{d:%d/%m/%Y};Manhã;200;60.000,00", "A;{d:%d/%m/%Y};Tarde;150;40.000,00",
        "A;{d:%d/%m/%Y};Total;350;100.000,00"), [], ONE),
}  # fmt: skip


@pytest.mark.parametrize(("text", "answers", "amounts"), OTHER_BANKS.values(), ids=OTHER_BANKS)
def test_other_banks_layouts_give_their_withdrawals(text, answers, amounts):
    assert_steady(read(text, *answers)[0], amounts)
