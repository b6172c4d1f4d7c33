"""Each rule on the square, by hand. A van drives 1 km a minute."""

import random
from dataclasses import replace

import pytest

from engine import Denomination, InputError, Rules, Security, VehicleType, evaluate, solve
from engine.intake.consistency import mismatches
from engine.model.cassettes import fewest_slots, pack
from engine.model.daily_times import curfew_for
from engine.outputs.security_tables import arrival_rows, vault_rows
from tests.support.square import broken, outcome, square

LIRA = Denomination(200, 50, 100), Denomination(100, 30, 100), Denomination(50, 20, 100)


def secure(fleet=None, *, sites=None, split=False, reload=False, **security):
    rules = Rules(split=split, reload=reload, security=Security(**security))
    return square(fleet, rules, **(sites or {}))


def best(problem):
    return evaluate(problem, solve(problem, parameters={"iterations": 2000}, workers=1))


def starts(problem, path):
    return [halt.start_min for halt in outcome(problem, path).journeys[0].halts]


def test_insured_value_counts_what_is_delivered_and_collected():
    van = {"capacity": 100, "insured_limit": 9}
    assert broken(secure(van), "DACBD") == []
    collecting = secure(van, sites={"A": {"pickup": 5}})
    assert broken(collecting, "DACBD") == [("insured", "A")]  # 9 - 4 + 5
    assert broken(collecting, "DBCAD") == []
    assert broken(secure({"insured_limit": 8}), "DACBD") == [("insured", "D")]
    assert len(best(secure({"insured_limit": 8})).journeys) == 2


def test_exposure_depends_on_direction_and_is_by_trip():
    problem = secure(risk_limit=560)
    assert outcome(problem, "DACBD").exposure == 9 * 30 + 5 * 40 + 3 * 30
    assert outcome(problem, "DBCAD").exposure == 9 * 40 + 6 * 30 + 4 * 40
    assert (broken(problem, "DACBD"), broken(problem, "DBCAD")) == ([], [("exposure", None)])
    assert [halt.site.id for halt in best(problem).journeys[0].halts] == list("DACBD")
    collecting = secure(sites={"A": {"pickup": 2}}, reload=True)
    assert outcome(collecting, "DADBCD").journeys[0].exposures == [4 * 30 + 2 * 30, 5 * 40 + 2 * 30]


def test_a_van_leaves_later_to_be_unpredictable_and_does_not_wait():
    problem = secure(arrival_gap_min=30, past_arrivals={"A": (20,), "C": (130,)})
    assert starts(problem, "DACBD") == [20, 50, 90, 120, 160]
    problem = secure(arrival_gap_min=30, past_arrivals={"A": (20,), "C": (110,)})
    assert starts(problem, "DACBD") == [70, 100, 140, 170, 210]
    assert broken(problem, "DACBD") == []


def test_where_only_waiting_would_do_the_arrival_is_flagged_and_the_search_reorders():
    past = {"A": (20,)}
    problem = secure(sites={"D": {"close_min": 150}}, arrival_gap_min=30, past_arrivals=past)
    assert starts(problem, "DACBD") == [0, 30, 70, 100, 140]
    assert broken(problem, "DACBD") == [("arrival", "A")]
    assert arrival_rows(outcome(problem, "DACBD"))[0]["Not met"] == "Too near"
    assert (best(problem).feasible, best(problem).cost) == (True, 140)


def test_the_break_moves_to_keep_an_arrival_apart():
    van = {"end_min": 170, "break_min": 30, "break_from_min": 0, "break_until_min": 120}
    for past, start in ((70, 100), (100, 70)):
        problem = secure(van, arrival_gap_min=30, past_arrivals={"C": (past,)})
        assert (starts(problem, "DACBD")[2], broken(problem, "DACBD")) == (start, [])


def test_a_narrow_window_lets_the_oldest_arrival_go_and_says_so():
    sites = {"A": {"open_min": 100, "close_min": 150}}
    problem = secure(sites=sites, arrival_gap_min=30, past_arrivals={"A": (100, 150, 400)})
    result = outcome(problem, "DACBD")
    assert (result.journeys[0].halts[1].start_min, result.violations) == (130, ())
    assert "leave no other time" in arrival_rows(result)[0]["Not met"]


def test_only_the_last_few_arrivals_count_and_they_are_times_of_day():
    past = {"A": (1430, 70, 120)}
    assert (
        starts(secure(arrival_gap_min=45, past_arrivals=past, arrivals_remembered=1), "DAD")[1]
        == 35
    )
    assert starts(secure(arrival_gap_min=45, past_arrivals=past), "DAD")[1] == 165


def test_a_site_gets_only_a_van_that_has_its_keys():
    sites = {"A": {"requires": ("key 1", "Armed")}}
    assert broken(secure({"has": ("armed", "Key 1")}, sites=sites), "DACBD") == []
    assert broken(secure({"has": ("armed",)}, sites=sites), "DACBD") == [("keys", "A")]
    fleet = VehicleType(), VehicleType("Dear", cost_per_km=9, has=("key 1", "armed"))
    assert best(secure(fleet, sites=sites)).cost == 9 * 60 + 120
    (left,) = best(secure(sites=sites)).unserved
    assert left.reason == "It takes a van that has key 1 and Armed, and there is none."


def test_work_ends_by_the_curfew_and_the_drive_home_need_not():
    sites = {"B": {"service_min": 10}}
    assert broken(secure(sites=sites, curfew_min=110), "DACBD") == []
    assert broken(secure(sites=sites, curfew_min=109), "DACBD") == [("curfew", "B")]
    night = VehicleType(start_min=1200, end_min=1700)
    assert curfew_for(Security(curfew_min=120, is_curfew_daily=True), night) == 1560


def test_each_further_walk_takes_longer():
    van, sites = {"end_min": 150}, {"B": {"pickup": 5}}
    problem = secure(van, pavement_limit=2, walk_min=5)  # 2, 1 and 2 walks
    assert (starts(problem, "DACBD"), broken(problem, "DACBD")) == ([0, 30, 75, 105, 150], [])
    assert broken(secure(van, sites=sites, pavement_limit=2), "DACBD") == [("shift", None)]


@pytest.mark.parametrize(
    ("amount", "slots", "notes"),
    [
        (20_000, 4, {200: 50, 100: 60, 50: 80}),
        (40_000, 5, {200: 100, 100: 120, 50: 160}),
        (40_000, 4, {200: 100, 100: 100, 50: 200}),  # the 2,000 that no 100s hold go in 50s
        (80_000, 4, {200: 400}),
        (370, 4, {200: 1, 100: 1, 50: 1}),
    ],
)
def test_an_amount_becomes_cassettes_that_fit(amount, slots, notes):
    assert {b.denomination.value: b.notes for b in pack(amount, LIRA, slots)} == notes


def test_a_note_is_changed_to_make_up_an_amount():
    bundles = pack(110, (Denomination(50, 95), Denomination(20, 5)))
    assert [(b.denomination.value, b.notes) for b in bundles] == [(50, 1), (20, 3)]


def test_cassettes_always_fit_and_lose_less_than_a_note():
    rng = random.Random(0)
    for _ in range(1500):
        values = rng.sample([5, 10, 20, 50, 100, 200], rng.randint(1, 4))
        kinds = tuple(Denomination(v, rng.randint(1, 9), rng.choice([100, 250])) for v in values)
        amount, slots = rng.randint(0, 9000) * 10, rng.randint(1, 6)
        if fewest_slots(amount, kinds) <= slots:
            bundles = pack(amount, kinds, slots)
            assert sum(bundle.cassettes for bundle in bundles) <= slots
            assert 0 <= amount - sum(bundle.value for bundle in bundles) < max(values)


def test_cassettes_take_room_in_the_van_and_add_up_to_its_vault_order():
    sites = {
        "A": {"demand": 20_000},
        "B": {"demand": 10_020},
        "C": {"demand": 1000, "kind": "branch"},
    }
    van = {"other_capacities": {"cassettes": 6}}
    result = outcome(problem := secure(van, sites=sites, denominations=LIRA), "DACBD")
    assert result.violations == ()
    assert [list(row.values())[3:] for row in vault_rows(problem, result.journeys)] == [
        ["200", 2, 50 + 25 + 2, 15_400],
        ["100", 2, 60 + 30 + 4, 9400],
        ["50", 2, 80 + 40 + 4, 6200],
        ["Total", 6, 295, 31_000],
        ["Too small for a note; not loaded", None, None, 20],
    ]
    small = replace(problem, fleet=(VehicleType(other_capacities={"cassettes": 5}),))
    assert broken(small, "DACBD") == [("capacity", "D")]
    assert broken(secure(sites={"A": {"demand": 80_001}}, denominations=LIRA), "DAD") == [
        ("cassettes", "A")
    ]


def test_a_trip_with_no_whole_note_still_lists_what_it_leaves():
    result = outcome(problem := secure(denominations=LIRA), "DAD")
    (row,) = vault_rows(problem, result.journeys)
    assert (row["Banknote"], row["Value"]) == ("Too small for a note; not loaded", 4)


def test_a_key_is_the_same_in_turkish_capitals():
    problem = secure({"has": ("kapı", "kasa i")}, sites={"A": {"requires": ("KAPI", "KASA İ")}})
    assert broken(problem, "DAD") == []


@pytest.mark.parametrize(
    ("limited", "too_tight", "smallest", "notice"),
    [
        (lambda x: secure({"insured_limit": x}), 2, 4, "insured limit. Insure a van for 4."),
        (
            lambda x: secure(risk_limit=x),
            110,
            120,
            "exposure limit. Raise the limit to 120 cash·km.",
        ),
        (
            lambda x: secure(sites={"A": {"service_min": 25}, "B": {"open_min": 60}}, curfew_min=x),
            50,
            60,
            "curfew. Move the curfew to 01:00.",
        ),
        (
            lambda x: secure(sites={stop: {"release_min": 600} for stop in "AB"}, curfew_min=x),
            50,
            640,
            "curfew. Move the curfew to 10:40.",
        ),
        (
            lambda x: secure(
                {"insured_limit": x},
                sites={"A": {"pickup": 400}, "B": {"pickup": 300}},
                split=True,
            ),
            5,
            100,
            "insured limit. Insure a van for 100.",
        ),
        (
            lambda x: secure(denominations=(Denomination(1, 1, 1),), slots=x),
            2,
            4,
            "room for cassettes. Make room for 4 cassettes.",
        ),
    ],
)
def test_a_limit_that_cannot_be_met_names_the_stops_and_the_smallest(
    limited, too_tight, smallest, notice
):
    problem = limited(too_tight)
    means = "direct trip" if notice.startswith(("exposure", "curfew")) else "plan"
    assert [*mismatches(problem)] == [f"No {means} can serve ATM A and ATM B within the {notice}"]
    unserved = best(problem).unserved
    assert [stop.id for stop in unserved] == ["A", "B"]
    figure = " ".join(notice.split()[-2:])
    assert any(figure in stop.remedy for stop in unserved)
    assert best(limited(smallest)).feasible
    assert not best(limited(smallest - 1)).feasible


def test_splitting_can_meet_a_limit_that_one_visit_cannot():
    assert best(secure({"insured_limit": 2}, split=True)).feasible
    assert best(secure(risk_limit=60, split=True)).feasible


@pytest.mark.parametrize("method", ["pyvrp", "milp", "threshold"])
def test_a_method_that_cannot_keep_a_rule_refuses_it_and_all_keep_the_insured_limit(method):
    with pytest.raises(InputError, match="cannot honour an exposure limit"):
        solve(secure(risk_limit=560), method)
    problem = secure({"insured_limit": 5})
    result = evaluate(problem, solve(problem, method, seconds=0.5))
    assert (result.feasible, result.cost) == (True, 180)


@pytest.mark.parametrize(
    "faulty",
    [
        {"risk_limit": float("nan")},
        {"pavement_limit": 0},
        {"arrivals_remembered": 0},
        {"past_arrivals": {"A": (-1,)}},
        {"denominations": LIRA[:1] * 2},
        {"slots": 11},
    ],
)
def test_a_senseless_setting_is_refused(faulty):
    with pytest.raises(InputError):
        Security(**faulty)
