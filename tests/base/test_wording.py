import datetime as dt
import pickle
import threading

import pytest
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.base import notation, visitor, wording
from engine.base.errors import Place
from engine.base.locales import locale_named
from engine.tables.values.typed import as_typed, typed_value

LOCALES = ("en", "tr", "de", "fr", "en_IN", "pl")
DAY = dt.date(2026, 12, 21)


@pytest.mark.parametrize(
    ("write", "value", "english", "turkish"),
    [
        (wording.amount, 1250000.5, "1,250,000.5", "1.250.000,5"),
        (wording.amount, -0.001, "0", "0"),
        (wording.cash, 250000, "250,000 TRY", "250.000 TRY"),
        (wording.cost, 9549.47, "9,549 TRY", "9.549 TRY"),
        (wording.money, 12.345, "12.35 TRY", "12,35 TRY"),
        (wording.km, 1320.44, "1,320.4 km", "1.320,4 km"),
        (wording.percent, 0.45, "45%", "%45"),
        (wording.exposure, 601.2e6, "601M TRY·km", "601\xa0Mn TRY·km"),
        (wording.compact, 1.23e9, "1.23B", "1,23\xa0Mr"),  # a Turkish B is a thousand
        (wording.date, DAY, "21 Dec 2026", "21 Ara 2026"),
        (wording.short_date, DAY, "2026-12-21", "21.12.2026"),
        (wording.long_date, DAY, "Monday, 21 December 2026", "21 Aralık 2026 Pazartesi"),
    ],
)
def test_a_figure_follows_the_locale(write, value, english, turkish):
    with notation.using(currency="TRY"):
        assert write(value) == english
        with notation.using(locale="tr"):
            assert write(value) == turkish


@given(st.integers(-(10**13), 10**13), st.sampled_from(LOCALES))
def test_a_number_is_written_as_babel_writes_it(cents, locale):
    with notation.using(locale=locale):
        assert wording.amount(cents / 100) == format_decimal(cents / 100, locale=locale)


def test_with_no_rates_a_cost_is_a_distance():
    with notation.using(currency="TRY", has_rates=False):
        assert (wording.cost(320.44), wording.cost_title()) == ("320.4 km", "Distance (km)")


def test_a_load_that_is_not_cash_has_no_currency_though_its_cost_does():
    with notation.using(currency="TRY", load_unit="kg"):
        assert (wording.cash(80), wording.load_noun()) == ("80 kg", "load")
        assert (wording.cash_title("Load"), wording.cost_title()) == ("Load (kg)", "Cost (TRY)")


def test_a_stored_text_is_restated_and_its_names_are_not():
    with notation.using(locale="tr"):
        assert wording.restated("1,200 stops, 80.0 km, cost 9") == "1.200 stops, 80,0 km, cost 9"
        effect = "cost −1,250, +8.5 km, Van 1.5 back at 14:05"
        assert wording.restated(effect, only_signed=True) == (
            "cost −1.250, +8,5 km, Van 1.5 back at 14:05"
        )


def test_a_bound_task_keeps_the_notation_in_another_thread_and_when_pickled():
    found = []
    with notation.using(locale="tr", currency="EUR"):
        download = visitor.bind(lambda: found.append(wording.cash(1500)))
        job = pickle.dumps(notation.bind(wording.cash))
    thread = threading.Thread(target=download)
    thread.start()
    thread.join()
    assert [*found, pickle.loads(job)(2500)] == ["1.500 EUR", "2.500 EUR"]


@pytest.mark.parametrize("name", ["xx", "", "turkish!", "../en"])
def test_an_unknown_locale_is_refused(name):
    with pytest.raises(InputError, match="is not the code of a language"):
        locale_named(name)


@given(st.integers(0, 10**12), st.sampled_from([1, 10, 100, 1000]), st.sampled_from(LOCALES))
def test_an_amount_is_typed_back_as_it_is_shown(digits, divisor, locale):
    with notation.using(locale=locale):
        shown = as_typed(digits / divisor, "amount")
        assert typed_value(shown, "amount", Place()) == digits / divisor


@pytest.mark.parametrize(("locale", "own", "other"), [("en", ",", "."), ("tr", ".", ",")])
def test_thousands_typed_with_the_other_mark_are_refused(locale, own, other):
    with notation.using(locale=locale):
        assert typed_value(f"250{own}000", "amount", Place()) == 250_000
        with pytest.raises(InputError, match="ambiguous"):
            typed_value(f"250{other}000", "amount", Place())
