"""What a method is, and what it is given to run with."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module

from engine.errors import InputError
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.solvers.needs import Need


@dataclass(frozen=True)
class Parameter:
    """A number that steers a method. It is whole if its default is."""

    name: str
    label: str
    help: str
    default: float
    minimum: float
    maximum: float

    def parse(self, given: object) -> float:
        is_whole = isinstance(self.default, int)
        try:
            value = float(str(given))
        except ValueError:
            value = math.nan
        if not self.minimum <= value <= self.maximum or (is_whole and not value.is_integer()):
            raise InputError(
                f'The parameter {self.name} is "{given}". It must be a '
                f"{'whole ' * is_whole}number from {self.minimum:,} to {self.maximum:,}."
            )
        return int(value) if is_whole else value


@dataclass(frozen=True)
class Progress:
    """News from a running method: how far it is, and its best plan if that has changed."""

    elapsed_s: float
    fraction: float
    plan: Plan | None = None
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Run:
    """A method's settings, its clock, and its line to whoever is waiting."""

    seconds: float
    seed: int
    workers: int
    start: Plan | None
    parameters: Mapping[str, float]
    on_progress: Callable[[Progress], None]
    should_stop: Callable[[], bool]
    started: float = field(default_factory=time.perf_counter)

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self.started

    def fraction(self, iterations_done: int = 0) -> float:
        """How much of the budget is spent. A set number of iterations replaces the clock."""
        iterations = self.parameters.get("iterations")
        return min(1.0, iterations_done / iterations if iterations else self._clock_fraction())

    def report(self, fraction: float, plan: Plan | None = None, note: str = "") -> None:
        self.on_progress(Progress(self.elapsed_s, fraction, plan, note))

    def _clock_fraction(self) -> float:
        return self.elapsed_s / self.seconds


@dataclass(frozen=True)
class Method:
    """`module` has a function `solve(problem, run) -> Plan`, and is imported only to run it."""

    name: str
    label: str
    summary: str
    module: str
    honours: frozenset[Need]
    parameters: tuple[Parameter, ...] = ()
    takes_start: bool = False

    def parse_parameters(self, given: Mapping[str, object]) -> dict[str, float]:
        known = {parameter.name: parameter for parameter in self.parameters}
        for name in given.keys() - known.keys():
            offered = ", ".join(known) or "none"
            raise InputError(
                f'The method {self.name} has no parameter "{name}". It has: {offered}.'
            )
        return {name: known[name].parse(given.get(name, known[name].default)) for name in known}

    def load(self) -> Callable[[Problem, Run], Plan]:
        solve: Callable[[Problem, Run], Plan] = import_module(self.module).solve
        return solve
