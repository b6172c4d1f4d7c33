from dataclasses import replace

import pytest

from engine import InputError
from engine.base.visitor import acting_for
from engine.editing import moves
from engine.editing.state import Edit
from engine.store import plan_list, sharing
from engine.store.database import transaction
from engine.store.document_tables import WEEKS
from engine.store.weeks import SavedWeek
from engine.store.working_plan import WorkingPlan
from tests.support.editing import planned
from tests.support.sign_in import CHIEF, MAKER, OTHER, PLANNERS
from tests.support.square import square
from tests.support.weeks import stock_week


@pytest.fixture
def work():
    with acting_for(MAKER):
        return WorkingPlan.begin(Edit("Opened", planned(replace(square(), name="Monday"), "DACBD")))


def test_a_plan_is_its_makers_until_it_is_shared(work):
    plan_id = work.saved_as.id
    with acting_for(OTHER):
        assert plan_list.entries() == []
        for reach in (
            WorkingPlan.reopen,
            plan_list.duplicate,
            plan_list.delete,
            lambda i: plan_list.rename(i, "x"),
        ):
            with pytest.raises(InputError):
                reach(plan_id)
        with pytest.raises(InputError, match="Only the planner"):
            sharing.share("plans", plan_id, True)
    with acting_for(MAKER):
        sharing.share("plans", plan_id, True)
    with acting_for(OTHER):
        theirs = WorkingPlan.reopen(plan_id)
        theirs.record(moves.unserve_all(theirs.history.state, ["A"]))
        with pytest.raises(InputError, match="Only the planner"):
            plan_list.delete(plan_id)
    with acting_for(MAKER):
        (entry,) = plan_list.entries()
        steps = WorkingPlan.reopen(plan_id).history.steps
        sharing.share("plans", plan_id, False)
    assert (entry.owner, entry.saved_by) == PLANNERS == tuple(step.author for step in steps)
    assert steps[0].made_at < steps[1].made_at <= entry.saved_at
    with acting_for(OTHER):
        theirs.record(moves.unserve_all(theirs.history.state, ["B"]))
        assert [entry.name for entry in plan_list.entries()] == ["Monday (copy)"]


def test_a_manager_reads_every_plan_and_changes_none(work):
    with acting_for(CHIEF):
        (entry,) = plan_list.entries()
        opened = WorkingPlan.reopen(entry.id)
        opened.record(moves.unserve_all(opened.history.state, ["A"]))
        assert "A manager can read" in opened.save_failure
        with pytest.raises(InputError, match="A manager can read"):
            plan_list.delete(entry.id)
        assert plan_list.entries() == [entry]


def test_a_shared_week_brings_its_days_along():
    with acting_for(MAKER):
        saved = SavedWeek(stock_week(["A,atm,30,0,0,9000"]))
        day = saved.open_day(0)
    with acting_for(OTHER):
        for reopen, saved_as in (
            (SavedWeek.reopen, saved.saved_as),
            (WorkingPlan.reopen, day.saved_as),
        ):
            with pytest.raises(InputError, match="not among the saved"):
                reopen(saved_as.id)
    with acting_for(MAKER):
        sharing.share("weeks", saved.saved_as.id, True)
    with acting_for(OTHER):
        (entry,) = WEEKS.entries()
        assert SavedWeek.reopen(entry.id).open_day(0).saved_as == day.saved_as


@pytest.fixture
def shared_week():
    with acting_for(MAKER):
        saved = SavedWeek(week := stock_week(["A,atm,30,0,0,9000"]))
        saved.save(week)
        sharing.share("weeks", saved.saved_as.id, True)
    return saved


def test_a_week_that_is_no_longer_shared_takes_back_a_day_that_another_opened(shared_week):
    with acting_for(OTHER):
        day = SavedWeek.reopen(shared_week.saved_as.id).open_day(0)
    with acting_for(MAKER):
        sharing.share("weeks", shared_week.saved_as.id, False)
        assert [entry.id for entry in plan_list.entries()] == [day.saved_as.id]
    with acting_for(OTHER), pytest.raises(InputError, match="not among the saved"):
        WorkingPlan.reopen(day.saved_as.id)


def test_a_copy_of_a_week_is_no_key_to_the_days_of_the_original(shared_week):
    with acting_for(MAKER):
        day = shared_week.open_day(0)
    with acting_for(OTHER):
        theirs = SavedWeek.reopen(shared_week.saved_as.id)
    with acting_for(MAKER):
        day.record(moves.unserve_all(day.history.state, ["A"]))
        shared_week.follow_edits()
    with acting_for(OTHER):
        theirs.follow_edits()
        assert (theirs.week.days[0].plan.routes, len(WEEKS.entries())) == ((), 1)
        theirs.rename("Mine")
    with acting_for(MAKER):
        sharing.share("weeks", shared_week.saved_as.id, False)
    with acting_for(OTHER):
        with pytest.raises(InputError, match="not among the saved"):
            WorkingPlan.reopen(day.saved_as.id)
        assert theirs.open_day(0).saved_as.id != day.saved_as.id


def test_a_plans_id_in_the_text_of_a_shared_week_is_no_key_to_it(work, shared_week):
    with acting_for(MAKER), transaction(writes=True) as database:
        mention = f'"plan_id":"{work.saved_as.id}"'
        database.execute(
            "UPDATE weeks SET content = replace(content, ?, ?)", ['"plan_id":""', mention]
        )
    with acting_for(OTHER), pytest.raises(InputError, match="not among the saved"):
        WorkingPlan.reopen(work.saved_as.id)
