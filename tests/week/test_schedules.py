import datetime as dt
import random
from dataclasses import replace

import numpy as np
import pytest

from engine import InputError, Rules, Security, VehicleType
from engine.outputs.week_tables import week_faults
from engine.week.evaluation import evaluate_week, is_feasible_week
from engine.week.model import PlannedDay, WeekTerms
from engine.week.planning import plan_week, prepare
from engine.week.prices import start_price_study
from tests.support.editing import from_table

MON, TUE, WED, THU = (dt.date(2026, 3, day) for day in (2, 3, 4, 5))
# Apart, A and C take 60 + 100 km; together, 120. So 40 km is worth 0.0004 a day on 100,000.
A, C = f"A,atm,30,0,5000,{MON}", f"C,atm,30,40,100000,{TUE}"


def planned(*rows, fleet=None, more="", depot="D,depot,0,0,,", rules=None, **terms):
    table = "\n".join([f"id,kind,x,y,demand,date{more}", depot, *rows])
    terms = WeekTerms(**{"method": "switch", "seconds": 600, **terms})
    draft = from_table(table, fleet=fleet, rules=rules).draft
    return plan_week(prepare(draft, terms, None), terms)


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


@pytest.mark.parametrize(("stock", "moves"), [(105_000, 1), (104_000, 0)])
def test_a_visit_comes_forward_only_if_the_vault_has_its_cash_that_day(stock, moves):
    week = planned(A, C, more=",stock", depot=f"D,depot,0,0,,,{stock}")
    assert (len(week.moves), is_feasible_week(week)) == (moves, True)
    assert week.notes == ("Vans may load up to its stock on each day afresh at: Depot D.",)


def test_a_branch_that_vans_can_load_from_stays_on_its_day():
    branch = f"C,branch,30,40,100000,{TUE},500"
    assert len(planned(A, branch, more=",stock", router="best").moves) == 1
    assert planned(A, branch, more=",stock", router="best", rules=Rules(reload=True)).moves == ()


@pytest.mark.parametrize("gap_min", [0, 30])
def test_every_day_that_a_planner_sees_drops_the_big_amount_first(gap_min):
    stops = ("A,atm,10,0,1", "B,atm,20,0,90000000", "C,atm,30,0,1")
    rows = [f"{stop},{date}" for stop in stops for date in (MON, TUE)]
    rules = Rules(security=Security(arrival_gap_min=gap_min))
    week = planned(*rows, rules=rules, seconds=1 if gap_min else 600)
    for day in (*week.days, *week.baseline):
        assert day.evaluation.exposure == pytest.approx(90_000_000 * 20)  # and not 40 km


def test_night_after_night_the_arrivals_vary_within_the_window():
    rows = [f"A,atm,30,0,5000000,{date},00:30,02:00" for date in (MON, TUE, WED)]
    week = planned(
        *rows,
        more=",open,close",
        fleet=(VehicleType(start_min=22 * 60, end_min=30 * 60),),
        rules=Rules(security=Security(arrival_gap_min=30, curfew_min=3 * 60)),
        seconds=1,
    )
    starts = [day.evaluation.journeys[0].stops[0].start_min for day in week.days]
    assert (starts, is_feasible_week(week)) == ([1470, 1500, 1530], True)
