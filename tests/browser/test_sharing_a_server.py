"""Several people on one server."""

import socket
import sys

import pytest
from playwright.sync_api import expect

from tests.support import pdf
from tests.support.command_line import SITES
from tests.support.dashboard import CASHROUTE, server
from tests.support.outside import ROOT
from tests.support.sign_in import MANAGER, PLANNERS, sign_in_file

PROVIDER = (sys.executable, "-m", "oidc_provider_mock", "--host", "127.0.0.1", "--port")


@pytest.fixture
def guarded(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with server(PROVIDER, ROOT) as provider:
        file = sign_in_file(tmp_path / "sign-in.toml", f"http://127.0.0.1:{port}", provider)
        with server((*CASHROUTE[:-1], "--offline", "--sign-in", file, "--port"), ROOT, port) as url:
            yield url, file


def sign_in(planner, email):
    planner.press("Sign in")
    planner.page.get_by_placeholder("sub").fill(email)
    planner.page.get_by_role("button", name="Authorize").click()
    planner.sees(email)


def test_planners_share_by_choice_a_manager_only_reads_and_a_stranger_sees_nothing(visit, guarded):
    address, file = guarded
    planner = visit(f"{address}/saved")
    page = planner.page
    planner.sees("Sign in with your work account")
    expect(page.get_by_test_id("stTopNavLink")).to_have_count(0)
    expect(page.get_by_text("Find a plan")).to_have_count(0)

    def become(email, path=""):
        page.context.clear_cookies()
        page.goto(f"{address}/{path}")
        sign_in(planner, email)

    sign_in(planner, PLANNERS[0])
    planner.go_to("Data")
    planner.upload("secret.csv", SITES)
    planner.sees("secret: 3 stops")
    planner.go_to("Routes")
    planner.solve()
    planner.reads_news("Solved with")
    link = page.url

    become("stranger@bank.example")
    page.goto(link)
    planner.sees("is not on this server's lists")
    expect(page.get_by_text("secret")).to_have_count(0)

    become(PLANNERS[1])
    page.goto(link)
    planner.sees("not among the saved ones")
    planner.go_to("Saved plans")
    planner.sees("Nothing is saved yet")

    become(MANAGER)
    expect(page.get_by_test_id("stTopNavLink")).to_have_count(2)
    planner.go_to("Saved plans")
    planner.sees(f"by {PLANNERS[0]}")
    expect(page.get_by_role("button", name="Delete")).to_have_count(0)
    planner.press("Open")
    expect(planner.figure("Distance")).to_have_text("140.0 km")
    expect(page.get_by_role("button", name="Solve")).to_have_count(0)
    assert "To deliver 9" in pdf.text_of(planner.download("Crew sheets"))

    file.write_text(file.read_text().replace(MANAGER, "other@bank.example"))
    page.get_by_role("link", name="Saved plans").click()
    planner.sees("is not on this server's lists")


def test_a_solve_waits_its_turn_and_gets_it_when_the_other_tab_is_closed(visit):
    command = (*CASHROUTE[:-1], "--offline", "--cores", "1", "--port")
    with server(command, ROOT, CASHROUTE_ABANDONED_AFTER="1") as address:
        first, second = visit(address), visit(address)
        first.solve(600)
        first.sees("Best cost so far")
        link = first.page.url
        second.solve(1)
        second.sees("Waiting: number 1 in the queue")
        first.page.close()
        second.reads_news("Solved with")

        back = visit(link)
        back.reads_news("Solved with")
        back.sees("Cash ledger")  # it comes with a later redraw, which must not clear the remark
        back.sees("its work was stopped early")
