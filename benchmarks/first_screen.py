"""Seconds from opening the page to the drawn map and Gantt chart, beside an empty Streamlit app.

python -m benchmarks.first_screen
"""

import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from os import environ
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.machine import describe_machine
from engine.folders import DASHBOARD

REPEATS = 3
STREAMLIT = [sys.executable, "-m", "streamlit", "run", "--server.headless=true"]


@contextmanager
def fresh_server(command: list[str], variables: dict[str, str]) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings = {
        **environ,
        **variables,
        "CASHROUTE_OFFLINE": "1",
        "STREAMLIT_SERVER_PORT": str(port),
    }
    with subprocess.Popen(
        command, cwd=DASHBOARD, env=settings, stdout=subprocess.DEVNULL
    ) as process:
        try:
            while process.poll() is None and not is_listening(port):
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


def is_listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def plan_is_drawn(page: Page) -> None:
    page.locator(".st-key-gantt .bars").first.wait_for()
    page.frame_locator("iframe").locator(".legend").wait_for()


def seconds_to(is_ready: Callable[[Page], None], browser: Browser, address: str) -> float:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, began = context.new_page(), time.perf_counter()
        page.goto(address)
        is_ready(page)
        return time.perf_counter() - began


def main() -> None:
    print(describe_machine())
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        empty_app = Path(folder) / "empty.py"
        empty_app.write_text("import streamlit as st\nst.text('ready')")
        cashroute = [sys.executable, "-m", "engine", "--no-browser"]
        cases: dict[str, tuple[list[str], Callable[[Page], None]]] = {
            "empty app": (
                [*STREAMLIT, str(empty_app)],
                lambda p: p.get_by_text("ready").wait_for(),
            ),
            "cashroute": (cashroute, plan_is_drawn),
            "streamlit run app.py": ([*STREAMLIT, "app.py"], plan_is_drawn),
            "cashroute, empty cache": (cashroute, plan_is_drawn),
        }
        for name, (command, is_ready) in cases.items():
            first, later = [], []
            for repeat in range(REPEATS):
                cache = {"CASHROUTE_CACHE_DIR": f"{folder}/{repeat}"} if "cache" in name else {}
                with fresh_server(command, cache) as address:
                    first.append(seconds_to(is_ready, browser, address))
                    later.append(seconds_to(is_ready, browser, address))
            print(f"{name:24} first visitor {max(first):.1f} s, second {max(later):.1f} s (worst)")


if __name__ == "__main__":
    main()
