"""Several people on one server."""

import re
import socket
import threading

import pytest
import requests
from oidc_provider_mock import User
from oidc_provider_mock import app as provider_app
from playwright.sync_api import expect
from werkzeug.serving import make_server

from tests.support import pdf
from tests.support.authority import own_authority
from tests.support.command_line import SITES
from tests.support.dashboard import CASHROUTE, server
from tests.support.outside import ROOT
from tests.support.sign_in import BY_GROUP, MANAGER, PLANNERS, sign_in_file

# As AD FS does, the provider sends no email address, and a single group as a string.
USERS = {name: {"upn": name} for name in (*PLANNERS, MANAGER, "stranger@bank.example")}
USERS["new@bank.example"] = {"upn": "new@bank.example", "group": "Cash planners"}


@pytest.fixture
def guarded(tmp_path):
    """A server whose provider has the bank's own certificate, and whose file Notepad saved."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    authority, tls = own_authority(tmp_path)
    users = [User(sub=name, claims=claims) for name, claims in USERS.items()]
    provider = make_server("127.0.0.1", 0, provider_app(user_claims=users), True, ssl_context=tls)
    threading.Thread(target=provider.serve_forever, args=[0.01], daemon=True).start()
    addresses = f"http://127.0.0.1:{port}", f"https://127.0.0.1:{provider.port}"
    file = sign_in_file(tmp_path / "sign-in.toml", *addresses, BY_GROUP)
    file.write_text(file.read_text(), "utf-8-sig")
    command = (*CASHROUTE[:-1], "--offline", "--sign-in", file, "--port")
    with (
        (tmp_path / "log").open("w") as log,
        server(command, ROOT, port, log, CASHROUTE_CA_FILE=str(authority)) as url,
    ):
        yield url, file, tmp_path / "log"
    provider.shutdown()


def sign_in(planner, email):
    planner.press("Sign in")
    planner.page.get_by_placeholder("sub").fill(email)
    planner.page.get_by_role("button", name="Authorize").click()
    planner.sees(email)


def test_planners_share_by_choice_a_manager_only_reads_and_a_stranger_sees_nothing(visit, guarded):
    address, file, log = guarded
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
    maker = {cookie["name"]: cookie["value"] for cookie in page.context.cookies(address)}

    become("stranger@bank.example")
    page.goto(link)
    planner.sees("is not on this server's lists, and the sign-in has no group in the claim")
    expect(page.get_by_text("secret")).to_have_count(0)

    become("new@bank.example")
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
    with page.expect_download() as download:
        assert "To deliver 9" in pdf.text_of(planner.download("Crew sheets"))

    def fetch(cookies):
        return requests.get(download.value.url, cookies=cookies, timeout=30)

    manager = {cookie["name"]: cookie["value"] for cookie in page.context.cookies(address)}
    altered = {name: f"x{value}" for name, value in manager.items()}
    assert [fetch(c).status_code for c in (manager, {}, altered, maker)] == [200, 403, 403, 403]
    assert fetch(manager).headers["Cache-Control"] == "no-store"

    file.write_bytes(file.read_bytes().replace(MANAGER.encode(), b"other@bank.example"))
    assert fetch(manager).status_code == 403
    page.get_by_role("link", name="Saved plans").click()
    planner.sees("is not on this server's lists")

    logged, plan_id = log.read_text(), re.search(r"plan=([\w-]+)", link)[1]
    assert logged.count('sign-in user="new@bank.example" role="planner"') == 2  # once for each tab
    assert 'refusal user="stranger@bank.example" why=' in logged
    assert f'export user="{MANAGER}" what="plan {plan_id}" form="Crew sheets (.pdf)"' in logged
    assert f'refusal user="{PLANNERS[0]}" what="a download\'s link"' in logged
    assert "secret" not in logged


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
