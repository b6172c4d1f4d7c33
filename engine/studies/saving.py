"""What a plan saves against another: the routes that are driven now, or any earlier plan."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from engine.base.errors import InputError, Place
from engine.base.translation import N_, _, ngettext
from engine.base.wording import counted, listed, number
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
    """The evaluated routes that a plan is compared with.

    `phrase` is a text for the catalogue, which may have a place for the `subject`, such as a file's
    name. `unknown` has the sites that were driven to, but are not among the day's.
    """

    phrase: str
    evaluation: Evaluation
    remarks: tuple[str, ...] = ()
    subject: str = ""
    unknown: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """Completes the words "measured against"."""
        return _(self.phrase).replace("{subject}", self.subject)


@dataclass(frozen=True)
class Saving:
    """What a plan saves against a baseline. It is negative if the plan costs more."""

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
        """The saving as a fraction of the baseline's cost."""
        return self.a_day / (self.baseline.evaluation.cost or 1)

    @property
    def caveats(self) -> list[str]:
        """Sentences on whatever makes the two costs hard to compare."""
        before, caveats = self.baseline.evaluation, list(self.baseline.remarks)
        if unknown := self.baseline.unknown:
            caveats.append(
                _("Not among the day's sites, and left out: {ids}.", ids=listed(unknown))
            )
        if before.stops_served != (served := self.plan.stops_served):
            caveats.append(
                ngettext(
                    "The plan serves {count} stop and the baseline {other}, so the costs are not "
                    "for the same work.",
                    "The plan serves {count} stops and the baseline {other}, so the costs are not "
                    "for the same work.",
                    served,
                    count=number(served),
                    other=number(before.stops_served),
                )
            )
        for side, evaluation in ((_("The baseline"), before), (_("The plan"), self.plan)):
            if faults := evaluation.violations:
                caveats.append(
                    ngettext(
                        "{side} breaks {count} rule: {first}",
                        "{side} breaks {count} rules: {first}",
                        len(faults),
                        side=side,
                        count=number(len(faults)),
                        first=faults[0].message,
                    )
                )
        return caveats


def usual_days_a_year(draft: Draft) -> int:
    """How often a year the plan is driven: each working day or, for waste, at its interval."""
    return max(1, round(365 / draft.waste_rates.interval_days)) if draft.has_waste else WORKING_DAYS


def as_driven(draft: Draft, driven: DrivenRoutes) -> Baseline:
    """The driven routes as a baseline, with the same distances and costs as any plan."""
    problem, days = draft.problem, [draft.day] if draft.day else draft.site_list.dates
    dates = {visit.date for visit in driven.calls if visit.date}
    if len(dates) > 1 and not days:
        cause = f"It has {counted(len(dates), 'date')}, and the sites have none. Give one day."
        raise InputError(cause, Place(driven.source))
    ids = {site.name: site.id for site in problem.sites} | {s.id: s.id for s in problem.sites}
    ids |= {
        visit.site: ids[key]
        for visit in driven.calls
        if (key := plain_label(visit.site)) in ids and visit.site not in ids
    }
    driven_visits = [visit for visit in driven.calls if not days or visit.date in (None, *days)]
    by_vehicle = defaultdict(list)
    for visit in (visit for visit in driven_visits if visit.site in ids):
        by_vehicle[visit.vehicle].append(
            DrivenVisit(visit.vehicle, ids[visit.site], visit.vehicle_type)
        )
    if not by_vehicle:
        raise InputError("None of its rows is for a site of this day.", Place(driven.source))

    taken: Counter[str] = Counter()
    routes = {}
    for own in sorted(
        by_vehicle.values(), key=lambda c: -sum(problem.site(x.site).demand for x in c)
    ):
        route = routes[own[0].vehicle] = _likeliest_route(problem, own, taken)
        taken[route.vehicle_type] += 1
    plan = with_quantities(problem, Plan(tuple(routes[vehicle] for vehicle in sorted(routes))))
    unknown = dict.fromkeys(visit.site for visit in driven_visits if visit.site not in ids)
    phrase = N_("the routes driven today ({subject})")
    return Baseline(phrase, evaluate(problem, plan), driven.remarks, driven.source, tuple(unknown))


def _likeliest_route(
    problem: Problem, driven_visits: Sequence[DrivenVisit], taken: Counter[str]
) -> Route:
    """The route for one vehicle's driven visits, with any missing depots added.

    Where the table does not say, its type is the cheapest that is free and can do the route.
    """

    def rank(route: Route) -> tuple[bool, int, float]:
        journey = evaluate_route(problem, route)
        count = problem.vehicle_type(route.vehicle_type).count
        is_taken = count is not None and taken[route.vehicle_type] >= count
        return is_taken, len(route_violations(problem, journey)), journey.cost

    visits = [Visit(visit.site) for visit in driven_visits]
    has_start, has_end = (problem.site(visits[end].id).kind == "depot" for end in (0, -1))
    routes = (
        Route(
            driven_visits[0].vehicle,
            vehicle.name,
            (
                *([] if has_start else [Visit(start.id)]),
                *visits,
                *([] if has_end and len(visits) > 1 else [Visit(end.id)]),
            ),
        )
        for vehicle in _types_of(problem, driven_visits)
        for start, end in problem.depot_pairs(vehicle)
    )
    return min(routes, key=rank)


def _types_of(problem: Problem, driven_visits: Sequence[DrivenVisit]) -> Sequence[VehicleType]:
    """The types that the vehicle may be: the one given, or that in its name, or else any."""
    if given := next((visit.vehicle_type for visit in driven_visits if visit.vehicle_type), ""):
        return [problem.vehicle_type(given)]
    vehicle = driven_visits[0].vehicle
    named = [v for v in problem.fleet if vehicle == v.name or vehicle.rpartition(" ")[0] == v.name]
    return named or problem.fleet
