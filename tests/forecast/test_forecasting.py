import datetime as dt

import numpy as np
import pytest

from benchmarks.forecasting import nn5
from engine import InputError
from engine.forecast.calendar import holidays_of
from engine.forecast.forecasting import forecast, same_weekday_baseline, smape
from engine.forecast.history import Withdrawals, dates_from
from engine.forecast.reading import read_withdrawals
from engine.intake.samples import samples
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from sample_data.make_istanbul_history import history_csv
from tests.support.outside import shared

START = dt.date(2024, 1, 1)  # a Monday
WEEK = [100.0, 90, 90, 100, 150, 120, 60]


def history_of(*series):
    return Withdrawals(tuple("ABCDEFGH"[: len(series)]), START, np.array(series, float))


def read(text, **options):
    return read_withdrawals(Source("cash.csv", text.encode()), ReadOptions(**options))


def test_weekdays_are_learnt_through_gaps_outages_and_outliers():
    damaged = np.tile(WEEK, 20)
    damaged[[30, 31, 100]], damaged[[50, 137, 138]], damaged[[20, 133]] = np.nan, 0, 5000
    found = forecast(history_of(damaged), 7, "none")
    assert found.typical[0] == pytest.approx(WEEK, rel=0.03)
    assert (found.low <= found.typical).all()
    assert (found.typical < found.high).all()


def test_paydays_and_a_moving_feast_are_learnt_and_the_country_found():
    dates, feasts = dates_from(START, 840), holidays_of("TR", 2024, 2026)
    truth = np.array([100 * (0.4 if d in feasts else 1.6 if d.day == 15 else 1) for d in dates])
    noise = np.random.default_rng(0).lognormal(0, 0.05, (8, 784))
    found = forecast(history_of(*(truth[:784] * noise)), 56)
    assert found.country == "TR"
    assert dt.date(2026, 3, 20) in set(found.dates) & feasts.keys()  # 11 days earlier each year
    assert found.typical.mean(axis=0) == pytest.approx(truth[784:], rel=0.15)


def test_short_and_empty_histories_lean_on_the_others():
    new = np.r_[np.full(68, np.nan), 240, 120]  # a Saturday and a Sunday, at twice the other's size
    found = forecast(
        history_of(np.tile(WEEK, 10), new, np.full(70, np.nan), np.zeros(70)), 7, "none"
    )
    assert found.typical[1] == pytest.approx(2 * np.array(WEEK), rel=0.1)
    assert found.typical[2] == pytest.approx(found.typical[:2].mean(axis=0))
    assert not found.typical[3].any()
    assert [note.split(": ")[1] for note in found.notes] == ["C.", "B.", "D."]
    assert forecast(history_of([10, 10]), 3).typical[0] == pytest.approx([10] * 3, rel=0.01)


def test_an_atm_that_is_shut_on_sundays_is_forecast_nothing_then():
    found = forecast(history_of(np.tile([*WEEK[:6], 0], 9)[:-2]), 9, "none")
    assert [d.weekday() for d, q in zip(found.dates, found.typical[0], strict=True) if not q] == [
        6,
        6,
    ]


def test_the_baseline_and_the_error_by_hand():
    history = history_of(np.r_[WEEK, np.multiply(WEEK, 3), np.multiply(WEEK, 2), 200])
    assert same_weekday_baseline(history, 2).tolist() == [[180, 180]]
    assert smape(np.array([[1.0, 5, 7]]), np.array([[3.0, 5, np.nan]])) == 0.5


@pytest.mark.parametrize(
    ("series", "days", "country", "cause"),
    [
        ([5], 7, None, "fewer than two days"),
        ([5, 6], 0, None, "1 to 366"),
        ([5, 6], 7, "XX", '"XX"'),
    ],
)
def test_a_refusal_names_its_cause(series, days, country, cause):
    with pytest.raises(InputError, match=cause):
        forecast(history_of(series), days, country)


def test_on_the_sample_it_beats_the_baseline_and_its_interval_holds():
    assert samples()[0].history_path.read_text() == history_csv()
    history, notices = read(history_csv())
    start = history.next_day - dt.timedelta(28)
    found, actual = forecast(history.before(start), 28), history.during(start, 28)
    assert (found.country, notices) == ("TR", [])
    assert smape(found.typical, actual) < smape(same_weekday_baseline(found.history, 28), actual)
    assert 0.75 < ((found.low <= actual) & (actual <= found.high))[actual > 0].mean() < 0.95


@pytest.mark.parametrize(
    "text",
    [
        "atm,date,amount\n007,2024-01-01,1250.5\n8,2024-01-03,30\n007,2024-01-03,0",
        "Çekimler\n\nTarih;Terminal No;Tutar (TL)\n"
        "01.01.2024;007;1.250,5\n03.01.2024;8;30\n03.01.2024;007;0",
        "Report\nDate,007,8\n2024-01-01,1250.5,\n2024-01-03,0,30\nTotal,1250.5,30",
    ],
)
def test_long_and_wide_tables_read_alike(text):
    history, _ = read(text)
    assert (history.atms, history.first_day) == (("007", "8"), START)
    np.testing.assert_equal(history.amounts, [[1250.5, np.nan, 0], [np.nan, np.nan, 30]])


def test_bad_cells_become_gaps_and_repeats_add_up_with_a_notice():
    history, notices = read(
        "atm,date,amount\nA,2024-01-01,5\nA,2024-01-01,6\nA,2024-01-02,-1\nA,soon,4\nA,2024-01-03,2"
    )
    np.testing.assert_equal(history.amounts, [[11, np.nan, 2]])
    assert [notice.rows for notice in notices] == [(5,), (4,), ()]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("atm,amount\nA,5", "needs the columns atm, date and amount"),
        ("date,A\n2024-01-01,x", "No withdrawal can be read"),
        ("date,A\n2024-01-01,1\n2024-01-02,1\n2204-01-03,1", "row 4.*2204-01-03 is years away"),
        ("date,A\n01/02/2024,1\n02/02/2024,1", "ambiguous"),
    ],
)
def test_an_unusable_history_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_public_histories_load():
    folder = shared("public/atm/withdrawals")
    wide, _ = read_withdrawals(Source.from_path(next(folder.glob("NN5*"))), ReadOptions())
    known = ~np.isnan(wide.amounts[11])
    assert wide.amounts.shape == (111, 791)
    assert wide.amounts[11, known] == pytest.approx(nn5().amounts[0, known], abs=0.001)
    long, _ = read_withdrawals(Source.from_path(next(folder.glob("india*"))), ReadOptions())
    assert (len(long.atms), long.atms[0], long.amounts[0, 0]) == (5, "Big Street ATM", 123800)


def test_zeros_before_an_opening_do_not_make_an_atm_idle():
    found = forecast(history_of(np.r_[np.zeros(50), np.full(20, 100)]), 7, "none")
    assert found.typical[0] == pytest.approx([100] * 7)


def test_only_atms_become_series():
    wide = "date,Note,A,B,Grand total\n2024-01-01,Mon,1,2,3\n2024-01-02,Tue,1,2,3"
    assert read(wide)[0].atms == ("A", "B")
    assert read(wide, columns={"B": ""})[0].atms == ("A",)
    long = "Makine,date,amount\n" + "".join(f"{a},2024-01-0{d},5\n" for a in "Aa7" for d in (1, 2))
    with pytest.raises(InputError, match="The dates repeat"):
        read(long)
    assert read(long + "Total,,30", columns={"Makine": "atm"})[0].atms == ("A", "7")
    with pytest.raises(InputError, match=r"row 4.*2025-01-03 comes long after"):
        read("date,A\n2024-01-01,1\n2024-01-02,1\n2025-01-03,1")
