"""A plan's currency, unit of loads and rates, and the reader's locale, with no dashboard."""

import pytest

from engine import InputError
from engine.base import notation, visitor
from engine.carrier.reading import CarrierFile
from engine.documents.plan_file import plan_file
from engine.editing.importing import open_plan_file
from engine.editing.state import Edit, State
from engine.intake.register_file import read_register
from engine.outputs.headlines import exposure_in_words, headlines
from engine.outputs.register_workbook import register_workbook
from engine.store import plan_list, preferences
from engine.store.document_tables import LOADINGS
from engine.store.working_plan import WorkingPlan
from engine.tables.source import Source
from engine.workspace import daily_orders, files, registers, units
from engine.workspace.workspace import Workspace
from tests.support.editing import planned
from tests.support.registers import MONDAY, NETWORK, source
from tests.support.square import plan_of, square


def opened(problem, *paths):
    return Workspace(WorkingPlan.begin(Edit("Opened", planned(problem, *paths))))


def figures(workspace):
    return dict(headlines(workspace.state.evaluation))


@pytest.fixture
def workspace():
    return opened(square(A={"demand": 250_000}), "DACBD")


def test_km_is_no_cost_until_rates_are_entered(workspace):
    units.set_currency(workspace, "tl")
    assert "Cost" not in figures(workspace)
    assert "cost" not in plan_list.entries()[0].summary
    units.set_rates(workspace, {"cost_per_km": 15, "fixed_cost": 3000}, "")
    assert (figures(workspace)["Cost"], figures(workspace)["Distance"]) == ("5,100 TRY", "140.0 km")
    assert "cost" not in workspace.work.history.step.effect  # money less km is no change in cost


def test_exposure_has_a_unit_and_a_sentence(workspace):
    units.set_currency(workspace, "TRY")
    assert figures(workspace)["Exposure"] == "7.5M TRY·km"
    assert figures(workspace)["Cash delivered"] == "250,005 TRY"
    assert "like carrying 250,005 TRY for 30.0 km" in exposure_in_words(workspace.state.evaluation)


def test_a_load_that_is_not_cash_is_not_called_so(workspace):
    units.set_currency(workspace, "TRY")
    units.set_load_unit(workspace, "kg")
    assert figures(workspace)["Load"] == "250,005 kg"
    assert not {"Cash delivered", "Exposure"} & figures(workspace).keys()


@pytest.mark.parametrize(
    ("action", "typed", "cause"),
    [
        (units.set_currency, ["<b>"], "is not a currency"),
        (units.set_load_unit, ["TRY"], "is a currency"),
        (units.set_load_unit, ["kilograms of waste"], "at most 12"),
        (units.set_rates, [{}, "TRY"], "at least one rate"),
        (units.set_rates, [{"cost_per_km": 1}, "TRY"], "counts as none"),
        (units.set_rates, [{"cost_per_km": 2}, "gold"], "is not a currency"),
    ],
)
def test_bad_input_changes_nothing(workspace, action, typed, cause):
    with pytest.raises(InputError, match=cause):
        action(workspace, *typed)
    assert len(workspace.work.history.steps) == 1


def test_the_units_survive_saving_and_export(workspace):
    units.set_currency(workspace, "EUR")
    units.set_load_unit(workspace, "trays")
    reopened = WorkingPlan.reopen(workspace.work.saved_as.id)
    imported = open_plan_file(Source("day.cashroute", plan_file(workspace.state.evaluation)))
    assert (reopened.remark, len(reopened.history.steps)) == ("", 3)
    for problem in (reopened.history.state.problem, imported.problem):
        assert (problem.currency, problem.load_unit) == ("EUR", "trays")


@pytest.mark.parametrize("is_set_first", [True, False])
def test_a_register_keeps_the_units_for_its_days(is_set_first):
    workspace = files.first_workspace()
    workspace.open_file(source(NETWORK, "network.csv"))
    steps = [
        lambda: (units.set_currency(workspace, "EUR"), units.set_load_unit(workspace, "trays")),
        lambda: registers.make_register(workspace),
    ]
    for step in steps if is_set_first else steps[::-1]:
        step()
    daily_orders.open_orders(workspace, source("id,amount\n7,100"), MONDAY)
    exported = read_register(Source("r.xlsx", register_workbook(workspace.register.register)))
    assert workspace.draft.units[:2] == (exported.currency, exported.load_unit) == ("EUR", "trays")


@pytest.mark.parametrize("answer", ["EUR", ""])
def test_the_currency_is_asked_for_once_and_never_taken_from_a_sample(answer):
    workspace = files.first_workspace()
    workspace.open_file(source(NETWORK, "monday.csv"))
    assert workspace.draft.lacks_currency
    units.set_currency(workspace, answer)
    workspace.open_file(source(NETWORK, "tuesday.csv"))
    assert (workspace.draft.lacks_currency, workspace.draft.units.currency) == (False, answer)


def test_what_one_planner_has_seen_or_saved_is_worded_anew_for_another():
    workspace = opened(square({"capacity": 2000}, A={"demand": 2500.5}), "DACBD")
    with notation.using(locale="tr"):
        workspace.work.record(Edit("Reordered", State(workspace.draft, plan_of("DABCD"))))
        assert "with 2.505,5," in workspace.state.evaluation.violations[0].message
        assert workspace.work.history.step.effect_for_the_reader.startswith("+20,0 km")
    assert "with 2,505.5," in workspace.state.evaluation.violations[0].message
    assert workspace.work.history.step.effect_for_the_reader.startswith("+20.0 km")
    assert "160.0 km" in plan_list.entries()[0].summary


def test_each_planner_has_their_own_locale_and_a_damaged_one_is_english():
    with visitor.acting_for(one := visitor.Visitor("one@example.org")):
        preferences.save_locale("tr")
        assert preferences.saved_locale() == "tr"
        with visitor.acting_for(visitor.Visitor("two@example.org")):
            assert preferences.saved_locale() == "en"
        for damaged in ("{", "[]", '{"locale": 3}', '{"locale": "xx"}'):
            (one.folder / "preferences.json").write_text(damaged)
            assert preferences.saved_locale() == "en"


def test_carrier_loads_take_their_tariffs_currency_or_else_the_plans(workspace):
    def read_tariff(header, into):
        tariff = source(f"destination,visited,{header}\nA,A,100", "tariff.csv")
        into.carrier.read("tariff", CarrierFile(tariff))
        return units.carrier_tables(into).currency

    units.set_currency(workspace, "EUR")
    assert [read_tariff(header, workspace) for header in ("cost ($)", "cost")] == ["USD", "EUR"]
    assert read_tariff("cost", Workspace.on_the_sample()) == ""


@pytest.mark.slow
def test_solved_loads_are_saved_in_their_currency(workspace):
    units.set_currency(workspace, "EUR")
    units.solve_loads(workspace, approaches=["hierarchical"], seconds=1)
    workspace.carrier.batch.wait()
    units.set_currency(workspace, "GBP")
    workspace.collect_results()
    assert LOADINGS.entries()[0].summary.endswith(" EUR")
