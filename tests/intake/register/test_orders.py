"""Reading orders, and matching them with a register."""

import datetime as dt
import random

import pytest

from engine import InputError, Plan, Rules, evaluate
from engine.intake.register.model import Outage, StandingOrder
from engine.outputs.order_tables import OrderSummary
from engine.tables.notices import AmbiguityError
from tests.support.registers import (
    MONDAY,
    NETWORK,
    THURSDAY,
    TUESDAY,
    demands,
    ordered,
    register,
)


def findings(draft):
    return [(f.kind, f.site, f.detail) for f in OrderSummary(draft, draft.orders).findings]


def set_aside(draft):
    return {stop.id: stop.reason for stop in draft.problem.set_aside}


def test_only_ordered_sites_are_stops_and_they_keep_what_the_register_knows():
    problem = ordered("id,amount\n007,250\n").problem
    (stop,) = problem.stops
    assert (stop.name, stop.x, stop.demand, stop.service_min) == ("Kızılay", 10, 250, 5)
    assert (problem.depots[0].id, problem.fleet[0].insured_limit) == ("D", 400)
    assert problem.name == "network, 2099-01-05"


@pytest.mark.parametrize(
    ("given", "site_id"),
    [("7", "007"), ("7.0", "007"), ("0007", "007"), ("a4", "A4"), ("ıst-3", "IST-3"),
     ("İST-3", "IST-3"), ("KIZILAY", "007"), ("isiklar", "IST-3")],
)  # fmt: skip
def test_a_site_is_found_whatever_excel_and_the_keyboard_did(given, site_id):
    assert demands(ordered(f"id,amount\n{given},250\n")) == {site_id: 250}


def test_what_makes_two_sites_alike_matches_neither():
    network = register(NETWORK + "07,,atm,5,5,,,,\na4,,atm,6,6,,,,\n12,,atm,7,7,,,,\n")
    draft = ordered("id,amount\n7,1\nÇankaya,2\na4,3\n12,4\n", network)
    assert demands(draft) == {"a4": 3, "12": 4}
    assert set_aside(draft) == {
        "7": '"7" could be 007 or 07.',
        "Çankaya": '"Çankaya" could be A4 or A5.',
    }
    assert ("Doubtful id", "12", "If its zeros were dropped, it is 012.") in findings(draft)


def test_a_name_beside_the_id_settles_a_doubt_or_raises_one():
    draft = ordered("id,name,amount\n99,Ulus,100\nA4,Kızılay,100\n")
    assert demands(draft) == {"012": 100, "A4": 100}
    assert [detail for _, _, detail in findings(draft)] == [
        '"99" was found by its name.',
        "Its name is that of 007. The id was followed.",
    ]


def test_no_order_is_dropped():
    network = register().with_outage(Outage("Ulus", MONDAY, reason="flooded"))
    draft = ordered("id,amount\nIST3,10\n,20\n12,30\n7,lots\nD,40\nA4,100\n", network)
    assert set_aside(draft) == {
        "IST3": '"IST3" is not in the register. The nearest: IST-3.',
        "orders.csv, row 3": "The order names no site.",
        "012": "012 is out of service from 2099-01-05 until further notice (flooded).",
        "007": 'orders.csv, row 5, column "demand": "lots" is not a number. The row is set aside.',
        "D-2": "D is a depot, which takes no order.",
    }
    assert len(evaluate(draft.problem, Plan()).unserved) == 6


def test_the_summary_counts_every_row_and_flags_odd_amounts():
    draft = ordered("id,amount\n7,600\n12,9\nA4,60\na4,50\nA5,\nIST-3,0\nZZZZ,1\n")
    assert demands(draft) == {"007": 600, "012": 9, "A4": 110}
    assert OrderSummary(draft, draft.orders).headline() == (
        "orders.csv: 7 orders for 720; 4 matched, 1 unknown, 2 blank, 1 site repeated."
    )
    assert [(kind, detail) for kind, _, detail in findings(draft)][1:4] == [
        ("Too much", "It holds at most 500."),
        ("Unusual", "It usually gets 100."),
        ("Repeated", "Added up: 60 + 50."),
    ]


def test_the_totals_lead_from_the_file_to_the_vans_whatever_the_orders():
    network = register().with_outage(Outage("A5", MONDAY))
    network = network.with_standing_order(StandingOrder("B1", (0,), 300))
    for seed in range(60):
        rng = random.Random(seed)
        ids = rng.choices(["7", "012", "a4", "A5", "B1", "D", "nowhere", ""], k=rng.randint(2, 9))
        amounts = [rng.choice([0, 10, 250, 999]) for _ in ids]
        rows = "".join(f"{site},{amount}\n" for site, amount in zip(ids, amounts, strict=True))
        draft = ordered(f"id,amount\nIST-3,3\n{rows}", network)
        first, *steps, last = OrderSummary(draft, draft.orders).total_rows()
        assert first["Amount"] == 3 + sum(amounts), seed
        assert {step["Orders"] for step in steps} <= {
            "Unknown",
            "Out of service",
            "Standing orders",
        }
        assert first["Amount"] + sum(step["Amount"] for step in steps) == last["Amount"], seed
        assert last["Amount"] == sum(demands(draft).values()), seed


@pytest.mark.parametrize(
    "text",
    [
        "7\t250\nA4\t1300\n",
        "ATM Kodu;Tutar (TL)\n7;250,00\nA4;1.300,00\nTOPLAM;1.550,00\n",
        "Sıra No;Makine;Para\n1;7;250\n2;A4;1300\n",
        "Günlük ikmal listesi\n\nATM Adı,Yükleme\nKızılay,250\nA4,1300\n",
    ],
)
def test_the_columns_are_found_by_their_cells_where_the_header_does_not_say(text):
    draft = ordered(text)
    assert (demands(draft), set_aside(draft)) == ({"007": 250, "A4": 1300}, {})


def test_row_numbers_are_not_taken_for_ids_that_look_like_them():
    network = register(
        "id,kind,x,y\nD,depot,0,0\n" + "".join(f"{n},atm,{n},0\n" for n in range(1, 9))
    )
    assert demands(ordered("No,Makine,Tutar\n1,5,70\n2,8,90\n", network)) == {"5": 70, "8": 90}
    assert demands(ordered("id,para\n1,5\n2,8\n", network)) == {"1": 5, "2": 8}


def test_a_total_that_does_not_add_up_is_noticed():
    draft = ordered("id,amount\n7,250\nA4,100\nTotal,450\n")
    assert draft.orders.latest.notices == (
        "orders.csv, row 4: This total is 450, but all the orders come to 350.",
    )


def test_two_columns_that_could_be_the_amounts_are_asked_about():
    text = "id,dün,bugün\n7,20,30\nA4,40,50\n"
    with pytest.raises(AmbiguityError, match="Which column holds the amounts") as raised:
        ordered(text)
    assert demands(ordered(text, **raised.value.choices[1].changes)) == {"007": 30, "A4": 50}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,note\n7,soon\n", "No column of amounts"),
        ("colour,shape\nred,round\n", "No column has ids"),
    ],
)
def test_a_file_that_holds_no_orders_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        ordered(text)


def test_other_columns_override_the_register_for_the_day():
    draft = ordered("id,amount,pickup,hours,service_min\n7,250,30,09:00-10:00,\nA4,,80,,20\n")
    one, other = draft.problem.stops
    assert (one.pickup, one.open_min, one.close_min, one.is_daily, one.service_min) == (
        30,
        540,
        600,
        True,
        5,
    )
    assert (other.demand, other.pickup, other.service_min) == (0, 80, 20)


@pytest.mark.parametrize(
    ("name", "text", "day"),
    [
        ("orders.csv", "id,amount\n7,5\n", MONDAY),
        ("siparis_20990106.csv", "id,amount\n7,5\n", TUESDAY),
        ("06.01.2099 ikmal.csv", "id,amount\n7,5\n", TUESDAY),
        ("2099-13-45.csv", "id,amount\n7,5\n", MONDAY),
        ("2099-01-06.csv", "id,amount,date\n7,5,2099-01-08\n", THURSDAY),
    ],
)
def test_the_date_is_in_the_rows_or_in_the_files_name(name, text, day):
    assert ordered(text, name=name).date == day


def test_a_standing_order_joins_on_its_days_unless_the_file_has_another():
    network = register().with_standing_order(StandingOrder("main branch", (0, 3), 300))
    days = (MONDAY + dt.timedelta(days) for days in range(7))
    joins = ["B1" in demands(ordered("id,amount\n7,5\n", network, day=day)) for day in days]
    assert joins == [True, False, False, True, False, False, False]
    assert demands(ordered("id,amount\nB1,120\n", network)) == {"B1": 120}


def test_a_branch_that_usually_orders_cash_gives_none_on_the_days_that_it_does_not():
    sites = NETWORK + "B2,,branch,5,5,,,,\n"
    problem = ordered("id,amount\n7,5\n", register(sites, rules=Rules(reload=True))).problem
    assert [site.id for site in problem.reload_sites] == ["D", "B2"]


def test_a_van_is_out_of_service_on_both_dates_and_between_them():
    network = register().with_outage(Outage("Van 2", TUESDAY, THURSDAY, is_van=True))
    days = (MONDAY + dt.timedelta(days) for days in range(5))
    locks = (ordered("id,amount\n7,5\n", network, day=day).problem.locks for day in days)
    assert [[r.vehicle for r in each.routes] for each in locks] == [[], *[["Van 2"]] * 3, []]


def test_hospitals_are_ordered_by_id_alone():
    network = register("id,kind,x,y,beds\nD,depot,0,0,\nH1,hospital,1,0,100\nH2,hospital,2,0,50\n")
    assert demands(ordered("id\nH1\n", network)) == {"H1": 38.4}
