"""Who is let in, and for whom a callback or a download works."""

import time
from dataclasses import replace

import pytest
import streamlit
from streamlit.testing.v1 import AppTest

from engine import InputError
from engine.base.visitor import acting_for
from engine.editing.state import Edit
from engine.store import plan_list, sharing
from engine.store.working_plan import WorkingPlan
from tests.support.editing import planned
from tests.support.outside import ROOT
from tests.support.sign_in import CHIEF, MAKER, OTHER, sign_in_file
from tests.support.square import square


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


@pytest.fixture
def work():
    with acting_for(MAKER):
        return WorkingPlan.begin(Edit("Opened", planned(replace(square(), name="Monday"), "DACBD")))


def saved_page():
    from engine.store import plan_list
    from engine.store.working_plan import WorkingPlan
    from engine.workspace.workspace import Workspace
    from pages.saved_plans import plan_row
    from pages.shell import gate
    from pages.state.session import Session

    if isinstance(refusal := gate.admit(), gate.Refusal):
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
    monkeypatch.setattr("pages.shell.presence.watch", lambda workspace: None)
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
