import random
from dataclasses import replace
from html.parser import HTMLParser
from itertools import product

import pytest

from engine import InputError, Rules, Site, VehicleType
from engine.intake.driven_routes import read_driven
from engine.outputs.csv_export import plan_csv
from engine.outputs.report.document import Report
from engine.outputs.scenario_tables import scenario_rows
from engine.studies import scenarios
from engine.studies.saving import Baseline, Saving, as_driven
from engine.studies.van_days import Cycle, group_routes
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support.editing import from_table, planned
from tests.support.square import AWKWARD_NAMES, outcome, plan_of, square


def varied(problem, label, value):
    draft = planned(problem, "DACBD").draft
    return scenarios.scenarios_of(draft, {label: [value]})[f"{label}: {value}"].problem


def driven(draft, text):
    text = text if isinstance(text, bytes) else text.encode()
    return as_driven(draft, read_driven(Source("today.csv", text), ReadOptions()))


def test_each_lever_changes_its_own_thing():
    problem = square({"start_min": 60, "end_min": 600}, A={"demand": 45, "pickup": 1})
    assert varied(problem, "Capacity", "1,250").fleet[0].capacity == 1250
    assert varied(problem, "Number of vans", "2").fleet[0].count == 2
    assert varied(problem, "Shift hours", "7.5").fleet[0].end_min == 510
    assert varied(square(), "Shift hours", "3").fleet[0].max_duration_min == 180
    grown = varied(problem, "Demand %", "112").site("A")
    assert (grown.demand, grown.pickup) == (50, 1.12)
    assert [depot.id for depot in varied(problem, "Depot", "C").depots] == ["C"]
    assert varied(problem, "Depot", "5, 6").depots[0].x == 5
    assert varied(problem, "Reloading", "at depots").rules == Rules(
        reload=True, reload_at_branches=False
    )
    assert varied(problem, "Splitting", "yes").rules.split


@pytest.mark.parametrize(
    ("label", "value", "cause"),
    [
        ("Capacity", "big", 'Capacity: "big" is not a number'),
        ("Number of vans", "2.5", "not a whole number"),
        ("Depot", "Mars", "neither a site nor a position"),
    ],
)
def test_a_bad_value_is_refused_by_name(label, value, cause):
    with pytest.raises(InputError, match=cause):
        varied(square(), label, value)


@pytest.mark.slow
def test_a_mix_of_vans_is_solved_in_every_combination():
    fleet = (VehicleType(capacity=5, count=2), VehicleType("Big", capacity=9, count=0))
    chosen = {"Number of Van": ["1"], "Number of Big": ["0", "1"]}
    drafts = scenarios.scenarios_of(planned(square(fleet), "DAD").draft, chosen)
    batch = scenarios.start_solving(drafts, seconds=0.2)
    batch.wait()
    rows = scenario_rows({name: s.evaluation for name, s in scenarios.outcomes_of(batch).items()})
    assert [(row["Change"], row["Unserved"]) for row in rows] == [
        ("", 0),
        ("serves less", 1),
        ("−22.22%", 0),
    ]


def test_the_saving_is_against_the_routes_in_their_sequence():
    state = planned(square(), "DACBD")
    baseline = driven(state.draft, "Kod;Plaka;Sıra\nC;34 A;10\nB;34 A;2\nA;34 A;1\nZ;34 B;1")
    saving = Saving(baseline, state.evaluation, 300)
    assert (saving.a_day, saving.a_year) == (160 - 140, 6000)
    assert saving.caveats == ["Not among the day's sites, and left out: Z."]


def test_routes_may_be_in_the_sites_table_and_get_the_van_that_fits():
    text = "id,kind,x,y,demand,vehicle,sequence\nD,depot,0,0,,,\nA,atm,3,0,9,a,1\nB,atm,0,4,1,b,1"
    fleet = (VehicleType(capacity=5), VehicleType("Big", capacity=9, fixed_cost=50))
    draft = from_table(text, fleet=fleet).draft
    result = as_driven(draft, draft.driven_in_use).evaluation
    assert (result.cost, result.feasible) == (50 + 6 + 8, True)


def test_an_exported_day_with_reloads_is_read_back_as_it_was_driven():
    state = planned(square({"capacity": 5}, Rules(reload=True)), "DADCBD")
    again = driven(state.draft, plan_csv(state.evaluation)).evaluation
    assert again.journeys == state.evaluation.journeys


def test_a_baseline_that_does_other_work_is_not_passed_off_as_a_saving():
    saving = Saving(
        Baseline("x", outcome(square({"capacity": 1}), "DAD")), outcome(square(), "DACBD")
    )
    assert "not for the same work" in saving.caveats[0]
    assert "The baseline breaks 1 rule" in saving.caveats[1]


def test_van_days_agree_with_trying_every_grouping():
    for seed in range(30):
        rng = random.Random(seed)
        hours = [rng.randint(2, 18) / 2 for _ in range(5)]
        stops = [Site(str(n), 0, 0, service_min=60 * h) for n, h in enumerate(hours)]
        cycle = Cycle(rng.randint(1, 2), 8, 1)
        grouping = group_routes(outcome(square(extra=stops), *(f"D{s.id}D" for s in stops)), cycle)
        days = (
            [
                sum(h for h, at in zip(hours, places, strict=True) if at == day)
                for day in set(places)
            ]
            for places in product(range(5), repeat=5)
        )
        best = min(
            (-(-len(day) // cycle.days), sum(max(0, h - 8) for h in day))
            for day in days
            if max(day) <= 9
        )
        assert (grouping.van_count, grouping.overtime_hours) == pytest.approx(best), seed


def test_two_short_routes_do_not_share_a_van_if_their_windows_clash():
    early = {"close_min": 45}
    assert group_routes(outcome(square(A=early, B=early), "DAD", "DBD"), Cycle()).van_count == 2
    (day,) = group_routes(outcome(square(A=early), "DAD", "DBD"), Cycle()).van_days
    assert day.routes == ("Van 1", "Van 2")


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_the_report_keeps_text_as_text_and_refers_to_nothing(name):
    state = planned(replace(square(A={"name": name}, B={"name": name}), name=name), "DACD")
    other = outcome(state.problem, "DAD", "DCD")
    saving = Saving(Baseline(name, other), state.evaluation)
    report = Report(name, state, saving, {name: other}, group_routes(other, Cycle()))
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    parser.feed(report.html().decode())
    assert texts.count(name) == 7
    assert "script" not in dict(tags)
    assert [a[key] for _, a in tags for key in a.keys() & {"src", "href"}] == ["data:,"]
    assert {"40.0 km", "10,000.0 km", "25.0%"} <= set(texts)


def test_a_report_of_no_routes_and_no_baseline_says_so():
    state = replace(planned(square(), "DAD"), plan=plan_of())
    assert b"No saving is stated" in Report("Empty", state).html()
