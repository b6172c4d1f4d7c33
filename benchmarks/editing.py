"""Seconds from dropping a stop until the board, the map and the Gantt chart have all been painted.

python -m benchmarks.editing

The days are synthetic, with windows and breaks. Saving is included. The peer is an empty Streamlit
app, from a click to its new text.
"""

import os
import random
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser

from benchmarks.browser import CASHROUTE, STREAMLIT, chromium, fresh_server, laptop_page
from benchmarks.first_screen import plan_is_drawn
from benchmarks.machine import describe_machine
from engine import VehicleType, solve
from engine.base.visitor import OWNER, acting_for
from engine.editing.state import Edit, State
from engine.intake.draft import Draft
from engine.intake.sites_file import SitesFile
from engine.store.working_plan import WorkingPlan
from engine.tables.source import Source

SIZES = (200, 1000)
EDITS = 12

# Starts a clock at the next such event, and stops it a frame after every part has changed.
_STOPWATCH = """([eventName, ...parts]) => {
  const look = parts.map((part) => new Function(`try { return ${part} } catch { return null }`));
  const before = look.map((part) => part());
  const frame = () => new Promise(requestAnimationFrame);
  window.stopwatch = new Promise((resolve) => addEventListener(eventName, async () => {
    const began = performance.now();
    while (look.some((part, n) => [before[n], null, undefined].includes(part()))) await frame();
    await frame();
    await frame();
    resolve((performance.now() - began) / 1000);
  }, { capture: true, once: true }));
}"""
_PARTS = [
    "document.querySelector('.st-key-board [data-testid=stBidiComponentIsolated]')"
    ".shadowRoot.querySelector('.board').dataset.step",
    "document.querySelector('iframe').contentWindow.map.markers",
    "document.querySelector('.st-key-gantt .bars').closest('.js-plotly-plot').data[0].x.join()",
]


def saved_day(stops: int) -> str:
    rng, rows = random.Random(stops), ["id,name,kind,lat,lon,demand,service_min,open,close"]
    rows.append("D,Cash centre,depot,39.92,32.85,,15,,")
    for n in range(stops):
        position = f"{rng.gauss(39.92, 0.05):.5f},{rng.gauss(32.85, 0.07):.5f}"
        window = rng.choice([",", ",", ",", "10:00,16:00"])
        rows.append(f"{n},ATM {n},atm,{position},{rng.randint(2, 8)}00000,8,{window}")
    van = VehicleType(capacity=13e6, start_min=480, end_min=1020, break_min=60, cost_per_hour=20)
    draft = Draft(SitesFile(Source("day.csv", "\n".join(rows).encode())), fleet=(van,))
    with acting_for(OWNER):
        work = WorkingPlan.begin(Edit("Opened", State(draft, solve(draft.problem, seconds=2))))
    assert work.saved_as is not None
    return work.saved_as.id


def time_drags(browser: Browser, address: str) -> list[float]:
    with laptop_page(browser) as page:
        page.goto(address)
        plan_is_drawn(page)
        seconds = []
        for turn in range(EDITS):
            page.wait_for_timeout(1500)
            giver, taker = (page.locator(".column").nth(1 + (turn + n) % 3) for n in range(2))
            page.evaluate(_STOPWATCH, ["drop", *_PARTS])
            giver.locator(".card").nth(1).drag_to(taker.locator(".card").nth(3))
            seconds.append(page.evaluate("window.stopwatch"))
        return seconds


def time_clicks(browser: Browser, address: str) -> list[float]:
    with laptop_page(browser) as page:
        page.goto(address)
        page.get_by_test_id("stText").wait_for()
        seconds = []
        for _ in range(EDITS):
            page.evaluate(
                _STOPWATCH, ["click", "document.querySelector('[data-testid=stText]').innerText"]
            )
            page.get_by_role("button", name="Again").click()
            seconds.append(page.evaluate("window.stopwatch"))
        return seconds


def report(name: str, seconds: list[float]) -> None:
    print(f"{name:12} median {median(seconds):.2f} s, worst of {EDITS} {max(seconds):.2f} s")


def main() -> None:
    print(describe_machine())
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        empty_app = Path(folder) / "empty.py"
        empty_app.write_text(
            "import time, streamlit as st\nst.button('Again')\nst.text(time.time())"
        )
        with fresh_server([*STREAMLIT, str(empty_app)]) as address:
            report("empty app", time_clicks(browser, address))
        os.environ["CASHROUTE_DATA_DIR"] = folder
        plans = {stops: saved_day(stops) for stops in SIZES}
        with fresh_server(CASHROUTE, CASHROUTE_DATA_DIR=folder) as address:
            for stops, plan_id in plans.items():
                report(f"{stops:,} stops", time_drags(browser, f"{address}/?plan={plan_id}"))


if __name__ == "__main__":
    main()
