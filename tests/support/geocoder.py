"""A stand-in for a Nominatim server, on loopback."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit


@contextmanager
def stand_in_geocoder(positions):
    """Yields its address and the queries that it gets. An address with `broken` gets an error."""
    queries = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            (address,) = parse_qs(urlsplit(self.path).query)["q"]
            queries.append((address, time.monotonic()))
            found = [positions[address]] if address in positions else []
            self.send_response(500 if "broken" in address else 200)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            places = [{"lat": str(lat), "lon": str(lon), "display_name": "x"} for lat, lon in found]
            self.wfile.write(json.dumps(places).encode())

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", queries
        server.shutdown()
