"""The manager's report in Turkish, with every part that it can have."""

import html
import re
from dataclasses import replace

from babel.messages import pofile

from engine import Denomination, Rules, Security, Site
from engine.base import notation, translation
from engine.outputs.report.document import Report
from engine.studies.saving import Baseline, Saving
from engine.studies.van_days import Cycle, group_routes
from tests.support.editing import planned
from tests.support.square import outcome, square


def full_report():
    security = Security(
        risk_limit=9000,
        curfew_min=900,
        pavement_limit=3,
        denominations=(Denomination(1, 1),),
        arrival_gap_min=20,
        past_arrivals={"A": (30,)},
    )
    van = {"has": ("K1",), "insured_limit": 2000, "fixed_cost": 1234.5, "break_min": 30}
    changes = {"A": {"requires": ("K1",), "pickup": 5}, "C": {"open_min": 200}, "D": {"stock": 50}}
    problem = square(van, Rules(split=True, reload=True, security=security), **changes)
    state, other = (
        planned(replace(problem, currency="TRY"), "DACBD"),
        outcome(problem, "DAD", "DBD"),
    )
    saving = Saving(Baseline("the scenario “{subject}”", other, subject="X"), state.evaluation)
    scenarios = {"X": other, "Y": state.evaluation}
    return Report("Gün", state, saving, scenarios, group_routes(other, Cycle()), 1300, other)


def written(report, locale):
    with notation.of(report.state.problem), notation.using(locale=locale):
        return report.html().decode()


def words_in(page):
    shown = re.sub(r"<style>.*?</style>|<[^>]+>", " ", page, flags=re.DOTALL)
    return set(re.findall(r"[^\W\d]{2,}", html.unescape(shown)))


def test_the_turkish_report_has_no_word_that_is_not_in_its_catalogue():
    report = full_report()
    with (translation.FOLDER / "tr.po").open("rb") as file:
        turkish = words_in(" ".join(str(message.string) for message in pofile.read_po(file)))
    page = written(report, "tr")
    without_date = re.sub(r"hazırlanma tarihi: [^<]*", "", page)
    assert words_in(without_date) - turkish == {"TRY", "Van", "no", "test"}  # all from names
    for words in ('lang="tr"', "Varsayımlar", "Kasa siparişi", "Araç-günleri", "1.234,5"):
        assert words in page


def test_both_languages_have_the_same_tables():
    report = full_report()
    english, turkish = (
        re.findall(r"<(t[hdr]|h2)\b", written(report, each)) for each in ("en", "tr")
    )
    assert english == turkish


def test_the_evaluators_messages_stay_english_for_the_dashboard():
    far = Site("F", 1500, 0, demand=1, close_min=5)
    state = planned(square(extra=[far], C={"close_min": 1}), "DACBD")
    page = written(Report("Gün", state), "tr")
    assert '<b>Kapanış saatinden sonra:</b> <span lang="en">Van 1 reaches ATM C 1 h 09 min' in page
    with notation.using(locale="tr"):
        assert "(01:00 +1d on a direct trip)" in state.evaluation.unserved[0].reason
