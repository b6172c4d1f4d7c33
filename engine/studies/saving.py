"""What a plan saves against another: the routes that are driven now, or any earlier plan."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from engine.base.errors import InputError, Place
from engine.base.wording import counted, listed
from engine.intake.draft import Draft
from engine.intake.driven_routes import DrivenRoutes, DrivenVisit
from engine.model.evaluator.evaluation import Evaluation, evaluate
from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import route_violations
from engine.model.plan import Plan, Route, Visit
from engine.model.problem import Problem
from engine.model.quantities import with_quantities
from engine.model.vehicle import VehicleType
from engine.tables.sheet import plain_label

WORKING_DAYS = 250


@dataclass(frozen=True)
class Baseline:
    """`name` completes the words "measured against"."""

    name: str
    evaluation: Evaluation
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Saving:
    baseline: Baseline
    plan: Evaluation
    days_a_year: int = WORKING_DAYS

    @property
    def a_day(self) -> float:
        return self.baseline.evaluation.cost - self.plan.cost

    @property
    def a_year(self) -> float:
        return self.a_day * self.days_a_year

    @property
    def share(self) -> float:
        return self.a_day / (self.baseline.evaluation.cost or 1)

    @property
    def caveats(self) -> list[str]:
        """Whatever makes the two costs unlike."""
        before, caveats = self.baseline.evaluation, list(self.baseline.remarks)
        if before.stops_served != self.plan.stops_served:
            caveats.append(
                f"The plan serves {counted(self.plan.stops_served, 'stop')} and the baseline "
                f"{before.stops_served:,}, so the costs are not for the same work."
            )
        for side, evaluation in (("The baseline", before), ("The plan", self.plan)):
            if faults := evaluation.violations:
                caveats.append(f"{side} breaks {counted(len(faults), 'rule')}: {faults[0].message}")
        return caveats


def usual_days_a_year(draft: Draft) -> int:
    """Waste is collected at its interval all the year round."""
    return max(1, round(365 / draft.waste_rates.interval_days)) if draft.has_waste else WORKING_DAYS


def as_driven(draft: Draft, driven: DrivenRoutes) -> Baseline:
    """The routes on today's problem, with the same distances and costs as any plan."""
    problem, days = draft.problem, [draft.day] if draft.day else draft.site_list.dates
    dates = {call.date for call in driven.calls if call.date}
    if len(dates) > 1 and not days:
        cause = f"It has {counted(len(dates), 'date')}, and the sites have none. Give one day."
        raise InputError(cause, Place(driven.source))
    ids = {site.name: site.id for site in problem.sites} | {s.id: s.id for s in problem.sites}
    ids |= {
        call.site: ids[key]
        for call in driven.calls
        if (key := plain_label(call.site)) in ids and call.site not in ids
    }
    calls = [call for call in driven.calls if not days or call.date in (None, *days)]
    by_van = defaultdict(list)
    for call in (call for call in calls if call.site in ids):
        by_van[call.vehicle].append(DrivenVisit(call.vehicle, ids[call.site], call.vehicle_type))
    if not by_van:
        raise InputError("None of its rows is for a site of this day.", Place(driven.source))

    taken: Counter[str] = Counter()
    routes = {}
    for own in sorted(by_van.values(), key=lambda c: -sum(problem.site(x.site).demand for x in c)):
        route = routes[own[0].vehicle] = _likeliest_route(problem, own, taken)
        taken[route.vehicle_type] += 1
    plan = with_quantities(problem, Plan(tuple(routes[van] for van in sorted(routes))))
    unknown = dict.fromkeys(call.site for call in calls if call.site not in ids)
    remarks = [f"Not among the day's sites, and left out: {listed(unknown)}."] * bool(unknown)
    name = f"the routes driven today ({driven.source})"
    return Baseline(name, evaluate(problem, plan), (*driven.remarks, *remarks))


def _likeliest_route(problem: Problem, calls: Sequence[DrivenVisit], taken: Counter[str]) -> Route:
    """Where the table does not say, the van is the cheapest that is free and can do the route."""

    def rank(route: Route) -> tuple[bool, int, float]:
        journey, count = (
            evaluate_route(problem, route),
            problem.vehicle_type(route.vehicle_type).count,
        )
        is_taken = count is not None and taken[route.vehicle_type] >= count
        return is_taken, len(route_violations(problem, journey)), journey.cost

    visits = [Visit(call.site) for call in calls]
    has_start, has_end = (problem.site(visits[end].id).kind == "depot" for end in (0, -1))
    routes = (
        Route(
            calls[0].vehicle,
            vehicle.name,
            (
                *[Visit(start.id)] * (not has_start),
                *visits,
                *[Visit(end.id)] * (not has_end or len(visits) == 1),
            ),
        )
        for vehicle in _types_of(problem, calls)
        for start, end in problem.depot_pairs(vehicle)
    )
    return min(routes, key=rank)


def _types_of(problem: Problem, calls: Sequence[DrivenVisit]) -> Sequence[VehicleType]:
    if given := next((call.vehicle_type for call in calls if call.vehicle_type), ""):
        return [problem.vehicle_type(given)]
    van = calls[0].vehicle
    named = [v for v in problem.fleet if van == v.name or van.rpartition(" ")[0] == v.name]
    return named or problem.fleet
