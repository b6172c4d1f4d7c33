"""The solved sample that the first screen shows. One solve serves every visitor."""

import threading

from engine.intake.draft import Draft
from engine.jobs.solving import SolveJob
from engine.samples import samples

_SECONDS = 1.0

_lock = threading.Lock()
_started: list[tuple[Draft, SolveJob]] = []


def welcome_job() -> tuple[Draft, SolveJob]:
    with _lock:
        if not _started or _started[0][1].failure:
            draft = samples()[0].open()
            _started[:] = [(draft, SolveJob(draft.problem, "best", seconds=_SECONDS))]
        return _started[0]


def prepare() -> None:
    """Does beforehand what the first visitor would otherwise wait for."""
    draft, _ = welcome_job()

    from engine.outputs.map import base_map
    from engine.outputs.scene import scene_of_sites

    base_map(scene_of_sites(draft.sites, is_geographic=True), None)
