"""A job belongs to its plan and its planner, not to a tab."""

import threading
from dataclasses import replace

import pytest

from engine import Rules
from engine.base.visitor import OWNER, Visitor, acting_for
from engine.editing import moves
from engine.editing.state import Edit
from engine.roads.opening import open_upload
from engine.store import plan_list, sharing
from engine.store.working_plan import WorkingPlan
from engine.tables.source import Source
from engine.workspace import item_jobs, upkeep
from engine.workspace.workspace import Workspace
from pages.state.session import Session
from tests.support.editing import paths, planned
from tests.support.geocoder import stand_in_geocoder
from tests.support.sign_in import CHIEF, MAKER, OTHER
from tests.support.square import square
from tests.support.tabs import refreshed, solved, solving, tend
from tests.support.tasks import until

SOLVED = ["Opened", "Solved with Savings"]


def new_tab():
    tab = Workspace(WorkingPlan.begin(Edit("Opened", planned(square(), "DABCD"))))
    tab.collect_results()
    return tab


def saved_labels(tab):
    return [step.label for step in WorkingPlan.reopen(tab.work.saved_as.id).history.steps]


@pytest.fixture
def tab():
    return new_tab()


def test_a_solve_goes_on_after_a_refresh_and_so_does_its_review(tab):
    solve = solving(tab)
    again = refreshed(tab)
    tend(600, again)
    assert (again.solve, solve.was_stopped) == (solve, False)
    again.solve.stop()
    solve.wait(60)
    again.collect_results()
    last = refreshed(again)
    assert (last.state.evaluation.cost, last.under_review.evaluation.cost) == (140, 160)
    last.keep()
    assert refreshed(last).under_review is None


def test_an_abandoned_solve_is_stopped_and_its_best_saved_once_in_its_planners_name():
    with acting_for(MAKER):
        solve = solving(tab := new_tab())
    tend(20)
    assert not solve.was_stopped
    tend(20)
    solve.wait(60)
    tend(), tend()
    with acting_for(MAKER):
        (entry,) = plan_list.entries()
        _, step = WorkingPlan.reopen(entry.id).history.steps  # as after a restart
        assert (
            (step.state.evaluation.cost, step.author) == (140, entry.saved_by) == (140, MAKER.name)
        )
        again = refreshed(tab)
        assert ("stopped early" in again.work.remark, bool(again.under_review)) == (True, True)
        assert refreshed(tab).work.remark == ""


def test_the_solve_of_a_plan_that_cannot_be_saved_is_abandoned_too(tmp_path):
    (tmp_path / "data").write_text("a file where the folder should be")
    solve = solving(tab := new_tab())
    tend(600)
    assert (tab.work.saved_as, solve.was_stopped) == (None, True)
    solve.wait(60)
    tend(600)
    tab.collect_results()
    assert (item_jobs.all_shared(), tab.state.evaluation.cost) == ([], 140)


def test_two_tabs_that_collect_at_once_get_one_result_and_no_copy(tab):
    tabs = [tab, *(refreshed(tab) for _ in range(3))]
    solved(tab)
    threads = [threading.Thread(target=each.collect_results) for each in tabs]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert {(each.state.evaluation.cost, each.solve) for each in tabs} == {(140, None)}
    assert (saved_labels(tab), len(plan_list.entries())) == (SOLVED, 1)


def test_a_click_in_a_tab_that_has_not_seen_two_solves_follows_them(tab):
    other = Session(refreshed(tab))
    solved(tab), solved(tab)
    tab.collect_results()
    other.edit(moves.unserve_all, ["A"])
    assert (len(saved_labels(tab)), len(plan_list.entries())) == (4, 1)


def test_a_click_that_would_overwrite_another_tabs_edit_still_makes_a_copy(tab):
    other = Session(refreshed(tab))
    tab.change(default_service_min=3)
    solved(tab)
    tab.collect_results()
    other.change(default_service_min=9)
    assert "(copy)" in other.workspace.work.name
    assert refreshed(tab).draft.default_service_min == 3


def test_a_tab_that_is_behind_applies_a_result_to_what_is_saved(tab):
    behind = refreshed(tab)
    solved(tab)
    tab.change(rules=Rules(split=True))
    behind.collect_results()
    assert saved_labels(tab) == ["Opened", "Changed the rules", SOLVED[1]]
    assert (behind.draft.rules.split, len(plan_list.entries())) == (True, 1)


def test_jobs_stay_with_their_plan_while_the_tab_has_another_open(tab):
    first, solve = tab.work.saved_as.id, solving(tab)
    tab.open_saved(new_tab().work.saved_as.id)
    tab.collect_results()
    tend(20, tab)
    assert (tab.solve, solve.was_stopped) == (None, False)
    tab.open_saved(first)
    tend(20, tab)
    assert (tab.solve, solve.was_stopped) == (solve, False)
    solve.stop()


def test_the_sample_is_saved_once_it_has_a_job_and_not_before():
    tab = Workspace.on_the_sample()
    tab.collect_results()
    until(lambda: tab.collect_results() or tab.state.plan)
    assert plan_list.entries() == []
    tab.methods.compare(tab.state, ["cavrs"], [], 5)
    tab.collect_results()
    assert refreshed(tab).methods.comparison is tab.methods.comparison is not None
    tab.methods.comparison.job.stop()


def test_deleting_a_plan_ends_its_solve_which_does_not_bring_it_back(tab):
    other, solve, plan_id = refreshed(tab), solving(tab), tab.work.saved_as.id
    plan_list.delete(plan_id)
    tab.forget(plan_id)
    solve.wait(60)
    assert (tab.collect_results(), other.collect_results(), solve.was_stopped) == ([], [], True)
    tend(600)
    assert (plan_list.entries(), tab.solve, paths(tab.state)) == ([], None, {"Van 1": "DABCD"})


@pytest.mark.parametrize("who", [OTHER, CHIEF, Visitor(MAKER.name, is_manager=True)])
def test_nobody_else_finds_a_planners_jobs_even_on_a_shared_plan(who):
    with acting_for(MAKER):
        tab = new_tab()
        sharing.share("plans", tab.work.saved_as.id, True)
        tab.methods.run_in_stages(tab.state, method="savings")
        solved(tab)
    with acting_for(who):
        theirs = refreshed(tab)
    assert (theirs.solve, theirs.methods.stages, saved_labels(tab)) == (None, None, ["Opened"])


def test_no_result_is_saved_for_a_planner_who_may_no_longer_open_the_plan():
    with acting_for(MAKER):
        own = new_tab()
        sharing.share("plans", own.work.saved_as.id, True)
    with acting_for(OTHER):
        solved(refreshed(own))
    with acting_for(MAKER):
        sharing.share("plans", own.work.saved_as.id, False)
    tend(600)
    assert (saved_labels(own), len(plan_list.entries())) == (["Opened"], 1)


def test_the_result_of_a_sign_in_that_has_lapsed_waits_for_the_next():
    lapsing = replace(MAKER)
    with acting_for(lapsing):
        solved(tab := new_tab())
    lapsing.is_signed_in = lambda: False
    tend(600)
    assert saved_labels(tab) == ["Opened"]
    with acting_for(MAKER):
        refreshed(tab)
    assert saved_labels(tab) == SOLVED


def test_results_that_nobody_has_open_are_freed_by_number_and_by_age():
    tabs = [new_tab() for _ in range(upkeep.MOST_KEPT + 3)]
    for tab in tabs[1:]:
        tab.plan.jobs.step_under_review = "a step"
    tend(60, tabs[1])
    kept = [tabs[1], *tabs[-upkeep.MOST_KEPT :]]
    assert item_jobs.all_shared() == [tab.plan.jobs for tab in kept]
    tend(upkeep.KEPT_S, tabs[1])
    assert item_jobs.all_shared() == [tabs[1].plan.jobs]


def test_a_change_that_waits_for_roads_is_made_while_no_tab_is_open(tab, tmp_path, monkeypatch):
    monkeypatch.setenv("CASHROUTE_CACHE_DIR", str(tmp_path / "cache"))
    matrix = b"km,D,A,B,C\nD,0,1,1,1\nA,1,0,1,1\nB,1,1,0,1\nC,1,1,1,0"
    tab.change(roads=open_upload("matrix.csv", matrix))
    tab.measurement.wait(60)
    tend()
    assert saved_labels(tab) == ["Opened", "Changed the distances"]
    tab.collect_results()
    assert (tab.state.evaluation.cost, len(plan_list.entries())) == (4, 1)


def test_geocoding_is_finished_by_the_tab_after_a_refresh(tab, monkeypatch):
    tab.open_file(Source("sites.csv", b"id,address\nA,1 Main St\nB,Nowhere"))
    with stand_in_geocoder({"1 Main St": (39.9, 32.8)}) as (address, _), acting_for(OWNER):
        monkeypatch.setenv("CASHROUTE_GEOCODER", address)
        monkeypatch.setenv("CASHROUTE_GEOCODER_DELAY", "0")
        tab.start_geocoding(["1 Main St", "Nowhere"])
        tab.geocoding.wait(60)
    again = refreshed(tab)
    assert ([site.id for site in again.draft.sites], len(again.failed_lookups)) == (["A"], 1)


def test_every_failure_is_shown_once_even_if_no_tab_was_open(tab):
    solved(tab)
    tab.solve.failure = "The solve failed."
    tend()
    session = Session(Workspace(WorkingPlan.reopen(tab.work.saved_as.id)))
    carrier = session.workspace.carrier
    carrier.solve(["hierarchical", "direct"], no_such_setting=1)
    carrier.batch.wait(60)
    session.collect_results()
    session.collect_results()
    assert sorted(each.split()[0] for each in session.failures) == [
        "Direct:",
        "Hierarchical:",
        "The",
    ]
