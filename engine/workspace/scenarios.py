"""What one planner has on the Scenarios page."""

from dataclasses import dataclass

from engine.editing.resolve_job import ResolveJob
from engine.editing.state import State
from engine.intake.draft import Draft
from engine.jobs.batch import Batch
from engine.model.evaluator.evaluation import Evaluation
from engine.studies import scenarios
from engine.studies.van_days import Cycle, Grouping, group_routes


@dataclass
class ScenariosWorkspace:
    """The Scenarios page's solves and cached results. `origin` is the draft that is varied."""

    batch: Batch[ResolveJob] | None = None
    origin: Draft | None = None
    varied: frozenset[str] = frozenset()  # the levers that the batch varies
    cycle: Cycle | None = None
    _pricing: tuple[Draft, ResolveJob] | None = None
    _outcomes: dict[str, State] | None = None
    _grouped: tuple[State, Grouping] | None = None

    @property
    def outcomes(self) -> dict[str, State]:
        """Each solved scenario's state, by name. Empty until the whole batch has ended."""
        if self._outcomes is None and self.batch and not self.batch.is_running:
            self._outcomes = scenarios.outcomes_of(self.batch)
        return self._outcomes or {}

    @property
    def evaluations(self) -> dict[str, Evaluation]:
        return {name: state.evaluation for name, state in self.outcomes.items()}

    def start(self, draft: Draft, chosen: dict[str, list[str]], seconds: float) -> None:
        """Starts solving every combination of the `chosen` values, for `seconds` each."""
        variants = scenarios.scenarios_of(draft, chosen)
        self.batch = scenarios.start_solving(variants, seconds)
        self.origin, self._outcomes = draft, None
        self.varied = frozenset(lever for lever, values in chosen.items() if values)

    def is_about(self, draft: Draft) -> bool:
        """Whether the open problem is the one that was varied, or one of its scenarios."""
        drafts = [self.origin, *(state.draft for state in self.outcomes.values())]
        return any(each and each.problem == draft.problem for each in drafts)

    def grouping(self, state: State, cycle: Cycle) -> Grouping:
        """The plan's routes as van-days. The last result is cached."""
        if not self._grouped or (self._grouped[0], self._grouped[1].cycle) != (state, cycle):
            self._grouped = state, group_routes(state.evaluation, cycle)
        return self._grouped[1]

    @property
    def is_pricing(self) -> bool:
        """Whether the solve without the arrival rule is running."""
        return bool(self._pricing and self._pricing[1].is_running)

    def price_arrival_rule(self, state: State) -> None:
        """Starts a solve without the rule that keeps arrivals apart, to show what it costs."""
        free = State(scenarios.without_arrival_rule(state.draft), state.plan)
        self._pricing = state.draft, ResolveJob(free, "best")

    def without_arrival_rule(self, state: State) -> Evaluation | None:
        """The plan without the arrival rule, once it is solved and while the draft is the same."""
        if self._pricing and self._pricing[0] is state.draft and not self.is_pricing:
            solve = self._pricing[1]
            return solve.stages[-1].evaluation if solve.stages else None
        return None

    def stop(self) -> None:
        if self._pricing:
            self._pricing[1].stop()
        if self.batch:
            self.batch.stop()
