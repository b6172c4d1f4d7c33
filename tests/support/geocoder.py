"""A stand-in for a Nominatim server, on loopback."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit


@contextmanager
def stand_in_geocoder(positions, tls=None):
    """Yields its address and the queries that it gets. An address with `broken` gets an error.

    A position is a building's, unless a rank and a height in degrees come after it.
    """
    queries = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            query = parse_qs(urlsplit(self.path).query)
            (address,) = query["q"]
            queries.append((address, time.monotonic()))
            places = [_place(*positions[address])] if address in positions else []
            for place in places if query.get("format") != ["jsonv2"] else ():
                place.pop("place_rank")  # as an older server does
            self.send_response(500 if "broken" in address else 200)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(json.dumps(places).encode())

        def log_message(self, *_):
            pass

    with serving(Handler, tls) as url:
        yield url, queries


@contextmanager
def serving(handler, tls=None):
    """Yields the address of a server on loopback."""
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        server.shutdown()


def _place(lat, lon, rank=30, height=0.0001):
    box = height and [str(edge) for edge in (lat - height / 2, lat + height / 2, lon, lon)]
    position = {"lat": str(lat), "lon": str(lon)}
    return {**position, "display_name": "Kadıköy", "place_rank": rank, "boundingbox": box}
