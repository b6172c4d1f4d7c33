"""Ten planners in one browser, each with a profile and a file of their own."""

import asyncio
import random
import shutil
import time
from collections.abc import Awaitable

from playwright.async_api import Browser, Page, async_playwright, expect
from playwright.async_api import TimeoutError as PlaywrightTimeoutError

from benchmarks.browser import IS_COMPLETE

PLANNERS, SOLVING, ROUNDS = 10, 3, 4
_THINKING_S = 2, 8  # between two clicks
_PATIENCE_MS = 300_000


def ten_planners(address: str) -> tuple[list[float], list[float]]:
    """Seconds from each click until its page is complete: for one alone, and then for all."""
    return asyncio.run(_both(address))


async def _both(address: str) -> tuple[list[float], list[float]]:
    expect.set_options(timeout=_PATIENCE_MS)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=shutil.which("chromium"))
        pages = [await _arrive(browser, address) for _ in range(PLANNERS + 1)]
        alone = await _Planner(pages[-1], PLANNERS).work()
        await pages.pop().context.close()
        each = await asyncio.gather(*(_Planner(page, n).work() for n, page in enumerate(pages)))
    return alone, [seconds for own in each for seconds in own]


async def _arrive(browser: Browser, address: str) -> Page:
    page = await (await browser.new_context(viewport={"width": 1366, "height": 768})).new_page()
    page.set_default_timeout(_PATIENCE_MS)
    await page.goto(f"{address}/data")
    await expect(page.get_by_text("Paste rows")).to_be_visible()
    return page


class _Planner:
    def __init__(self, page: Page, number: int) -> None:
        self._page, self._number, self._rng = page, number, random.Random(number)
        self._seconds: list[float] = []

    async def work(self) -> list[float]:
        """Each checks, on every page, that the data is their own."""
        page, stops, rng = self._page, 100 + self._number, self._rng
        rows = [
            f"{n},atm,{rng.gauss(39.92, 0.04):.5f},{rng.gauss(32.85, 0.05):.5f},1,8"
            for n in range(stops)
        ]
        table = "\n".join(["id,kind,lat,lon,demand,service_min", "D,depot,39.92,32.85,,", *rows])
        name = f"planner {self._number}"
        upload = page.locator('[class*="st-key-sites_upload"] input')
        data, routes = f"{name}: {stops} stops", f"no plan yet for these {stops} stops"
        await self._act(
            upload.set_input_files(
                {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": table.encode()}
            ),
            data,
        )
        await self._go_to("Routes", routes)
        if is_solving := self._number < SOLVING:
            await self._act(page.locator(".st-key-solve button").dispatch_event("click"), "Stop")
        for _ in range(ROUNDS):
            await self._go_to("Data", data)
            await self._go_to("Routes", "Method")
        served = f"{stops} of {stops}"
        await expect(page.get_by_test_id("stMain")).to_contain_text(
            served if is_solving else routes
        )
        await expect(page.locator(".st-key-title")).to_contain_text(name)
        return self._seconds

    async def _go_to(self, link: str, words: str) -> None:
        await self._act(
            self._page.locator(f"[data-testid=stTopNavLink]:has-text('{link}')").dispatch_event(
                "click"
            ),
            words,
        )

    async def _act(self, action: Awaitable[None], words: str) -> None:
        await asyncio.sleep(self._rng.uniform(*_THINKING_S))
        began = time.perf_counter()
        await action
        try:
            await self._page.wait_for_function(IS_COMPLETE, arg=words, polling=100)
        except PlaywrightTimeoutError as error:
            seen = await self._page.get_by_test_id("stMain").inner_text()
            error.add_note(f'Planner {self._number} waited for "{words}", and saw: {seen[:500]}')
            raise
        self._seconds.append(time.perf_counter() - began)
