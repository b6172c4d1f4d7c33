"""How `cashroute serve` starts and ends."""

import os
import signal
import subprocess
import sys

import pytest

from tests.support.outside import ROOT

STAND_IN_BROWSER = """
from streamlit import cli_util
from engine.cli import main

cli_util.open_browser = lambda url: print("Opened", url, flush=True)
main(["serve", "--offline"])
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="there, a process cannot handle SIGTERM")
def test_it_opens_a_browser_and_ends_well_when_it_is_stopped():
    environment = {**os.environ, "STREAMLIT_SERVER_HEADLESS": "false", "STREAMLIT_SERVER_PORT": "0"}
    command = [sys.executable, "-c", STAND_IN_BROWSER]
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE) as server:
        try:
            opened = next(line for line in server.stdout if line.startswith(b"Opened"))
            server.send_signal(signal.SIGTERM)
            assert (opened.startswith(b"Opened http://127.0.0.1:"), server.wait(60)) == (True, 0)
        finally:
            server.kill()
