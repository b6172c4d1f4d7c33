"""A bank's own authority, for OSRM and geocoding. A browser test has it for sign-in."""

import json
import ssl
from functools import partial
from http.server import BaseHTTPRequestHandler

import pytest

from engine import InputError, Site
from engine.base import certificates
from engine.intake.geocoding import geocode
from engine.jobs.job import Job
from engine.roads import osrm_router
from tests.support.authority import own_authority
from tests.support.geocoder import serving, stand_in_geocoder

pytestmark = pytest.mark.without_search


class Osrm(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps({"code": "Ok", "sources": [{"distance": 5}]}).encode())


@pytest.fixture
def authority(tmp_path):
    return own_authority(tmp_path)


@pytest.mark.parametrize("variable", ["CASHROUTE_CA_FILE", "SSL_CERT_FILE"])
def test_osrm_is_trusted_by_the_file_or_the_systems_store(authority, monkeypatch, variable):
    file, tls = authority
    monkeypatch.setattr(osrm_router, "RETRY", osrm_router.RETRY.new(backoff_factor=0))
    with serving(Osrm, tls) as url:
        with pytest.raises(InputError, match=r"not trusted \(unable to get local.*--ca-file"):
            osrm_router.OsrmRouter(url, "bank").faults([Site("A", 29, 41)])
        monkeypatch.setenv(variable, str(file))
        assert osrm_router.OsrmRouter(url, "bank").faults([Site("A", 29, 41)]) == [""]
        with pytest.raises(InputError, match="mismatch"):
            osrm_router.OsrmRouter(url.replace("127.0.0.1", "localhost"), "bank").faults(
                [Site("A", 29, 41)]
            )


def test_a_worker_process_trusts_the_geocoder(authority, monkeypatch, tmp_path):
    file, tls = authority
    with stand_in_geocoder({"Main St": (41.0, 29.0)}, tls) as (url, queries):
        monkeypatch.setenv("CASHROUTE_GEOCODER", url)
        assert ("--ca-file" in geocode(["Main St"])[0].failure, queries) == (True, [])
        monkeypatch.setenv("CASHROUTE_CA_FILE", str(file))
        job = Job(partial(geocode, ["Main St"], tmp_path))
        job.wait(60)
    assert job.result[0].lat == 41


def test_the_file_may_be_as_windows_exports_it_and_adds_to_the_others(authority, monkeypatch):
    file, pem = authority[0], authority[0].read_text()
    usual = len(certificates.context().get_ca_certs())
    monkeypatch.setenv("CASHROUTE_CA_FILE", str(file))
    from_notepad = f"Şirket\n{pem}".replace("\n", "\r\n").encode("utf-8-sig")
    for content in (ssl.PEM_cert_to_DER_cert(pem), from_notepad):
        file.write_bytes(content)
        assert len(certificates.context().get_ca_certs()) == usual + 1 > 1


@pytest.mark.parametrize(
    ("name", "cause"), [("bad.pem", "not a certificate"), ("none.pem", "cannot be read")]
)
def test_a_faulty_file_stops_the_server(cashroute, name, cause):
    result = cashroute("serve", "--ca-file", name, bad_pem="text")
    assert (result.status, cause in result.err) == (2, True)
