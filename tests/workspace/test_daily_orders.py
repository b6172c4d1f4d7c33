"""A planner's days with a register, with no dashboard."""

import random
from dataclasses import replace

import pytest

from engine import InputError, Rules, Security
from engine.base import visitor
from engine.editing import amendments, locking, moves
from engine.editing.roster import InsertionPlace
from engine.intake.fleet import insured_for
from engine.intake.register.model import Outage, StandingOrder
from engine.outputs.order_tables import OrderSummary
from engine.outputs.register_workbook import register_workbook
from engine.store import plan_list, sharing
from engine.store.document_tables import REGISTERS
from engine.store.plan_stops import plans_with_stop
from engine.studies.scenarios import scenarios_of
from engine.workspace import daily_orders, files, order_changes, registers
from tests.support.editing import faults, unserved
from tests.support.registers import (
    MONDAY,
    NETWORK,
    TUESDAY,
    WEDNESDAY,
    demands,
    fleet,
    solve_in,
    source,
)

ALL = "id,amount\n7,100\n12,100\nIST-3,100\nA4,100\nA5,100\n"


def new_tab():
    return files.first_workspace()


def with_network(sites=NETWORK, name="network.csv"):
    workspace = new_tab()
    workspace.open_file(source(sites, name))
    workspace.set_fleet(fleet())
    return workspace


@pytest.fixture
def workspace():
    workspace = with_network()
    registers.make_register(workspace)
    return workspace


def load(workspace, text, day=MONDAY, name="orders.csv"):
    daily_orders.open_orders(workspace, source(text, name), day)


def planned(workspace, text=ALL, day=MONDAY):
    load(workspace, text, day)
    solve_in(workspace)
    return workspace


def routes(workspace):
    return {r.vehicle: [v.id for v in r.visits[1:-1]] for r in workspace.state.plan.routes}


def set_rules(workspace, **security):
    workspace.change(rules=Rules(security=Security(**security)))


def test_the_second_morning_needs_only_ids_and_amounts(workspace):
    tab = new_tab()
    assert tab.draft.name.startswith("network, 20")
    files.open_any(tab, source("ATM No;Tutar\n7;300\na4;300\n", "2099-01-06.csv"))
    solve_in(tab)
    assert (tab.work.name, demands(tab.draft)) == ("network, 2099-01-06", {"007": 300, "A4": 300})
    assert (tab.state.evaluation.feasible, len(routes(tab))) == (True, 2)  # each is insured for 400
    assert tab.dropped_settings == []
    assert routes(new_tab()) == routes(tab)


def test_with_no_register_a_new_tab_opens_on_the_sample_and_orders_say_what_they_need():
    with_network()
    tab = new_tab()
    assert tab.draft.is_sample
    files.open_any(tab, source(ALL))
    assert "they need a register" in str(tab.obstacle)
    assert [entry.name for entry in plan_list.entries()] == ["network"]


@pytest.mark.parametrize(
    "text", ["id,note\n7,soon\n", "colour,shape\nred,round\n", b"PK\x03\x04 no"]
)
def test_a_refused_file_leaves_no_plan_behind(workspace, text):
    before = plan_list.entries(), workspace.work
    with pytest.raises(InputError):
        files.open_any(workspace, source(text))
    assert (plan_list.entries(), workspace.work) == before


def test_a_full_file_in_a_new_tab_drops_no_limit_unseen():
    with_network()
    tab = new_tab()
    tab.open_file(source(NETWORK, "again.csv"))
    assert "Van, Insured for: 400 → none" in tab.dropped_settings
    tab.take_earlier_settings()
    assert (tab.draft.problem.fleet, tab.dropped_settings) == (fleet(), [])


def test_a_full_file_of_the_registers_sites_gets_its_depot_and_fleet(workspace):
    tab = new_tab()
    files.open_any(tab, source("id,x,y,demand\n007,10,0,5\n012,20,0,6\nNew,3,3,7\n", "full.csv"))
    problem = tab.draft.problem
    assert ([d.id for d in problem.depots], problem.fleet, len(problem.stops)) == (
        ["D"],
        fleet(),
        3,
    )


def test_a_question_waits_and_its_answer_is_remembered(workspace):
    load(workspace, "id;tutar\n7;1.250\n")
    question = workspace.registers.orders_question
    assert workspace.draft.orders is None
    choice = next(each for each in question.error.choices if each.label.endswith("1250"))
    daily_orders.open_orders(
        workspace, question.source, question.day, question.options.with_changes(choice.changes)
    )
    assert (workspace.draft.day, demands(workspace.draft)) == (MONDAY, {"007": 1250})
    load(workspace, "id;tutar\n12;2.500\n", TUESDAY)
    assert demands(workspace.draft) == {"012": 2500}


def test_a_second_file_amends_the_day_and_keeps_the_planners_edits(workspace):
    planned(workspace)
    (ref,) = moves.roster_of(workspace.state).visits_to("A5")
    workspace.edit(moves.move, ref, InsertionPlace("Van 3", 1))
    workspace.edit(amendments.change_site, "012", {"demand": 70.0, "service_min": 30.0})
    workspace.edit(amendments.remove_site, "IST-3")
    workspace.edit(amendments.add_stop, (5.0, 5.0), {"id": "Fair", "demand": 10.0})
    before, tab = routes(workspace), new_tab()
    load(tab, "id,amount\nB1,20\n12,90\nIST-3,100\n7,0\nA5,150\n", name="late.csv")

    assert demands(tab.draft) == {"B1": 20, "012": 70, "A5": 150, "A4": 100, "Fair": 10}
    assert (tab.draft.problem.site("012").service_min, faults(tab.state), unserved(tab.state)) == (
        30,
        [],
        [],
    )
    for van, stops in routes(tab).items():
        assert [s for s in stops if s != "B1"] == [s for s in before[van] if s != "007"]
    summary = OrderSummary(tab.draft, tab.draft.orders)
    assert ("By hand", "012", 70, "The order is for 90.", ()) in summary.findings
    assert summary.total_rows()[-2:] == [
        {"Orders": "Changed by hand", "Count": 3, "Amount": -110},
        {"Orders": "To deliver", "Count": 5, "Amount": 350},
    ]
    assert len(plan_list.entries()) == 2

    later = new_tab()
    order_changes.drop_earlier_orders(later)
    assert "A4" not in demands(later.draft)
    later.go_to(later.work.history.present - 2)
    assert routes(later) == before


def test_a_second_file_does_not_rewrite_what_was_driven(workspace):
    planned(workspace).edit(locking.freeze, 16 * 60)
    with pytest.raises(InputError, match="Kızılay"):
        load(workspace, "id,amount\n7,200\n", name="late.csv")
    assert demands(workspace.draft)["007"] == 100


def test_an_unknown_id_is_corrected_or_added_to_the_register(workspace):
    planned(workspace, "id,amount\n7,100\nIST3,50\nA9,60\n")
    assert unserved(workspace.state) == ["IST3", "A9"]
    typo, new = OrderSummary(workspace.draft, workspace.draft.orders).unknown_lines
    order_changes.correct_id(workspace, typo, "IST-3")
    order_changes.add_to_register(workspace, new, {"name": "Mall", "x": 4.0, "y": 4.0})
    assert (demands(workspace.draft), unserved(workspace.state)) == (
        {"007": 100, "IST-3": 50, "A9": 60},
        [],
    )
    assert workspace.register.register.log[-1].changes == ("Added A9 Mall",)


def test_what_yesterday_left_unserved_is_offered_once(workspace):
    registers.change_register(workspace, lambda r: r.with_outage(Outage("12", MONDAY, MONDAY)))
    planned(workspace, "id,amount\n7,100\n12,120\nA4,4000\n")
    load(workspace, "id,amount\nA4,100\n", TUESDAY)
    assert [(line.site_id, line.amount) for line in order_changes.leftovers(workspace.draft)] == [
        ("012", 120)
    ]
    order_changes.add_leftovers(workspace)
    assert (demands(workspace.draft), order_changes.leftovers(workspace.draft)) == (
        {"A4": 100, "012": 120},
        [],
    )


def test_earlier_days_give_the_last_arrivals_and_the_usual_amount(workspace):
    set_rules(workspace, arrival_gap_min=30)
    registers.save_changes(workspace)
    starts = []
    for day in (MONDAY, TUESDAY, WEDNESDAY):
        (journey,) = planned(new_tab(), "id,amount\n7,30\n", day).state.evaluation.journeys
        starts.append(journey.stops[0].start_min)
    assert starts == [490, 520, 550]
    load(workspace, "id,amount\n7,300\n", WEDNESDAY.replace(day=20))
    (finding,) = OrderSummary(workspace.draft, workspace.draft.orders).findings
    assert finding.detail == "It usually gets 30."


def test_an_urgent_order_goes_first_and_stays_there(workspace):
    planned(workspace, "id,amount\n7,100\n12,100\n").set_fleet((replace(fleet()[0], count=1),))
    order_changes.add_urgent(workspace, "A4", {"demand": 50.0})
    assert (
        workspace.work.history.step.label == "Gave the urgent order of Çankaya to Van 1, at 08:20"
    )
    solve_in(workspace)
    load(workspace, "id,amount\n7,100\n12,100\nA4,\n", name="late.csv")
    tab = new_tab()
    assert (routes(tab)["Van 1"][0], faults(tab.state)) == ("A4", [])
    assert tab.state.problem.site("A4").label == "Urgent: Çankaya"
    assert registers.unsaved_changes(tab) == ["Van, Count: 3 → 1"]


def test_an_urgent_order_takes_the_earliest_place_that_breaks_no_rule(workspace):
    planned(workspace, "id,amount,close\n7,100,08:10\n12,100,\n").set_fleet(
        (replace(fleet()[0], count=1),)
    )
    order_changes.add_urgent(workspace, "A4", {"demand": 50.0})
    assert (routes(workspace), faults(workspace.state)) == ({"Van 1": ["007", "A4", "012"]}, [])


def test_after_a_freeze_an_urgent_order_needs_a_van_that_has_the_cash(workspace):
    planned(workspace, "id,amount\n7,100\n12,100\n").edit(locking.freeze, 8 * 60 + 5)
    first = routes(workspace)["Van 1"][0]
    with pytest.raises(InputError, match="Van 1 has already set out for"):
        order_changes.add_urgent(workspace, first, {"demand": 50.0})
    order_changes.add_urgent(workspace, "A4", {"demand": 50.0})
    assert (routes(workspace)["Van 2"], faults(workspace.state)) == (["A4"], [])


def test_a_saved_plan_keeps_the_register_as_it_was(workspace):
    past = planned(workspace, day=MONDAY.replace(year=2020))
    cost, plan_id = past.state.evaluation.cost, past.work.saved_as.id
    registers.change_register(
        workspace, lambda r: r.with_site("007", {"x": 90.0}).with_site("A4", None)
    )
    assert order_changes.is_behind_register(workspace)
    REGISTERS.delete(workspace.register.id)
    tab = new_tab()
    tab.open_saved(plan_id)
    assert (tab.state.evaluation.cost, tab.work.remark) == (cost, "")


def test_todays_plan_follows_an_outage_and_its_end(workspace):
    planned(workspace)
    van, site = Outage("Van 1", MONDAY, is_van=True), Outage("007", MONDAY)
    registers.change_register(workspace, lambda r: r.with_outage(van).with_outage(site))
    assert ("Van 1" in routes(workspace), unserved(workspace.state), faults(workspace.state)) == (
        False,
        ["007"],
        [],
    )
    registers.change_register(workspace, lambda r: r.without(van).without(site))
    assert (unserved(workspace.state), bool(workspace.state.problem.locks)) == ([], False)


def test_a_days_changes_reach_the_register_only_when_they_are_kept(workspace):
    planned(workspace).set_fleet(insured_for(fleet(), 300))
    workspace.edit(amendments.move_site, "007", (11.0, 0.0))
    workspace.edit(amendments.change_site, "012", {"demand": 70.0})
    changes = ["Van, Insured for: 400 → 300", "Moved 007 Kızılay: by 1.0 km"]
    assert registers.unsaved_changes(workspace) == changes

    tab = new_tab()
    load(tab, ALL, TUESDAY)
    assert tab.dropped_settings == ["Van, Insured for: 300 → 400"]
    registers.save_changes(workspace)
    assert (
        registers.unsaved_changes(workspace),
        list(workspace.register.register.log[-1].changes),
    ) == ([], changes)
    order_changes.follow_register(tab)
    assert (tab.draft.problem.fleet[0].insured_limit, tab.draft.problem.site("007").x) == (300, 11)


def test_the_orders_move_to_another_day_with_the_planners_edits(workspace):
    planned(workspace).edit(amendments.add_stop, (5.0, 5.0), {"id": "Fair", "demand": 10.0})
    before = routes(workspace)
    daily_orders.move_to_day(workspace, TUESDAY)
    assert (new_tab().work.name, routes(new_tab())) == ("network, 2099-01-06", before)
    load(workspace, ALL, MONDAY)
    with pytest.raises(InputError, match="2099-01-06 already has a plan"):
        daily_orders.move_to_day(workspace, TUESDAY)


def test_a_master_list_waits_until_it_is_applied(workspace):
    registers.open_master_list(
        workspace, source(NETWORK.replace("A5,Çankaya", "A6,Bahçeli"), "master.csv")
    )
    assert "A5" in workspace.register.register.by_id
    registers.change_register(workspace, lambda r: replace(r, currency="TRY"))
    registers.apply_master_list(workspace)
    network = workspace.register.register
    assert (network.currency, network.log[-1].changes) == (
        "TRY",
        ("Added A6 Bahçeli", "Retired A5 Çankaya"),
    )


def test_orders_find_their_register_among_several(workspace):
    exported = register_workbook(workspace.register.register)
    registers.make_register(with_network("id,kind,x,y\nV,depot,0,0\nX1,atm,1,1\n", "east.csv"))
    tab = new_tab()
    load(tab, ALL)
    assert tab.work.name == "network, 2099-01-05"
    files.open_any(tab, source(exported, "copy.xlsx"))
    assert (len(REGISTERS.entries()), tab.obstacle) == (3, None)


def test_a_register_and_its_days_are_private_until_it_is_shared():
    ada, bob = visitor.Visitor("ada"), visitor.Visitor("bob")
    with visitor.acting_for(ada):
        registers.make_register(own := with_network())
    with visitor.acting_for(bob):
        assert new_tab().register is None
    with visitor.acting_for(ada):
        sharing.share("registers", own.register.id, True)
        planned(own)
    with visitor.acting_for(bob):
        load(tab := new_tab(), "id,amount\nB1,20\n", name="late.csv")
        assert (len(demands(tab.draft)), tab.work.saved_as.id) == (6, own.work.saved_as.id)
        registers.change_register(tab, lambda r: replace(r, currency="TRY"))
        assert [entry.author for entry in tab.register.register.log] == ["ada", "bob"]
        with pytest.raises(InputError, match="Only the planner who made it"):
            REGISTERS.delete(tab.register.id)


def test_saved_plans_are_found_by_date_and_by_atm(workspace):
    monday = planned(workspace, "id,amount\n7,100\n").work.saved_as.id
    tuesday = planned(workspace, "id,amount\n12,100\nA4,5\n", TUESDAY).work.saved_as.id
    assert plans_with_stop("7") == plans_with_stop("kizil") == {monday: "007 Kızılay"}
    plan_list.duplicate(tuesday)
    assert len(plans_with_stop("ulus")) == 2
    for text in ("2099-01-05", "05.01.2099", "5.1.2099", "monday", "5 January"):
        assert [e.id for e in plan_list.entries() if plan_list.is_found_by(text, e, "")] == [monday]


def test_an_order_that_becomes_urgent_stays_in_the_banks_total(workspace):
    order_changes.add_urgent(planned(workspace), "A4", {})
    order_changes.add_urgent(workspace, "012", {"demand": 130.0})
    rows = OrderSummary(workspace.draft, workspace.draft.orders).total_rows()
    assert [row["Amount"] for row in rows] == [500, 30, 530]
    assert [stop.id for stop in workspace.state.problem.stops if stop.is_urgent] == ["012", "A4"]
    assert faults(workspace.state) == []


def totals(workspace):
    rows = OrderSummary(workspace.draft, workspace.draft.orders).total_rows()
    return {row["Orders"]: row["Amount"] for row in rows}


def change(workspace, make):
    registers.change_register(workspace, make)


def test_any_run_of_files_under_one_name_plans_each_sites_last_order(workspace):
    rng, due = random.Random(0), {}
    for _ in range(25):
        sites = rng.sample(["007", "012", "IST-3", "A4", "A5", "B1"], rng.randint(1, 4))
        orders = {site: rng.choice([0, 60, 120]) for site in sites}
        load(workspace, "id,amount\n" + "".join(f"{s},{a}\n" for s, a in orders.items()))
        due |= orders
        assert demands(workspace.draft) == {site: amount for site, amount in due.items() if amount}
        assert set(totals(workspace).values()) == {sum(due.values())}


def test_two_planners_changes_to_the_register_do_not_undo_each_other(workspace):
    planned(workspace).change(rules=Rules(even_hours=True))
    workspace.edit(amendments.add_van, "Van")
    other = new_tab()
    load(other, ALL, TUESDAY)
    set_rules(other, pavement_limit=150)
    other.set_fleet(insured_for(fleet(), 200))
    registers.save_changes(other)
    assert registers.unsaved_changes(workspace) == ["Van, Count: 3 → 4", "Even hours: off → on"]
    registers.save_changes(workspace)
    for settings in (workspace.draft.settings, workspace.register.register.settings):
        (van,), rules = settings.fleet, settings.rules
        assert (van.count, van.insured_limit) == (4, 200)
        assert (rules.even_hours, rules.security.pavement_limit) == (True, 150)


def test_a_limit_that_was_set_after_the_register_was_made_is_missed_aloud(workspace):
    set_rules(workspace, pavement_limit=150)
    load(workspace, ALL, day=None)
    assert (
        workspace.dropped_settings == new_tab().dropped_settings == ["Pavement limit: 150 → none"]
    )


def test_a_kept_edit_does_not_hide_a_later_change_to_the_register(workspace):
    planned(workspace).edit(amendments.change_site, "007", {"close": 600.0})
    registers.save_changes(workspace)
    change(workspace, lambda r: r.with_site("007", {"close": 540.0}))
    assert workspace.draft.problem.site("007").close_min == 540
    assert registers.unsaved_changes(workspace) == []


def test_each_day_of_a_file_of_several_is_a_plan_of_its_own(workspace):
    set_rules(workspace, arrival_gap_min=30)
    registers.save_changes(workspace)
    load(workspace, f"id,amount,date\n7,30,{MONDAY}\n7,40,{TUESDAY}\n7,50,{WEDNESDAY}\n", None)
    whole = workspace.work
    daily_orders.choose_day(workspace, MONDAY)
    solve_in(workspace)
    planned(workspace, "id,amount\n7,45\nA4,5\n", TUESDAY)
    assert workspace.draft.problem.rules.security.past_arrivals == {"007": (490,)}
    load(workspace, "id,amount\nA5,6\n", WEDNESDAY)
    assert demands(workspace.draft) == {"007": 50, "A5": 6}
    workspace.open_work(whole)
    daily_orders.choose_day(workspace, TUESDAY)
    assert (demands(workspace.draft), bool(workspace.state.plan)) == ({"007": 45, "A4": 5}, True)


def test_a_van_stays_out_of_service_in_a_scenario_and_in_a_larger_fleet(workspace):
    planned(workspace).set_fleet((replace(fleet()[0], count=2),))
    workspace.edit(locking.pin, "007", "Van 1")
    change(workspace, lambda r: r.with_outage(Outage("Van 3", MONDAY, is_van=True)))
    workspace.edit(amendments.add_van, "Van")
    for draft in (workspace.draft, *scenarios_of(workspace.draft, {}).values()):
        assert [route.vehicle for route in draft.problem.locks.routes] == ["Van 3"]


def test_a_full_file_says_which_outages_it_ignores(workspace):
    outage = Outage("007", workspace.registers.today)
    change(workspace, lambda r: r.with_outage(outage).with_outage(Outage("A4", MONDAY)))
    assert registers.ignored_outages(workspace) == [outage]


def test_a_zero_cancels_a_standing_order_and_a_blank_does_not(workspace):
    change(workspace, lambda r: r.with_standing_order(StandingOrder("B1", (0,), 300)))
    for amount, due in (("40", {"B1": 40}), ("0", {}), ("", {"B1": 300})):
        load(workspace, f"id,amount\n7,100\nB1,{amount}\n")
        assert demands(workspace.draft) == {"007": 100, **due}


def test_a_corrected_id_stays_corrected_and_keeps_the_planners_amount(workspace):
    load(workspace, "id,amount\n7,100\nIST3,50\n")
    workspace.change(edits={3: {"service_min": 9.0}})
    (typo,) = OrderSummary(workspace.draft, workspace.draft.orders).unknown_lines
    order_changes.correct_id(workspace, typo, "IST-3")
    load(workspace, "id,amount\nist3,60\n")
    assert demands(workspace.draft) == {"007": 100, "IST-3": 60}
    assert workspace.draft.problem.site("IST-3").service_min == 9


def test_what_was_driven_does_not_follow_the_register(workspace):
    planned(workspace, "id,amount\n7,100\n12,100\n").edit(locking.freeze, 16 * 60)
    change(workspace, lambda r: r.with_outage(Outage("007", MONDAY)).with_site("012", None))
    load(workspace, "id,amount\nA4,20\n", name="late.csv")
    assert (demands(workspace.draft), faults(workspace.state)) == (
        {"007": 100, "012": 100, "A4": 20},
        [],
    )


def test_a_stale_tab_amends_the_plan_as_it_now_is(workspace):
    planned(workspace, "id,amount\n7,100\n")
    order_changes.add_urgent(new_tab(), "A4", {"demand": 50.0})
    load(workspace, "id,amount\n12,20\n", name="late.csv")
    assert (set(demands(workspace.draft)), len(plan_list.entries())) == ({"007", "A4", "012"}, 2)


def test_a_day_whose_register_is_gone_writes_to_no_other(workspace):
    load(workspace, "id,amount\n7,100\nA9,5\n")
    registers.make_register(
        other := with_network("id,kind,x,y\nV,depot,0,0\nX1,atm,1,1\n", "east.csv")
    )
    REGISTERS.delete(workspace.draft.register_id)
    (line,) = OrderSummary(workspace.draft, workspace.draft.orders).unknown_lines
    with pytest.raises(InputError, match="not among the saved ones"):
        order_changes.add_to_register(workspace, line, {"x": 1.0, "y": 1.0})
    assert "A9" not in other.register.register.by_id


def test_the_vans_of_a_closed_depot_stay_in_and_it_cannot_be_retired():
    workspace = with_network(NETWORK + "1,East,depot,30,0,,,,\n")
    workspace.set_fleet(
        (replace(fleet()[0], depot="D"), replace(fleet()[0], name="E", depot="East"))
    )
    registers.make_register(workspace)
    with pytest.raises(InputError, match='The vans "E" need the depot East'):
        change(workspace, lambda r: r.with_site("1", None))
    load(workspace, "id,amount\n12,100\n1,50\n12,abc\n")
    assert len(workspace.draft.problem.depots) == 2
    assert totals(workspace) == {
        "In the bank's files": 150,
        "Unknown": -50,
        "Unreadable": -100,
        "To deliver": 0,
    }
    change(workspace, lambda r: r.with_outage(Outage("East", MONDAY)))
    assert [van.count for van in workspace.draft.problem.fleet] == [3, 0]
