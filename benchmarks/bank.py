"""A whole bank: New York's ATMs, a batch on two workers, and ten planners at once.

python -m benchmarks.bank [new_york|batch|planners|browsers]...
"""

import asyncio
import atexit
import csv
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import Page
from scipy.cluster.vq import kmeans

from benchmarks.browser import CASHROUTE, IS_COMPLETE, chromium, fresh_server, laptop_page
from benchmarks.crowd import ten_planners
from benchmarks.dask_cluster import dask_cluster
from benchmarks.instances import DATA
from benchmarks.parts import run_parts
from engine.intake.draft import Draft
from engine.intake.sites_file import SitesFile
from engine.tables.source import Source

NEW_YORK = DATA / "public/atm/locations/Bank-Owned_ATM_Locations_in_New_York_State.csv"
FLEET = """name,capacity,fixed_cost,cost_per_km,cost_per_hour,start,end,speed_kmh,break_min
Van,2000000,300,1,60,07:00,18:00,50,45
"""
DEPOTS, SECONDS = 16, 60
PROBLEMS, STOPS, ITERATIONS = 40, 200, 400_000


def cashroute(*words: object) -> tuple[float, float]:
    """Its seconds, and the peak of its processes' memory together, in MB."""
    began, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "engine", *map(str, words)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, _memory(process.pid))
        time.sleep(0.2)
    assert process.returncode in (0, 1), command
    return time.perf_counter() - began, peak / 1024**2


def _scratch_folder() -> Path:
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    return Path(folder)


def _memory(process_id: int) -> int:
    with suppress(psutil.Error):
        process = psutil.Process(process_id)
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    return 0


def write_new_york(path: Path) -> int:
    """The real positions, with synthetic depots and demands."""
    sites, rng = Draft(SitesFile(Source.from_path(NEW_YORK))).sites, random.Random(0)
    places = np.unique(np.round([(site.y, site.x) for site in sites], 1), axis=0)
    depots = kmeans(places, DEPOTS, rng=0)[0]
    rows: list[tuple[Any, ...]] = [("id", "name", "kind", "lat", "lon", "demand", "service_min")]
    rows += [
        (f"D{n}", f"Depot {n}", "depot", *at, "", 15) for n, at in enumerate(depots.round(4), 1)
    ]
    rows += [(s.id, s.name, "atm", s.y, s.x, rng.randint(4, 16) * 10_000, 10) for s in sites]
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return len(sites)


def new_york() -> None:
    folder = _scratch_folder()
    sites, fleet, plan = folder / "new_york.csv", folder / "fleet.csv", folder / "plan.cashroute"
    print(f"\n{write_new_york(sites):,} ATMs, {DEPOTS} depots")
    fleet.write_text(FLEET)
    for method in ("pyvrp", "best"):
        flags = "--fleet", fleet, "--seconds", SECONDS, "--method", method, "--out", plan
        seconds, peak_mb = cashroute("solve", sites, *flags)
        result = json.loads(plan.read_text(encoding="utf-8"))
        print(
            f"  {method:6} {seconds:.0f} s, {peak_mb:,.0f} MB: cost {result['cost']:,.0f}, "
            f"{len(result['routes'])} vans, {len(result['unserved'])} unserved",
            flush=True,
        )
    with chromium() as browser, fresh_server(CASHROUTE) as address, laptop_page(browser) as page:
        _use(page, address, plan)


def _use(page: Page, address: str, plan: Path) -> None:
    page.set_default_timeout(120_000)

    def timed(label: str, act: Callable[[], object], words: str) -> None:
        page.wait_for_timeout(5000)
        page.evaluate(
            "void (lastMarkers = document.querySelector('iframe')?.contentWindow.map.markers)"
        )
        began = time.perf_counter()
        act()
        page.wait_for_function(IS_COMPLETE, arg=words, polling=50)
        page.evaluate("new Promise(requestAnimationFrame)")
        print(f"  {label}: {time.perf_counter() - began:.1f} s", flush=True)

    def drag() -> None:
        giver, taker = page.locator(".column").nth(1), page.locator(".column").nth(2)
        giver.locator(".card").nth(1).drag_to(taker.locator(".card").nth(1))

    page.goto(f"{address}/saved")
    upload = page.locator('[class*="st-key-plan_upload"] input')
    upload.wait_for(state="attached")
    timed("Importing it", lambda: upload.set_input_files(plan), "(open)")
    timed("Drawing it", page.get_by_role("link", name="Routes", exact=True).click, "Stops served")
    timed("Moving a stop", drag, "Moved")
    timed("Choosing a van", page.locator(".column").nth(1).locator(".name").click, "Lock route")


def batch() -> None:
    folder = _scratch_folder()
    print(f"\n{PROBLEMS} synthetic problems of {STOPS} stops, {ITERATIONS:,} iterations each")
    (days := folder / "days").mkdir()
    for number in range(PROBLEMS):
        rng = random.Random(number)
        stops = (
            f"{n},atm,{rng.randint(0, 99)},{rng.randint(0, 99)},{rng.randint(1, 9)}"
            for n in range(STOPS)
        )
        (days / f"{number}.csv").write_text(
            "\n".join(["id,kind,x,y,demand", "D,depot,50,50,", *stops])
        )

    def run(name: str, *flags: object) -> tuple[float, dict[str, object]]:
        method = "--capacity", 80, "--param", f"iterations={ITERATIONS}"
        seconds, _ = cashroute("batch", days, "--out", folder / name, *method, *flags)
        print(f"  {name:12}{seconds:6.1f} s", flush=True)
        files = (folder / name).glob("*.json")
        return seconds, {file.name: json.loads(file.read_text())["routes"] for file in files}

    (one, plans), (two, same) = (
        run("one worker", "--workers", 1),
        run("two workers", "--workers", 2),
    )
    with dask_cluster(2) as (address, _):
        on_dask, also = run("Dask, two", "--scheduler", address)
    alike = sum(plans[name] == same[name] == also[name] for name in plans)
    print(
        f"  {one / two:.2f} times as fast, and {one / on_dask:.2f} on Dask; {alike} plans the same"
    )


def planners() -> None:
    _crowd("light clients", in_browsers=False)


def browsers() -> None:
    _crowd("browsers", in_browsers=True)


def _crowd(clients: str, *, in_browsers: bool) -> None:
    print(f"\nTen planners in {clients}, three of them solving")
    with fresh_server(CASHROUTE, CASHROUTE_NO_SIGN_IN="1") as address:
        alone, together = asyncio.run(ten_planners(address, in_browsers=in_browsers))
    for name, seconds in (("one alone", alone), ("all ten", together)):
        print(
            f"  {name:10} {len(seconds)} responses: median {median(seconds):.2f} s, "
            f"95th percentile {np.percentile(seconds, 95):.2f} s"
        )


if __name__ == "__main__":
    run_parts(new_york, batch, planners, browsers)
