"""Ten planners at once, each with a file of their own: in browsers, or in light clients."""

import asyncio
import random
import time
from collections.abc import AsyncIterator, Awaitable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Protocol

from playwright.async_api import Browser, Page, async_playwright

from benchmarks.browser import IS_COMPLETE, chromium_path
from benchmarks.light_client import light_tab

PLANNERS, SOLVING, ROUNDS = 10, 3, 4
_THINKING_S = 2, 8  # between two clicks
_PATIENCE_MS = 300_000


class Tab(Protocol):
    """What a planner does. Each action lasts until the page is complete, and has the `words`."""

    async def open(self, path: str, words: str) -> None: ...
    async def go_to(self, title: str, words: str) -> None: ...
    async def press(self, key: str, words: str) -> None: ...
    async def upload(self, key: str, name: str, content: bytes, words: str) -> None: ...
    async def sees(self, words: str) -> None: ...


async def ten_planners(address: str, *, in_browsers: bool) -> tuple[list[float], list[float]]:
    """Seconds from each click until its page is complete: for one alone, and then for all."""
    async with AsyncExitStack() as stack:
        browser = await stack.enter_async_context(_chromium()) if in_browsers else None

        async def arrive(within: AsyncExitStack) -> Tab:
            opening = _browser_tab(browser, address) if browser else light_tab(address)
            tab: Tab = await within.enter_async_context(opening)
            await tab.open("data", "Paste rows")
            return tab

        tabs: Sequence[Tab] = [await arrive(stack) for _ in range(PLANNERS)]
        async with AsyncExitStack() as own:
            alone = await _work(await arrive(own), PLANNERS)
        each = await asyncio.gather(*(_work(tab, number) for number, tab in enumerate(tabs)))
    return alone, [seconds for times in each for seconds in times]


async def _work(tab: Tab, number: int) -> list[float]:
    """One planner's response times. Each checks, on every page, that the data is their own."""
    rng, stops, name, seconds = random.Random(number), 100 + number, f"planner {number}", []

    async def timed(action: Awaitable[None]) -> None:
        await asyncio.sleep(rng.uniform(*_THINKING_S))
        began = time.perf_counter()
        await action
        seconds.append(time.perf_counter() - began)

    rows = [
        f"{n},atm,{rng.gauss(39.92, 0.04):.5f},{rng.gauss(32.85, 0.05):.5f},1,8"
        for n in range(stops)
    ]
    table = "\n".join(["id,kind,lat,lon,demand,service_min", "D,depot,39.92,32.85,,", *rows])
    data, routes = f"{name}: {stops} stops", f"no plan yet for these {stops} stops"
    await timed(tab.upload("sites_upload", f"{name}.csv", table.encode(), data))
    await timed(tab.go_to("Routes", routes))
    if is_solving := number < SOLVING:
        await timed(tab.press("solve", "Stop"))
    for _ in range(ROUNDS):
        await timed(tab.go_to("Data", data))
        await timed(tab.go_to("Routes", "Method"))
    await tab.sees(f"{stops} of {stops}" if is_solving else routes)
    await tab.sees(name)
    return seconds


class _BrowserTab:
    def __init__(self, page: Page, address: str) -> None:
        self._page, self._address = page, address

    async def open(self, path: str, words: str) -> None:
        await self._page.goto(f"{self._address}/{path}")
        await self.sees(words)

    async def go_to(self, title: str, words: str) -> None:
        await self._click(f"[data-testid=stTopNavLink]:has-text('{title}')", words)

    async def press(self, key: str, words: str) -> None:
        await self._click(f".st-key-{key} button", words)

    async def upload(self, key: str, name: str, content: bytes, words: str) -> None:
        uploader = self._page.locator(f'[class*="st-key-{key}"] input')
        await uploader.set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
        await self.sees(words)

    async def sees(self, words: str) -> None:
        await self._page.wait_for_function(IS_COMPLETE, arg=words, polling=100)

    async def _click(self, selector: str, words: str) -> None:
        await self._page.locator(selector).dispatch_event("click")
        await self.sees(words)


@asynccontextmanager
async def _chromium() -> AsyncIterator[Browser]:
    async with async_playwright() as playwright:
        yield await playwright.chromium.launch(executable_path=chromium_path())


@asynccontextmanager
async def _browser_tab(browser: Browser, address: str) -> AsyncIterator[Tab]:
    async with await browser.new_context(viewport={"width": 1366, "height": 768}) as profile:
        profile.set_default_timeout(_PATIENCE_MS)
        yield _BrowserTab(await profile.new_page(), address)
