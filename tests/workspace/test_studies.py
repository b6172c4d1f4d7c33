"""Whether the results of Scenarios, Methods and Carrier loads still match their inputs."""

from dataclasses import replace
from functools import partial

import pytest

from engine import Rules, VehicleType
from engine.carrier.tables import CarrierTables, Item, Load, Rate
from engine.editing import locking
from engine.editing.resolve_job import ResolveJob
from engine.editing.state import Edit
from engine.model.security import Security
from engine.store.document_tables import LOADINGS
from engine.store.loadings import SavedLoads
from engine.store.provenance import Provenance
from engine.store.working_plan import WorkingPlan
from engine.workspace.baselines import earlier_baselines
from engine.workspace.carrier_loads import CarrierWorkspace
from engine.workspace.workspace import Workspace
from tests.support.editing import planned
from tests.support.square import square
from tests.support.tabs import refreshed, tend

SETTINGS = {"chosen": {"Capacity": ["5"]}, "seconds": 0.2}


@pytest.fixture
def tab():
    problem = replace(square(), name="Monday")
    return Workspace(WorkingPlan.begin(Edit("Opened", planned(problem, "DABCD"))))


def test_scenarios_outlast_a_refresh_and_are_current_for_their_own_data(tab):
    tab.scenarios.start(tab.draft, **SETTINGS)
    tab.scenarios.study.job.wait(60)
    tab = refreshed(tab)
    scenarios = tab.scenarios
    assert list(scenarios.outcomes) == ["As it is", "Capacity: 5"]
    tab.edit(locking.pin, "A", "Van 1")
    assert scenarios.mismatch(tab.work, SETTINGS) == ""
    assert scenarios.mismatch(tab.work, SETTINGS | {"seconds": 9}).endswith("to the settings.")

    tab.change(rules=Rules(split=True))
    ending = " for “Monday”, before a change to the rules."
    assert scenarios.mismatch(tab.work, SETTINGS) == f"Out of date: the scenarios are{ending}"
    remarks = {baseline.remarks for baseline in earlier_baselines(tab).values()}
    assert remarks == {(f"Out of date: the baseline is{ending}",)}

    tab.go_to(0)
    assert scenarios.mismatch(tab.work) == ""
    tab.work.record(Edit("Adopted", scenarios.outcomes["Capacity: 5"]))
    assert scenarios.mismatch(tab.work) == ""
    assert earlier_baselines(tab)["Scenario: As it is"].remarks == ()


def test_a_comparison_is_of_its_locks_and_is_not_shown_with_another_plan(tab):
    tab.methods.compare(tab.state, ["savings"], [], 1)
    study, first = tab.methods.comparison, tab.work
    tab.edit(locking.pin, "A", "Van 1")
    assert study.mismatch(Provenance.of_plan(tab.work)).endswith("a change to the locks.")
    tab.begin(tab.draft)
    assert tab.methods.comparison is None
    tab.open_saved(first.saved_as.id)
    assert tab.methods.comparison is study
    study.job.stop()


def test_the_arrival_rules_cost_comes_back_when_a_change_is_undone(tab, monkeypatch):
    tab.change(rules=Rules(security=Security(arrival_gap_min=10)))
    scenarios = tab.scenarios
    monkeypatch.setattr("engine.workspace.scenarios.ResolveJob", partial(ResolveJob, seconds=0.2))
    scenarios.price_arrival_rule(tab.state)
    scenarios.pricing.job.wait(60)
    for capacity in range(20, 25):  # so many that the history drops the draft that was priced
        tab.change(fleet=(VehicleType(capacity=capacity),))
    assert scenarios.without_arrival_rule(tab.state) is None
    assert scenarios.pricing_mismatch(tab.work).endswith("a change to the fleet.")
    tab.go_to(1)
    assert scenarios.without_arrival_rule(tab.state).cost == 140
    assert scenarios.pricing_mismatch(tab.work) == ""


def test_trucks_are_saved_with_no_tab_and_come_back_when_their_tables_do():
    tables = CarrierTables(
        "Coins", (Load("P", "box", 3),), (Item("box", "1/2"),), (Rate("P", "P", 9),)
    )
    settings = {"approaches": ["direct"], "seconds": 5}
    first, second = CarrierWorkspace(), CarrierWorkspace()
    first.change(tables)
    first.solve(**settings)
    second.open(SavedLoads.reopen(first.saved.saved_as.id))
    second.batch.wait(60)
    tend()
    assert len(SavedLoads.reopen(first.saved.saved_as.id).day.best.trucks) == 2
    first.collect_results(), second.collect_results()
    assert (first.saved.day, len(LOADINGS.entries())) == (second.saved.day, 1)

    assert first.mismatch(settings) == ""
    assert first.mismatch(settings | {"seconds": 6}).endswith("a change to the settings.")
    first.change(replace(tables, name="Notes", orders=(Load("P", "box", 9),)))
    assert "were for “Coins”, before a change to the orders" in first.mismatch(settings)
    first.change(tables)
    assert (first.mismatch(settings), len(first.saved.day.best.trucks)) == ("", 2)
