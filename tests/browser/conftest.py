import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.dashboard import CASHROUTE, Planner, server
from tests.support.outside import ROOT, chromium

PATIENCE_MS = 40_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="session")
def browser():
    path = chromium()
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="session")
def address(browser, tmp_path_factory):
    data = str(tmp_path_factory.mktemp("data"))
    with server((*CASHROUTE[:-1], "--offline", "--data-dir", data, "--port"), ROOT) as url:
        yield url


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails on any script error, dialog or request beyond loopback."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(PATIENCE_MS)
    troubles = []

    def block(route):
        troubles.append(route.request.url)
        route.abort()

    context.route(lambda url: not url.startswith("http://127.0.0.1:"), block)

    def open_page(url):
        page = context.new_page()
        page.on("pageerror", troubles.append)
        page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        page.goto(url)
        return Planner(page)

    yield open_page
    context.close()
    assert troubles == []
