"""What the server's log must not hold. A browser test has what it must."""

import json
import subprocess
import sys

import pytest

from tests.support.outside import ROOT

pytestmark = pytest.mark.without_search

SCRIPT = """
import logging, sys, threading
from engine.base import log

def fail():
    try:
        float("1.250.000 TRY")
    except ValueError as error:
        raise KeyError((41.0123, 28.9876)) from error

log.start()
log.record("refusal", user=sys.argv[1])
logging.getLogger("library").warning("Sent %s", sys.argv[1])
try:
    fail()
except KeyError as error:
    log.failure("a page", error)
    logging.getLogger("library").exception("Failed: %s", error)
threading.Thread(target=fail).start()
"""
FORGED = 'x" role="planner"\n2026-01-01T00:00:00Z sign-in\r\N{LINE SEPARATOR}\x1b[2K'


def test_text_cannot_forge_a_line_and_an_exception_gives_no_amount_or_position():
    command = [sys.executable, "-c", SCRIPT, FORGED]
    logged = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    refusal, _, *failures = lines = logged.splitlines()
    assert (len(lines), all(map(str.isprintable, lines))) == (5, True)
    assert json.loads(refusal.partition(" refusal user=")[2]) == FORGED
    for line in failures:
        assert "KeyError at <string>:9" in line
        assert "from ValueError at <string>:7" in line
    assert [text for text in ("1.250.000", "41.0123") if text in logged] == []
