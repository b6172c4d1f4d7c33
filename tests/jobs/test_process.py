"""The worker process: how it hears Stop, and that it ends with the server."""

import os
import subprocess
import sys
import tempfile

import psutil
import pytest

from engine.jobs.job import Job
from tests.support.outside import ROOT
from tests.support.tasks import describe_input, until, wait_for_stop

pytestmark = pytest.mark.without_search

SERVER = """
import functools, pathlib, sys
from engine.jobs.job import Job
from tests.support.tasks import ignore_stop
Job(functools.partial(ignore_stop, pathlib.Path(sys.argv[1]))).wait()
"""


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    (folder := tmp_path / "Çağrı Işık").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


@pytest.mark.skipif(os.name == "nt", reason="A pipe cannot be read without blocking.")
def test_standard_input_has_ended_when_the_task_runs_and_that_is_not_stop():
    job = Job(describe_input)
    job.wait(60)
    assert job.result == (b"", False)


def test_stop_reaches_the_task_and_leaves_no_file(temporary):
    job = Job(wait_for_stop, cores=1)
    until(lambda: job.messages)
    job.stop()
    job.wait(60)
    assert (job.messages, job.result, list(temporary.iterdir())) == ([1], "stopped", [])


def test_a_worker_that_ignores_stop_ends_with_a_killed_server(tmp_path, temporary):
    (started := tmp_path / "started").mkdir()
    with subprocess.Popen([sys.executable, "-c", SERVER, started], cwd=ROOT) as server:
        try:
            worker = psutil.Process(int(until(lambda: list(started.iterdir()))[0].name))
            assert list(temporary.iterdir())
        finally:
            server.kill()

    def has_ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    until(has_ended)
    assert list(temporary.iterdir()) == []


def test_a_worker_that_cannot_start_says_why(temporary):
    temporary.rmdir()
    job = Job(wait_for_stop)
    job.wait(60)
    assert job.failure.startswith("The work could not be started: ")
