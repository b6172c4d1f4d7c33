"""A fresh server and a browser, for the benchmarks of pages."""

import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from os import environ

from playwright.sync_api import Browser, Page, sync_playwright

from engine.base.folders import DASHBOARD

STREAMLIT = [sys.executable, "-m", "streamlit", "run", "--server.headless=true"]
CASHROUTE = [sys.executable, "-m", "engine", "--no-browser"]

# Playwright's own assertions walk the whole page on every try, which would be most of the time.
IS_COMPLETE = """(words) => {
  const main = document.querySelector("[data-testid=stMain]");
  const frame = main?.querySelector("iframe"), gantt = main?.querySelector(".st-key-gantt");
  return main?.textContent.includes(words)
    && document.querySelector("[data-test-script-state=notRunning]")
    && (!frame || ![undefined, window.lastMarkers].includes(frame.contentWindow.map?.markers))
    && (!gantt || gantt.querySelector(".bars"));
}"""


def chromium_path() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-headless-shell")


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path())


@contextmanager
def laptop_page(browser: Browser) -> Iterator[Page]:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        yield context.new_page()


@contextmanager
def fresh_server(command: list[str], **variables: str) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as data:
        own = {"CASHROUTE_OFFLINE": "1", "CASHROUTE_DATA_DIR": data}
        settings = {**environ, **own, **variables, "STREAMLIT_SERVER_PORT": str(port)}
        process = subprocess.Popen(command, cwd=DASHBOARD, env=settings, stdout=subprocess.DEVNULL)
        try:
            while process.poll() is None and not _is_listening(port):
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
            process.wait()


def _is_listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0
