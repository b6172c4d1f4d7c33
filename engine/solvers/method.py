"""What a method is, and what it is given to run with."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

from engine.base.errors import InputError
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.features import Feature
from engine.solvers.proof import Clustering, Proof

SWEEP = "sweep"
_SWITCH_WORDS = {"true": 1, "yes": 1, "on": 1, "false": 0, "no": 0, "off": 0}


@dataclass(frozen=True)
class Parameter:
    """A number that steers a method. It is whole, or a switch, if its default is.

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
        if self.default is None and given in (None, SWEEP):
            return None
        is_whole, is_switch = not isinstance(self.default, float), isinstance(self.default, bool)
        try:
            word = str(given).lower()
            value = float(_SWITCH_WORDS.get(word, word) if is_switch else word)
        except ValueError:
            value = math.nan
        if not self.minimum <= value <= self.maximum or (is_whole and not value.is_integer()):
            wanted = f"a {'whole ' * is_whole}number from {self.minimum:,} to {self.maximum:,}"
            wanted = "yes or no" if is_switch else wanted + f", or {SWEEP}" * (self.default is None)
            raise InputError(f'The parameter {self.name} is "{given}". It must be {wanted}.')
        return int(value) if is_whole else value


class Trial(NamedTuple):
    """How one setting of the swept parameters came out, by the evaluator."""

    setting: dict[str, int]
    cost: float
    unserved: int


@dataclass(frozen=True)
class Progress:
    """News from a running method: how far it is, and its best plan if that has changed.

    With a `stage`, the plan is what the stage of that name ended with.
    """

    elapsed_s: float
    fraction: float
    plan: Plan | None = None
    note: str = ""
    stage: str = ""
    trials: tuple[Trial, ...] = ()
    proof: Proof | None = None
    clustering: Clustering | None = None


@dataclass(frozen=True, kw_only=True)
class Run:
    """A method's settings, its clock, and its line to whoever is waiting."""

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
        return self.should_stop() or self.fraction() >= 1

    def fraction(self, iterations_done: int = 0) -> float:
        """How much of the budget is spent. A set number of iterations replaces the clock."""
        iterations = self.parameters.get("iterations")
        return min(1.0, iterations_done / iterations if iterations else self._clock_fraction())

    def report(
        self, fraction: float, plan: Plan | None = None, note: str = "", **details: Any
    ) -> None:
        self.on_progress(Progress(self.elapsed_s, fraction, plan, note, **details))

    def finish_stage(self, name: str, plan: Plan, note: str = "", **details: Any) -> None:
        self.report(self.fraction(), plan, note, stage=name, **details)

    def _clock_fraction(self) -> float:
        return self.elapsed_s / self.seconds


@dataclass(frozen=True)
class Method:
    """`module` has a function `solve(problem, run) -> Plan`, and is imported only to run it."""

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
        """Those that are fixed, and the values of those that are swept."""
        known = {parameter.name: parameter for parameter in self.parameters}
        for name in given.keys() - known.keys():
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
        solve: Callable[[Problem, Run], Plan] = import_module(self.module).solve
        return solve
