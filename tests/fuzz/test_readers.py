"""The quick form of the fuzz. `readers.py` tells how to run a long one."""

import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = [
    pytest.mark.without_search,
    pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux"),
]


@pytest.mark.slow
def test_a_damaged_file_gives_a_result_or_an_input_error():
    command = [sys.executable, "-m", "tests.fuzz.readers", "--cases", "1000"]
    root = Path(__file__).parents[2]
    run = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=300)
    assert run.stdout == "1000 cases, 0 findings\n", run.stderr
