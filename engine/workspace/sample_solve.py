"""The solved sample that the first screen shows. One solve serves every visitor."""

import threading

from engine.base import visitor
from engine.editing.resolve_job import ResolveJob
from engine.editing.state import State
from engine.intake.samples import samples
from engine.solvers.bound_cache import BoundCache
from engine.solvers.search.compiling import compile_in_background

_METHOD = "cavrs"  # it is done before the search has even been loaded

SAMPLE_BOUNDS = BoundCache()

_lock = threading.Lock()
_started: list["SampleSolve"] = []


class SampleSolve(ResolveJob):
    """The solve of the first screen's sample, which all visitors share."""

    def stop(self) -> None:
        """Does nothing: one visitor may not stop a solve that all share."""


def sample_solve() -> SampleSolve:
    """The shared solve. It starts on first use, and again if it has failed."""
    with _lock:
        if not _started or _started[0].failure:
            with visitor.acting_for(visitor.NOBODY):
                _started[:] = [SampleSolve(State(samples()[0].open()), _METHOD, workers=1)]
            compile_in_background()
        return _started[0]


def is_the_sample(state: State) -> bool:
    """Whether the state is still the first screen's problem, with every stop served."""
    is_its_draft = any(state.draft is solve.state.draft for solve in _started)
    return is_its_draft and state.plan is not None and not state.evaluation.unserved


def prepare() -> None:
    """Does beforehand what the first visitor would otherwise wait for."""
    sites = sample_solve().state.draft.sites

    from engine.outputs.map import base_map, region_of
    from engine.outputs.scene import scene_of_sites

    base_map(region_of(scene_of_sites(sites, is_geographic=True)), None)
