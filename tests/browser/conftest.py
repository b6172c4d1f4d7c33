import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.dashboard import CASHROUTE, Planner, server
from tests.support.outside import ROOT, chromium

PATIENCE_MS = 40_000
FLAGS = [
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # nothing else can be reached
    *("--disable-gpu", "--disable-gpu-rasterization", "--disable-software-rasterizer"),
    "--ignore-certificate-errors",  # the sign-in provider's is from a test's own authority
    *("--force-prefers-reduced-motion", "--process-per-site"),
]


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """One profile and one process serve every test, so that Streamlit's scripts compile once."""
    path, profile = chromium(), tmp_path_factory.mktemp("profile")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        context = playwright.chromium.launch_persistent_context(
            profile, executable_path=path, args=FLAGS, viewport={"width": 1366, "height": 768}
        )
        context.set_default_timeout(PATIENCE_MS)
        keeper = context.pages[0]  # the process lasts as long as one tab of the site is open
        keeper.route("**/*", lambda route: route.fulfill(body=""))
        keeper.goto("http://127.0.0.1/")
        yield context
        context.close()


@pytest.fixture(scope="session")
def served_data(tmp_path_factory):
    return str(tmp_path_factory.mktemp("data"))


@pytest.fixture(scope="session")
def address(browser, served_data):
    with server((*CASHROUTE[:-1], "--offline", "--data-dir", served_data, "--port"), ROOT) as url:
        yield url


@pytest.fixture
def visit(browser):
    """Opens a page. The test fails on any script error, dialog or request beyond loopback."""
    pages, troubles = [], []

    def watch(request):
        # The sign-in provider's own page asks another host for its looks, and does not get them.
        is_the_providers = "/oauth2/" in getattr(getattr(request, "frame", None), "url", "")
        if not (
            is_the_providers or re.match(r"(https?|ws)://127\.0\.0\.1:|data:|blob:", request.url)
        ):
            troubles.append(request.url)

    def open_page(url):
        pages.append(page := browser.new_page())
        page.on("request", watch)
        page.on("websocket", watch)
        page.on("pageerror", troubles.append)
        page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        page.goto(url)
        return Planner(page)

    yield open_page
    for page in pages:
        page.close()
    assert troubles == []
