"""For whom a download's file is kept, and what the log says of failures."""

import logging
import time
from functools import partial

import pytest

from engine.base.visitor import acting_for
from engine.jobs.job import Job
from engine.workspace import exports
from tests.support.sign_in import MAKER, OTHER

pytestmark = pytest.mark.without_search


def test_a_file_is_only_its_makers_and_only_for_five_minutes(monkeypatch):
    with acting_for(MAKER):
        file = exports.export(lambda: b"routes", "plan 1", "CSV")
    asked = (MAKER, file), (OTHER, file), (MAKER, b"other routes")
    assert [exports.was_made_for(*each) for each in asked] == [True, False, False]
    later = time.monotonic() + 301
    monkeypatch.setattr(time, "monotonic", lambda: later)
    assert not exports.was_made_for(MAKER, file)


def test_a_failed_export_and_a_failed_job_are_logged_without_their_messages(caplog, capfd):
    caplog.set_level(logging.INFO, "cashroute")
    with acting_for(MAKER):
        with pytest.raises(ValueError, match="250 TRY"):
            exports.export(partial(float, "250 TRY"), "plan 1", "CSV")
        Job(partial("{0:250 TRY}".format, 1)).wait(60)
    export, job = caplog.messages
    assert f'failure user="{MAKER.name}" what="an export of plan 1" error="ValueError at' in export
    assert job.endswith(f'failure user="{MAKER.name}" what="a job"')
    from_the_worker = capfd.readouterr().err
    assert 'error="ValueError at' in from_the_worker
    assert "250 TRY" not in caplog.text + from_the_worker
