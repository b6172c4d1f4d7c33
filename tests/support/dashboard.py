"""A real server on loopback, and the steps that a planner takes in its pages."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

CASHROUTE = (sys.executable, "-m", "engine", "serve", "--no-browser", "--port")
STREAMLIT = (
    sys.executable,
    "-m",
    "streamlit",
    "run",
    "app.py",
    "--server.headless=true",
    "--server.port",
)

_MARKERS = "() => window.map.markers ?? []"
_REVEAL = """(id) => {
  const at = cashroute.toLatLng(map.markers.find((site) => site.id === id).point);
  map.panInside(at, { padding: [20, 50], animate: false });
}"""
_DRAWN = """(id) => {
  const marker = map.sites.drawn().find(({ options }) => options.sites.some((s) => s.id === id));
  const { x, y } = map.latLngToContainerPoint(marker.getLatLng());
  return { at: { x, y }, count: marker.options.sites.length };
}"""
_TRACES = """(chart) => chart.data.map(({name, hovertext}) => ({name, hovertext}))"""

_vacated = []  # the last server's port, under which the browser has compiled Streamlit's scripts


@contextmanager
def server(command, folder, port=0, log=None, **variables):
    """Yields a fresh server's address, and then kills it. The command ends in its port flag."""
    with socket.create_server(("127.0.0.1", port or (_vacated or [0]).pop())) as probe:
        port = probe.getsockname()[1]
    process = subprocess.Popen(
        [*command, str(port)], cwd=folder, env={**os.environ, **variables}, stderr=log
    )
    try:
        while not _is_listening(port):
            assert process.poll() is None, "the server did not start"
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait(30)
        _vacated[:] = [port]


def _is_listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


class Planner:
    def __init__(self, page):
        self.page = page

    def sees(self, text):
        # Unlike `expect`, this does not describe the whole page each time that it tries.
        self.page.get_by_text(text).locator("visible=true").first.wait_for()

    def settle(self):
        self.page.locator("[data-test-script-state=notRunning]").wait_for(state="attached")

    def go_to(self, name):
        self.page.get_by_role("link", name=name, exact=True).click()
        self.sees(
            {
                "Routes": "Method",
                "Data": "Paste rows",
                "Week": "Plan the week",
                "Scenarios": "Saving and report",
                "Carrier loads": "Both approaches",
                "Methods": "Trend analysis",
                "Saved plans": "Find a plan",
            }[name]
        )
        self.settle()

    def press(self, name):
        self.page.get_by_test_id("stMain").get_by_role(
            "button", name=name, exact=True
        ).first.click()

    def type_in(self, label, text):
        box = self.page.get_by_role("textbox", name=label)
        box.fill(text)
        box.press("Enter")
        self.settle()

    def open_tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)  # a long list shows only its first entries
        self.page.get_by_role("option", name=option, exact=True).click()

    def choose_van(self, van):
        """Until the redraw, the buttons beside it are still those of the van before."""
        self.choose("Van", van)
        self.page.locator(".st-key-actions .subject", has_text=van).wait_for()
        self.settle()

    def choose_turkish(self):
        self.page.locator(".st-key-locale_menu button").first.click()
        self.choose("Numbers and dates", "Türkçe: 123.456,7 · 21 Ara 2026")

    def upload(self, name, content, kind="sites"):
        self.settle()
        data = content.encode() if isinstance(content, str) else content
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        self.page.locator(f'[class*="st-key-{kind}_upload"] input').set_input_files(file)

    def type_in_grid(self, grid, row, column, text):
        """A grid is a canvas, so the cell is reached with the keyboard."""
        self.settle()
        canvas = self.page.locator(f'[class*="st-key-{grid}_"] [data-testid=stDataFrame]').first
        canvas.click(position={"x": 60, "y": 52 + 35 * row})
        for key in ["ArrowRight"] * column + ["Enter"]:
            self.page.wait_for_timeout(120)  # the grid drops keys that come before it has redrawn
            self.page.keyboard.press(key)
        editor = self.page.locator("#portal input, #portal textarea")
        editor.fill(text)
        self.page.wait_for_timeout(120)
        editor.press("Enter")

    def solve(self, seconds=1):
        self.press("Method")
        self.page.get_by_label("Time limit (seconds)").fill(str(seconds))
        self.page.keyboard.press("Enter")
        self.settle()
        self.page.keyboard.press("Escape")
        self.press("Solve")

    def figure(self, label):
        metric = self.page.get_by_test_id("stMetric").filter(has_text=label)
        return metric.get_by_test_id("stMetricValue")

    def map_frame(self, condition="true"):
        """The map's frame, once its `markers` meet the condition."""
        self.settle()
        self.page.frame_locator("iframe").locator(".legend").wait_for()
        frame = self.page.locator("iframe").element_handle().content_frame()
        frame.wait_for_function(f"() => {{ const markers = ({_MARKERS})(); return {condition}; }}")
        return frame

    def markers(self, condition="true"):
        return self.map_frame(condition).evaluate(_MARKERS)

    def point_of(self, site_id):
        return self.on_page(self.point_on_map(site_id))

    def point_on_map(self, site_id):
        """Where the site's own marker is. A stack that holds it is opened first."""
        frame = self.map_frame()
        frame.wait_for_function("() => map.getSize().equals([innerWidth, innerHeight])")
        frame.evaluate(_REVEAL, site_id)
        while (drawn := frame.evaluate(_DRAWN, site_id))["count"] > 1:
            frame.locator("#map_div").click(position=drawn["at"])
            frame.wait_for_function("() => !map._animatingZoom && !map._panAnim?._inProgress")
        return drawn["at"]

    def on_page(self, point):
        box = self.page.locator("iframe").bounding_box()
        return box["x"] + point["x"], box["y"] + point["y"]

    def click_site(self, site_id):
        self.map_frame().locator("#map_div").click(position=self.point_on_map(site_id))
        return self.map_frame(f"map.chosen?.id === {site_id!r}").locator(".panel")

    def column(self, van):
        """On the board. The tray has no van."""
        return self.page.locator(f'.board .column[data-van="{van}"]')

    def route(self, van):
        self.settle()
        return (
            self.column(van).locator(".card").evaluate_all("(all) => all.map((c) => c.dataset.id)")
        )

    def pick(self, menu, entry):
        self.settle()
        self.press(menu)
        self.page.get_by_test_id("stPopoverBody").get_by_role("button", name=entry).first.click()

    def reads_news(self, text):
        self.page.locator(".st-key-news", has_text=text).wait_for(state="attached")
        self.settle()

    def gantt_hovers(self, name):
        chart = self.page.locator(".st-key-gantt .js-plotly-plot")
        chart.locator(".barlayer").wait_for(state="attached")
        return next(
            trace["hovertext"] for trace in chart.evaluate(_TRACES) if trace["name"] == name
        )

    def download(self, label):
        self.press("Download")
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=label).click()
        self.page.keyboard.press("Escape")
        return download.value.path().read_bytes()
