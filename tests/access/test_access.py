import time
from dataclasses import replace

import pytest
import streamlit
from streamlit.testing.v1 import AppTest

from engine import InputError
from engine.base.sign_in import read_access
from engine.base.visitor import Visitor, acting_for
from engine.editing import moves
from engine.editing.state import Edit
from engine.intake import saved_mappings
from engine.intake.sites_file import SitesFile
from engine.store import plan_list, sharing
from engine.store.document_tables import WEEKS
from engine.store.weeks import SavedWeek
from engine.store.working_plan import WorkingPlan
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support.editing import planned
from tests.support.outside import ROOT
from tests.support.sign_in import MANAGER, PLANNERS, sign_in_file
from tests.support.square import square
from tests.support.weeks import stock_week

MAKER, OTHER = map(Visitor, PLANNERS)
CHIEF = Visitor(MANAGER, is_manager=True)


@pytest.fixture
def work():
    with acting_for(MAKER):
        return WorkingPlan.begin(Edit("Opened", planned(replace(square(), name="Monday"), "DACBD")))


def test_roles_go_by_a_verified_email_and_lapse(tmp_path):
    access = read_access(sign_in_file(tmp_path / "sign-in.toml"))
    claims = [
        {"email": "Baris@Bank.example"},
        {"email": MANAGER, "email_verified": True},
        {"email": PLANNERS[0], "email_verified": False},
        {"email": PLANNERS[0].replace("k", "\N{KELVIN SIGN}")},
        {},
    ]
    assert list(map(access.role_of, claims)) == ["planner", "manager", None, None, None]
    ages = ({"iat": time.time() - 3600 * hours} for hours in (11, 13))
    assert list(map(access.has_lapsed, [*ages, {}])) == [False, True, True]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[access]", "[other]", "no table [access]"),
        ("client_id", "id", "needs client_id"),
        ("a secret for tests alone", "x", "32 random characters"),
        ("managers", "manager", 'not "manager"'),
        (f'["{MANAGER}"]', f'"{MANAGER}"', "a list of email addresses"),
        ("[auth]", "[auth", "not TOML"),
    ],
)
def test_a_faulty_sign_in_file_stops_the_server(cashroute, tmp_path, old, new, cause):
    text = sign_in_file(tmp_path / "good.toml").read_text().replace(old, new)
    result = cashroute("serve", "--sign-in", "bad.toml", bad_toml=text)
    assert (result.status, cause in result.err) == (2, True)


def test_listening_beyond_loopback_needs_a_choice(cashroute):
    result = cashroute("serve", "--host", "0.0.0.0")
    assert (result.status, "--no-sign-in" in result.err) == (2, True)


def test_the_app_itself_shows_nothing_beyond_loopback_without_that_choice(monkeypatch):
    option = streamlit.get_option
    monkeypatch.setattr(
        streamlit, "get_option", lambda n: "::" if n == "server.address" else option(n)
    )
    monkeypatch.setattr("engine.base.visitor._finders", [])
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120).run()
    assert any("not set up for sign-in" in html.proto.body for html in app.get("html"))
    assert (len(app.button), len(app.metric)) == (0, 0)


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


def saved_page():
    from engine.store import plan_list
    from engine.store.working_plan import WorkingPlan
    from engine.workspace.workspace import Workspace
    from pages.saved_plans import plan_row
    from pages.shell import gate
    from pages.state.session import Session

    if isinstance(refusal := gate.admit(), str):
        gate.turn_away(refusal)
    for entry in plan_list.entries():
        plan_row.row(Session(Workspace(WorkingPlan.reopen(entry.id))), entry)


@pytest.fixture
def open_tab(work, tmp_path, monkeypatch):
    """The other planner's, with the button that exports the maker's shared plan."""
    with acting_for(MAKER):
        sharing.share("plans", work.saved_as.id, True)
    monkeypatch.setenv("CASHROUTE_SIGN_IN", str(sign_in_file(tmp_path / "sign-in.toml")))
    monkeypatch.setattr("engine.base.visitor._finders", [])
    monkeypatch.setattr("pages.shell.presence.watch", lambda visitor: None)
    claims, downloads = {"is_logged_in": True, "email": OTHER.name, "iat": time.time()}, []
    monkeypatch.setattr(streamlit, "user", claims)
    monkeypatch.setattr(streamlit, "download_button", lambda *a, **k: downloads.append(a[1]))
    return AppTest.from_function(saved_page, default_timeout=120).run(), downloads[0]


def test_a_download_is_checked_when_it_is_made(work, open_tab):
    _, export = open_tab
    assert b"Monday" in export()
    with acting_for(MAKER):
        sharing.share("plans", work.saved_as.id, False)
    with pytest.raises(InputError, match="not among the saved"):
        export()
    with pytest.raises(InputError, match="no longer signed in"):
        plan_list.entries()  # a thread of the dashboard that works for nobody


def test_a_planner_who_is_struck_off_has_no_last_click(work, open_tab, tmp_path):
    (app, export), lists = open_tab, tmp_path / "sign-in.toml"
    lists.write_text(lists.read_text().replace(OTHER.name.upper(), "new@bank.example"))
    app.button(f"copy_{work.saved_as.id}").click().run()
    assert [button.label for button in app.button] == ["Sign out"]
    with pytest.raises(InputError, match="no longer signed in"):
        export()
    with acting_for(CHIEF):
        assert len(plan_list.entries()) == 1


def test_what_is_remembered_about_a_planners_files_is_their_own():
    source = Source("sites.csv", b"x,y,sum\n1,2,3")
    with acting_for(MAKER):
        saved_mappings.remember(SitesFile(source, ReadOptions(columns={"sum": "demand"})))
        assert saved_mappings.recall(SitesFile(source))
    with acting_for(OTHER):
        assert saved_mappings.recall(SitesFile(source)) is None
