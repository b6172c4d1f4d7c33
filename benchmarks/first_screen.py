"""Seconds from opening the page to the drawn map and Gantt chart, beside an empty Streamlit app.

python -m benchmarks.first_screen
"""

import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.browser import CASHROUTE, STREAMLIT, chromium, fresh_server, laptop_page
from benchmarks.machine import describe_machine
from engine.solvers.search.chain import load_kernel

REPEATS = 5


def plan_is_drawn(page: Page) -> None:
    page.locator(".st-key-gantt .bars").first.wait_for()
    page.frame_locator("iframe").locator(".legend").wait_for()


def text_is_drawn(page: Page) -> None:
    page.get_by_text("ready").wait_for()


def seconds_to(is_ready: Callable[[Page], None], browser: Browser, address: str) -> float:
    with laptop_page(browser) as page:
        began = time.perf_counter()
        page.goto(address)
        is_ready(page)
        return time.perf_counter() - began


def main() -> None:
    print(describe_machine())
    load_kernel()
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        empty_app = Path(folder) / "empty.py"
        empty_app.write_text("import streamlit as st\nst.text('ready')")
        cases = {
            "empty app": ([*STREAMLIT, str(empty_app)], text_is_drawn),
            "cashroute": (CASHROUTE, plan_is_drawn),
            "streamlit run app.py": ([*STREAMLIT, "app.py"], plan_is_drawn),
            "cashroute, empty cache": (CASHROUTE, plan_is_drawn),
        }
        first, later = defaultdict(list), defaultdict(list)
        for repeat in range(REPEATS):  # in turns, so that a slow spell falls on all alike
            for name, (command, is_ready) in cases.items():
                cache = {"CASHROUTE_CACHE_DIR": f"{folder}/{repeat}"} if "cache" in name else {}
                with fresh_server(command, **cache) as address:
                    first[name].append(seconds_to(is_ready, browser, address))
                    later[name].append(seconds_to(is_ready, browser, address))
                wait_for_compiling(Path(folder))
    for name in cases:
        print(f"{name:24} first visitor {spread(first[name])}, second {spread(later[name])}")


def spread(seconds: list[float]) -> str:
    return f"{median(seconds):.1f} s ({min(seconds):.1f} to {max(seconds):.1f})"


def wait_for_compiling(folder: Path) -> None:
    """It outlives its server, and would slow down the next."""
    while any(folder.rglob("compiling")):
        time.sleep(0.5)


if __name__ == "__main__":
    main()
