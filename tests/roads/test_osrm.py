import shutil
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import requests

from benchmarks.osrm_server import osrm_server, prepare
from engine import InputError, evaluate
from engine.outputs.scene import scene_of_plan
from engine.roads import osrm_router
from engine.roads.opening import open_roads
from tests.support.outside import missing, shared
from tests.support.roads import km_of, on_roads, reasons, trace_of
from tests.support.square import plan_of


def monaco(count, more=""):
    rows = (f"\n{n},{43.733 + n % 7 * 0.001:.4f},{7.414 + n * 0.0001:.4f}" for n in range(count))
    return f"id,lat,lon{''.join(rows)}{more}"


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    if not shutil.which("osrm-routed"):
        missing("OSRM's programs on PATH")
    return prepare(shared("public/osm/monaco.osm.pbf"), tmp_path_factory.mktemp("osrm"))


@pytest.fixture(scope="module")
def address(prepared):
    with osrm_server(prepared) as url:
        yield url


@contextmanager
def relay(to, mishaps):
    """Stands before the server. Each request suffers the next mishap, while there are any."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mishap = mishaps.pop(0) if mishaps else None
            if mishap == "silence":
                return time.sleep(0.5)
            answer = requests.get(to + self.path, timeout=30)
            self.send_response(503 if mishap == "busy" else answer.status_code)
            self.end_headers()
            return self.wfile.write(b"<html>" if mishap else answer.content)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://me:secret@127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.slow
def test_a_table_past_the_servers_limit_comes_in_blocks_of_any_size(prepared, address):
    km = np.array(km_of(on_roads(monaco(120), open_roads(address), depot="0")))
    with osrm_server(prepared, "--max-table-size", "30") as strict:
        assert km_of(on_roads(monaco(120), open_roads(strict), depot="0")) == km.tolist()
    own = km_of(on_roads(monaco(120), open_roads(shared("public/osm/monaco.osm.pbf")), depot="0"))
    assert np.median(np.abs(own - km)[km > 0] / km[km > 0]) < 0.1


def test_routes_follow_the_streets_and_a_far_site_is_not_snapped(address):
    draft = on_roads(monaco(40, "\nF,41.0,29.0"), open_roads(address), depot="0")
    assert "km from the nearest road" in reasons(draft)["F"]
    trace = trace_of(draft, "0", "39")
    assert len(trace.points) > 10
    assert any(street.startswith(("Avenue", "Boulevard", "Rue")) for street in trace.streets)


def test_a_hiccup_is_retried(address, monkeypatch):
    monkeypatch.setattr(osrm_router, "TIMEOUTS_S", (3, 0.3))
    with relay(address, mishaps := ["silence", "busy"]) as url:
        assert len(km_of(on_roads(monaco(3), open_roads(url), depot="0"))) == 3
    assert mishaps == []


@pytest.mark.parametrize(
    ("mishap", "cause"),
    [("silence", "does not answer in time"), ("busy", "keeps failing"), ("html", "not OSRM's")],
)
def test_a_failing_server_is_named_without_its_password(address, monkeypatch, mishap, cause):
    monkeypatch.setattr(osrm_router, "TIMEOUTS_S", (3, 0.1))
    with relay(address, [mishap] * 3) as url, pytest.raises(InputError, match=cause) as refusal:
        _ = on_roads(monaco(3), open_roads(url), depot="0").problem
    assert "secret" not in str(refusal.value)


def test_once_measured_a_problem_outlives_its_server_and_its_map_says_so(prepared):
    with osrm_server(prepared) as url:
        km = km_of(on_roads(monaco(5), open_roads(url), depot="0"))
    draft = on_roads(monaco(5), open_roads(url), depot="0")
    assert km_of(draft) == km
    caveat = scene_of_plan(evaluate(draft.problem, plan_of("0140"))).caveat
    assert "drawn straight" in caveat
    assert "cannot be reached, after 3 tries" in caveat


def test_offline_only_this_machine_is_asked(monkeypatch):
    monkeypatch.setenv("CASHROUTE_OFFLINE", "1")
    monkeypatch.setattr(
        requests.Session, "send", lambda *_, **__: pytest.fail("a request was made")
    )
    with pytest.raises(InputError, match="another machine, and this is offline"):
        _ = on_roads(monaco(2), open_roads("http://osrm.invalid"), depot="0").problem
