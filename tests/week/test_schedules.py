import datetime as dt
import random
from dataclasses import replace

import numpy as np
import pytest

from engine import InputError, VehicleType
from engine.outputs.week_tables import week_faults
from engine.week.evaluation import evaluate_week, is_feasible_week
from engine.week.model import PlannedDay, WeekTerms
from engine.week.planning import plan_week, prepare
from engine.week.prices import start_price_study
from tests.support.editing import from_table

MON, TUE, WED, THU = (dt.date(2026, 3, day) for day in (2, 3, 4, 5))
# Apart, A and C take 60 + 100 km; together, 120. So 40 km is worth 0.0004 a day on 100,000.
A, C = f"A,atm,30,0,5000,{MON}", f"C,atm,30,40,100000,{TUE}"


def planned(*rows, fleet=None, more="", **terms):
    table = "\n".join([f"id,kind,x,y,demand,date{more}", "D,depot,0,0,,", *rows])
    terms = WeekTerms(**{"method": "switch", "seconds": 600, **terms})
    return plan_week(prepare(from_table(table, fleet=fleet).draft, terms, None), terms)


def visits(week):
    return [day.deliveries for day in week.days]


def test_a_switch_is_taken_just_under_the_break_even_interest_and_refused_just_over_it():
    week = planned(A, C, daily_interest=0.000399)
    (move,) = week.moves
    assert (move.ids, move.origin, move.target, move.km_saved) == (("C",), TUE, MON, 40)
    assert (move.interest, move.net_saving) == pytest.approx((39.9, 0.1))
    assert (evaluate_week(week).total, evaluate_week(week, week.baseline).total) == pytest.approx(
        (159.9, 160)
    )
    assert planned(A, C, daily_interest=0.000401).moves == ()


@pytest.mark.parametrize(
    ("settings", "saved"),
    [
        ({"fuel_price": 20}, 160),
        ({"km_per_litre": 5}, 80),
        ({"fuel_price": 20, "fleet": (VehicleType(cost_per_km=3, fixed_cost=7),)}, 127),
    ],
)
def test_fuel_prices_the_km_unless_the_fleet_has_its_own_costs(settings, saved):
    assert planned(A, C, **settings).moves[0].routing_saved == pytest.approx(saved)


def test_a_visit_moves_again_and_merges():
    week = planned(f"C,atm,30,40,10,{MON}", f"A,atm,30,0,1000000,{TUE}", f"C,atm,30,40,5,{WED}")
    assert [(move.origin, move.target) for move in week.moves] == [(WED, TUE), (TUE, MON)]
    assert visits(week) == [{"C": 15}, {"A": 1000000}, {}]


def test_a_closed_day_gets_nothing_and_its_interest_is_paid():
    week = planned(A, C.replace(str(TUE), str(THU)), daily_interest=0.0001)
    assert (visits(week)[1:], week.moves[0].interest) == ([{}, {}, {}], pytest.approx(30))
    assert planned(A, C, closed=("mon",)).moves == planned(A, C, closed=(str(MON),)).moves == ()


@pytest.mark.parametrize(("size", "moves"), [(109, 0), (110, 1)])
def test_an_atm_is_not_overfilled(size, moves):
    rows = f"C,atm,30,40,10,{MON},{size}", f"C,atm,30,40,100,{TUE},"
    assert len(planned(*rows, more=",max_stock").moves) == moves


def test_no_move_breaks_a_rule_takes_a_pickup_early_or_was_rejected():
    assert planned(A, C, fleet=(VehicleType(count=1, capacity=100000),)).moves == ()
    assert planned(f"{A},", f"{C},5", more=",pickup").moves == ()
    assert planned(A, C, rejected=(("C", TUE),)).moves == ()


@pytest.mark.slow
def test_best_moves_a_group_that_no_single_switch_pays_for():
    twins = [f"{name},atm,30,40,100,{TUE}" for name in "CE"]
    assert planned(A, *twins).moves == ()
    assert [move.ids for move in planned(A, *twins, method="best", seconds=3).moves] in (
        [("C", "E")],
        [("E", "C")],
    )


@pytest.mark.slow
def test_dearer_fuel_and_cheaper_money_make_more_moves():
    study = start_price_study(planned(A, C, daily_interest=0.0005))
    study.wait()
    moves = [len(job.result.moves) for job in study.finished.values()]
    assert moves == [1, 0, 0, 1, 1, 0, 1, 1, 1]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([A], "has 1 date, and a schedule needs at least two"),
        ([A, C.replace("2026", "2027")], "limit of 62 days"),
    ],
)
def test_what_is_no_schedule_is_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        planned(*rows)


@pytest.mark.slow
@pytest.mark.parametrize("seeds", [range(15), range(15, 30)])
def test_cash_is_conserved_no_visit_is_late_and_the_total_never_rises(seeds):
    moves = 0
    for seed in seeds:
        rng = random.Random(seed)
        spots = [f"{n},atm,{rng.randint(-30, 30)},{rng.randint(-30, 30)}" for n in range(8)]
        dates = [MON + dt.timedelta(n) for n in rng.sample(range(6), 4)]
        rows = [
            f"{spot},{rng.randint(0, 9)}000,{date},{rng.choice(['', 12000])},{rng.choice(['', 90])}"
            for date in dates
            for spot in rng.sample(spots, rng.randint(1, 6))
        ]
        settings = {
            "fleet": (VehicleType(capacity=20000, fixed_cost=rng.choice([0, 20]), max_km=130),),
            "more": ",max_stock,close",
            "daily_interest": rng.choice([0, 0.0002, 0.002]),
        }
        weeks = [planned(*rows, **settings)]
        if seed % 3 == 0:
            weeks.append(planned(*rows, **settings, method="best", seconds=0.8))
            if not weeks[1].notes:  # a machine too slow for Switch to finish says so
                assert evaluate_week(weeks[1]).total <= evaluate_week(weeks[0]).total + 1e-6, seed
        for week in weeks:
            books, before = evaluate_week(week), evaluate_week(week, week.baseline)
            early = (books.delivered - before.delivered).cumsum(axis=1)
            assert (early.min(), np.abs(early[:, -1]).max()) == (0, 0), seed
            assert books.total <= before.total + 1e-6, seed
            assert is_feasible_week(week), seed
            assert not any(day.deliveries for day in week.days if day.date not in dates), seed
            sizes = np.array([[machine.max_stock] for machine in week.machines])
            assert (early + before.delivered <= sizes).all(), seed
            moves += len(week.moves)
    assert moves > 20


def test_one_id_at_two_places_is_not_merged():
    assert planned(A, C.replace("C,", "A,")).moves == ()


def test_visits_on_a_closed_day_and_cash_that_was_edited_away_are_faults():
    closed = planned(A, C, closed=("mon",))
    assert (week_faults(closed), is_feasible_week(closed)) == (
        ["Mon 2 Mar is closed, and has 1 visit."],
        False,
    )
    week = planned(A, C, daily_interest=0.01)
    nothing = PlannedDay(TUE, replace(week.days[1].problem, sites=week.days[1].problem.depots))
    (fault,) = week_faults(replace(week, days=(week.days[0], nothing)))
    assert fault.endswith("late or missing at ATM C.")
