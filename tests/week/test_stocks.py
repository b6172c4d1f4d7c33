import datetime as dt
import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from engine import InputError, Rules, VehicleType
from engine.outputs.week_tables import dry_rows, policy_rows, unvisited_rows, week_faults
from engine.week.evaluation import evaluate_week, is_feasible_week
from engine.week.visit_patterns import DeliveryBounds, VisitOption, cheapest, holding_cost
from tests.support.weeks import MONDAY, stock_week


def deliveries(week, atm="A"):
    return [day.deliveries.get(atm, 0) for day in week.days]


def test_cheap_money_makes_one_late_visit_and_dear_money_daily_ones():
    row = "A,atm,30,0,2500,"  # it pays out 1,000 a day, and there and back is 60 km
    week = stock_week([row], days=5)
    assert deliveries(week) == [0, 0, pytest.approx(2500, abs=20), 0, 0]
    assert evaluate_week(week).total == pytest.approx(
        60 + 0.0002 * (1500 + 500 + 2000 + 1000), abs=0.02
    )
    dear = stock_week([row], days=5, daily_interest=0.1)
    assert deliveries(dear) == pytest.approx([0, 0, 500, 1000, 1000], abs=20)


@pytest.mark.slow
def test_size_closed_days_cover_and_service_level_shape_the_amounts():
    def total(**terms):
        return sum(deliveries(stock_week(["A,atm,30,0,0,"], days=4, **terms)))

    assert total(cover_days=2) == pytest.approx(6000, abs=30)
    assert total(service_level=0.99) > total(service_level=0.8) > total()
    small = stock_week(["A,atm,30,0,0,2100"], days=4)
    assert deliveries(small) == pytest.approx([2000, 0, 2000, 0], abs=20)
    assert deliveries(stock_week(["A,atm,30,0,2500,"], days=5, closed=("wed",)))[1] > 2400


def test_an_atm_that_must_run_dry_is_named_with_its_day():
    week = stock_week(["A,atm,30,0,0,1500"], days=3, closed=("tue",))
    (row,) = dry_rows(week, evaluate_week(week))
    assert (row["Runs dry on"], row["Cash short"]) == ("Tue 3 Mar", pytest.approx(500, abs=20))
    assert (is_feasible_week(week), unvisited_rows(week)[0]["Runs dry on"]) == (False, "Mon 2 Mar")


def test_an_atm_that_no_van_can_reach_is_unserved_with_its_reason():
    week = stock_week(["A,atm,30,0,0,", "B,atm,900,0,0,"], fleet=(VehicleType(max_km=100),), days=2)
    assert "ATM B unserved. It is too far" in week_faults(week)[0]
    assert sum(deliveries(week)) >= 2000


def test_a_vault_gives_out_no_more_than_its_stock_on_each_day():
    week = stock_week(["A,atm,30,0,0,"], days=4, vault=2100)
    assert deliveries(week) == pytest.approx([2000, 0, 2000, 0], abs=110)
    assert (max(deliveries(week)) <= 2100, is_feasible_week(week)) == (True, True)
    assert week.notes[-1] == "Vans may load up to its stock on each day afresh at: Depot D."


@pytest.mark.parametrize(
    ("row", "kept", "supply"),
    [
        ("Z,branch,29,0,5000,", ["A"], 5000),
        ("Z,branch,29,0,5000,9000", ["A", "Z"], 0),
        ("B,branch,29,0,5000,", ["A", "B"], 0),  # its customers need that cash
    ],
)
def test_the_stock_of_a_branch_is_for_its_customers_or_for_vans_and_never_both(row, kept, supply):
    week = stock_week(["A,atm,30,0,0,", row], days=2, rules=Rules(reload=True))
    assert [atm.id for atm in week.machines] == kept
    assert {day.problem.site(row[0]).supply_in("") for day in week.days} == {supply}
    assert any(note.startswith("Not kept in cash") for note in week.notes) == bool(supply)


def test_a_replay_uses_withdrawals_that_the_plan_has_not_seen():
    week = stock_week(["A,atm,30,0,0,"], days=3, unseen=[1000, np.nan, 5000])
    assert sum(deliveries(week)) == pytest.approx(3000, abs=20)
    ours, regular = policy_rows(week, replay=True)
    assert (ours["Days dry"], ours["Cash short"]) == (1, pytest.approx(4000, abs=20))
    assert (regular["Policy"], evaluate_week(week).stock_outs) == ("Every 3 days", 0)
    assert "stands in for 1 gap" in week.notes[-1]


@pytest.mark.parametrize(
    ("rows", "terms", "cause"),
    [
        (["Z,atm,1,1,5,"], {}, 'matches no ATM. It has "A" and "B", and the sites\' ids are "Z"'),
        (["A,atm,1,1,,"], {}, "No site has a stock"),
        (["A,atm,1,1,5,"], {"method": "switch"}, "Switch needs a dated schedule"),
        (["A,atm,1,1,5,"], {"days": 1}, "A week is 2 to 62 days"),
        (["A,atm,1,1,5,"], {"start": MONDAY - dt.timedelta(999)}, "fewer than two days"),
        (
            ["A,atm,1,1,5,"],
            {"days": 2, "closed": ("mon", "tue")},
            "Every day of the week is closed",
        ),
    ],
)
def test_a_refusal_names_its_cause(rows, terms, cause):
    with pytest.raises(InputError, match=cause):
        stock_week(rows, **terms)


@pytest.mark.slow
def test_random_weeks_keep_every_rule_and_no_atm_runs_dry_or_overflows():
    for seed in range(12):
        rng = random.Random(seed)
        rows = [
            f"{name},atm,{rng.randint(-30, 30)},{rng.randint(-30, 30)},"
            f"{rng.randint(0, 3000)},{rng.choice(['', 3000, 5000])}"
            for name in "ABCDEFG".replace("D", "H")
        ]
        van = VehicleType(count=4, capacity=6000, max_km=140, cost_per_hour=rng.choice([0, 50]))
        van = replace(van, break_min=30, break_from_min=40, break_until_min=70) if seed % 2 else van
        week = stock_week(
            rows, fleet=(van,), closed=("thu",), service_level=0.9, cover_days=seed % 2
        )
        books = evaluate_week(week)
        assert is_feasible_week(week), seed
        paid = np.array([sum(machine.outflow) - machine.stock for machine in week.machines])
        assert books.delivered.sum(axis=1) - books.stocks[:, -1] == pytest.approx(paid), seed


def test_one_atms_cheapest_visits_match_brute_force():
    for seed in range(300):
        rng = random.Random(seed)
        uses = list(itertools.accumulate(rng.randint(0, 2) for _ in range(4)))
        stock, size = rng.randint(0, 2), rng.randint(2, 5)
        bounds = DeliveryBounds(
            [max(0, u - stock) for u in uses],
            [size - stock + u for u in [0, *uses[:-1]]],
            rng.choice([0, 1, 4]),
        )
        options = [
            [
                VisitOption(rng.randint(1, 9), rng.randint(1, 4), n + 1)
                for n in range(rng.randint(0, 2))
            ]
            for _ in uses
        ]
        costs = []
        for amounts in itertools.product(range(5), repeat=4):
            totals = zip(bounds.least, itertools.accumulate(amounts), bounds.most, strict=True)
            if all(least <= total <= most for least, total, most in totals):
                visits = [
                    min((c.cost for c in day if c.room >= q), default=np.inf)
                    for day, q in zip(options, amounts, strict=True)
                    if q
                ]
                costs.append(sum(visits) + holding_cost(bounds, amounts))
        pattern = cheapest(bounds, options)
        assert (pattern.cost if pattern else np.inf) == min(costs, default=np.inf), seed


def test_after_an_unavoidable_stock_out_the_order_still_fits():
    week = stock_week(["A,atm,30,0,0,1500"], days=6, closed=("tue", "wed", "thu"), cover_days=1)
    assert deliveries(week) == [1500, 0, 0, 0, 1000, 1500]
    assert not evaluate_week(week).returned.any()
    assert week.notes[-1].endswith("below their safety stock or cover: ATM A.")


def test_a_short_fleet_gives_up_the_cover_before_it_starves_an_atm():
    van = VehicleType(count=1, capacity=2100)
    week = stock_week(["A,atm,30,0,0,", "B,atm,0,40,0,"], fleet=(van,), days=3, cover_days=3)
    assert is_feasible_week(week)
    assert "The fleet is short, so this week does without cash left at its end." in week.notes
