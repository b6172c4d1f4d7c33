"""The interface of a solving method: its description, parameters, run settings and progress."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

from engine.base.errors import InputError
from engine.base.wording import amount
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.features import Feature
from engine.solvers.proof import Clustering, Proof

SWEEP = "sweep"
_SWITCH_WORDS = {"true": 1, "yes": 1, "on": 1, "false": 0, "no": 0, "off": 0}


@dataclass(frozen=True)
class Parameter:
    """A numeric setting of a method. It is a whole number, or a switch, if its default is.

    One with no default is swept: unless it is given, the method tries it at every `step`.
    """

    name: str
    label: str
    help: str
    default: float | None
    minimum: float = 0
    maximum: float = 1
    step: int = 1

    def parse(self, given: object) -> float | None:
        """The value of a given number or text, or None to sweep. Raises `InputError` if invalid."""
        if self.default is None and given in (None, SWEEP):
            return None
        is_whole, is_switch = not isinstance(self.default, float), isinstance(self.default, bool)
        try:
            word = str(given).lower()
            value = float(_SWITCH_WORDS.get(word, word) if is_switch else word)
        except ValueError:
            value = math.nan
        if not self.minimum <= value <= self.maximum or (is_whole and not value.is_integer()):
            noun = "a whole number" if is_whole else "a number"
            or_sweep = f", or {SWEEP}" if self.default is None else ""
            in_range = (
                f"{noun} from {amount(self.minimum, 6)} to {amount(self.maximum, 6)}{or_sweep}"
            )
            wanted = "yes or no" if is_switch else in_range
            raise InputError(f'The parameter {self.name} is "{given}". It must be {wanted}.')
        return int(value) if is_whole else value


class SweepPoint(NamedTuple):
    """The evaluated cost and number of unserved stops for one setting of the swept parameters."""

    setting: dict[str, int]
    cost: float
    unserved: int


@dataclass(frozen=True)
class Progress:
    """A report from a running method, which `solve` passes to `on_progress`.

    Attributes:
        elapsed_s: The seconds since the method's clock started.
        fraction: The share of the time limit or of the iterations that is spent, from 0 to 1.
        plan: The best plan so far if it has changed, or else None. With a `stage`, the plan that
            the stage ended with.
        note: A remark for the planner, or "".
        stage: The name of the stage that has just ended, or "" while one is running.
        trials: After a sweep of parameters, each `setting` with its `cost` and its number of
            `unserved` stops. Otherwise empty.
        proof: From an exact method, a lower `bound` on the cost and its `cuts`. Otherwise None.
        clustering: From the threshold method, the clusters at one threshold. Otherwise None.
    """

    elapsed_s: float
    fraction: float
    plan: Plan | None = None
    note: str = ""
    stage: str = ""
    trials: tuple[SweepPoint, ...] = ()
    proof: Proof | None = None
    clustering: Clustering | None = None


@dataclass(frozen=True, kw_only=True)
class Run:
    """One run of a method: its settings, its clock, and its callbacks for progress and stopping.

    `parameters` are the fixed ones, and `swept` has the values to try for the others.
    """

    seconds: float
    seed: int
    workers: int
    start: Plan | None
    parameters: Mapping[str, float]
    swept: Mapping[str, range] = field(default_factory=dict)
    on_progress: Callable[[Progress], None]
    should_stop: Callable[[], bool]
    started: float = field(default_factory=time.perf_counter)

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self.started

    @property
    def is_over(self) -> bool:
        """Whether the caller has asked to stop or, unless iterations are set, the time is up."""
        return self.should_stop() or self.fraction() >= 1

    def fraction(self, iterations_done: int = 0) -> float:
        """The share of the budget that is spent, 0 to 1. Set iterations replace the clock."""
        iterations = self.parameters.get("iterations")
        return min(1.0, iterations_done / iterations if iterations else self._clock_fraction())

    def report(
        self, fraction: float, plan: Plan | None = None, note: str = "", **details: Any
    ) -> None:
        """Sends a `Progress` to the caller. `details` are its further fields."""
        self.on_progress(Progress(self.elapsed_s, fraction, plan, note, **details))

    def finish_stage(self, name: str, plan: Plan, note: str = "", **details: Any) -> None:
        """Reports that the stage of this name has ended with this plan."""
        self.report(self.fraction(), plan, note, stage=name, **details)

    def _clock_fraction(self) -> float:
        return self.elapsed_s / self.seconds


@dataclass(frozen=True)
class Method:
    """The description of a solving method or an improver, as the registry lists it.

    `module` has a function `solve(problem, run) -> Plan`, and is imported only to run it.
    `supports` holds the features of a problem that the method honours.
    """

    name: str
    label: str
    summary: str
    module: str
    supports: frozenset[Feature]
    parameters: tuple[Parameter, ...] = ()
    takes_start: bool = False
    most_stops: float = math.inf
    is_exact: bool = False

    def parse_parameters(
        self, given: Mapping[str, object]
    ) -> tuple[dict[str, float], dict[str, range]]:
        """The values of the fixed parameters, and the ranges of the swept ones.

        Raises `InputError` for an unknown name or an invalid value.
        """
        known = {parameter.name: parameter for parameter in self.parameters}
        if unknown := given.keys() - known.keys():
            name = next(iter(unknown))
            offered = ", ".join(known) or "none"
            raise InputError(
                f'The method {self.name} has no parameter "{name}". It has: {offered}.'
            )
        fixed, swept = {}, {}
        for name, each in known.items():
            if (value := each.parse(given.get(name, each.default))) is None:
                swept[name] = range(int(each.minimum), int(each.maximum) + 1, each.step)
            else:
                fixed[name] = value
        return fixed, swept

    def load(self) -> Callable[[Problem, Run], Plan]:
        """Imports the method's module, and returns its `solve`."""
        solve: Callable[[Problem, Run], Plan] = import_module(self.module).solve
        return solve
