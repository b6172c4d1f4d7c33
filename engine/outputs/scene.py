"""Scenes: the markers and route lines to draw, whether on a map or on a plane."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from engine.base.wording import cash, compact, counted, km, window
from engine.editing.changes import route_changes
from engine.editing.hand_moves import HandMoves
from engine.editing.roster import Roster
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.journey import Halt, Journey
from engine.model.problem import Problem
from engine.model.site import MAIN, Site, SiteKind
from engine.model.travel.source import Point, Travel
from engine.outputs.descriptions import as_met, halt_details, site_details
from engine.outputs.palette import ALERT, NEUTRAL, SHADES, shade, van_colours

_SITE_COLOUR = "#3d6c94"
_DEPOT_COLOUR = "#1d2733"
_MOST_VISITS_LISTED = 8


@dataclass(frozen=True)
class Marker:
    """A site as it is drawn. The map's script reads its fields by name."""

    id: str
    point: Point
    kind: SiteKind
    title: str
    details: list[str]
    colour: str
    number: int | None = None
    is_minor: bool = False  # drawn as a dot, like a branch that asks for nothing
    is_flagged: bool = False
    is_urgent: bool = False
    is_faded: bool = False
    is_selected: bool = False
    is_by_hand: bool = False
    van: str = ""


@dataclass(frozen=True)
class RouteLine:
    """A route as it is drawn. `legs` has each leg's points, along the roads where known."""

    title: str
    legs: list[Sequence[Point]]
    colour: str
    faults: list[str]
    is_faded: bool = False
    van: str = ""
    is_earlier: bool = False  # of the plan before, for comparison
    shades: Sequence[str] = ()  # a colour for each leg, in place of the van's


@dataclass(frozen=True)
class Scene:
    """Everything on one map.

    The view fits the points in `focus`. A `caveat` says what is not drawn as it is driven.
    """

    markers: list[Marker]
    paths: list[RouteLine]
    focus: list[Point]
    is_geographic: bool
    travel: Travel | None = None  # for its roads, as a backdrop
    caveat: str = ""
    scale: tuple[str, Sequence[str]] | None = None  # what the darkest shade means, and the shades
    idle_vans: Sequence[str] = ()  # which have no route to drop a stop on


def scene_of_sites(
    sites: Sequence[Site], *, is_geographic: bool, travel: Travel | None = None
) -> Scene:
    """A scene of sites alone, with no routes."""
    markers = [_marker(site) for site in sites]
    return Scene(_stacked(markers), [], [marker.point for marker in markers], is_geographic, travel)


def scene_of_plan(
    evaluation: Evaluation, chosen_van: str | None = None, selected: Collection[str] = ()
) -> Scene:
    """A plan's routes and sites. With a `chosen_van`, the view fits its route and the rest fade."""
    colours, problem = van_colours(evaluation), evaluation.problem
    markers = {site.id: replace(_marker(site), is_faded=bool(chosen_van)) for site in problem.sites}
    visits: dict[str, list[str]] = defaultdict(list)
    paths = []
    # All legs at once, which is quicker on roads than route by route.
    traces = problem.travel.traces([leg for j in evaluation.journeys for leg in j.legs])
    # The chosen van comes last, so that it lies on top and has its numbers on shared stops.
    for journey in sorted(evaluation.journeys, key=lambda journey: journey.vehicle == chosen_van):
        colour, is_faded = colours[journey.vehicle], chosen_van not in (None, journey.vehicle)
        stops = counted(len(journey.stops), "stop")
        title = f"{journey.vehicle}: {stops}, {km(journey.distance_km)}"
        faults = [f.message for f in evaluation.violations if f.vehicle == journey.vehicle]
        paths.append(
            RouteLine(title, _legs(evaluation, journey), colour, faults, is_faded, journey.vehicle)
        )
        for halt in journey.halts:
            marker = replace(markers[halt.site.id], is_faded=is_faded, is_minor=False)
            is_stop = halt.purpose == "stop"
            markers[marker.id] = (
                replace(marker, colour=colour, number=halt.number, van=journey.vehicle)
                if is_stop
                else marker
            )
            if halt.purpose != "end" or halt.handed_in[MAIN]:
                visits[marker.id].append(_visit_line(problem, journey, halt))

    alerts = [(stop.id, f"Unserved. {stop.reason}") for stop in evaluation.unserved]
    alerts += [(fault.id, fault.message) for fault in evaluation.violations if fault.id]
    for site_id, lines in visits.items():
        markers[site_id].details.extend(lines[:_MOST_VISITS_LISTED])
    for site_id, message in alerts:
        if flagged := markers.get(site_id):
            flagged.details.append(message)
            colour = flagged.colour if site_id in visits else ALERT
            markers[site_id] = replace(flagged, colour=colour, is_flagged=True)
    for site_id in markers.keys() & selected:
        markers[site_id] = replace(markers[site_id], is_selected=True)

    planned = [(site.x, site.y) for site in (*problem.depots, *problem.stops)]
    driven = [point for path in paths[-1:] for leg in path.legs for point in leg]
    failure = next((trace.failure for trace in traces if trace.failure), "")
    return Scene(
        _stacked(list(markers.values())),
        paths,
        driven if chosen_van in colours else planned,
        problem.travel.is_geographic,
        problem.travel,
        failure and f"Some legs are drawn straight; their figures are the roads'. {failure}",
    )


def with_earlier_routes(
    scene: Scene, before: Evaluation, after: Evaluation, van: str | None
) -> Scene:
    """Lays the routes that have changed, as they were, under a scene of the later plan."""
    colours = van_colours(before) | van_colours(after)
    earlier = [
        RouteLine("", _legs(before, change.before), colours[change.vehicle], [], is_earlier=True)
        for change in route_changes(before, after)
        if change.before and van in (None, change.vehicle)
    ]
    return replace(scene, paths=[*earlier, *scene.paths])


def for_editing(scene: Scene, roster: Roster, hand_moves: HandMoves) -> Scene:
    """A plan's scene with its hand moves marked, and the idle vehicles that could take a stop."""
    notes = {move.stop: move.description for move in hand_moves}
    markers = [
        replace(m, details=[*m.details, notes[m.id]], is_by_hand=True) if m.id in notes else m
        for m in scene.markers
    ]
    idle = [van for van in roster.in_service() if not roster.has_route(van)]
    return replace(scene, markers=markers, idle_vans=idle)


def shaded_by_cash(scene: Scene, evaluation: Evaluation) -> Scene:
    """A plan's scene with each leg shaded: the more cash on board, the darker."""
    loads = {j.vehicle: [h.on_board[MAIN] for h in j.reached[:-1]] for j in evaluation.journeys}
    most = max(map(max, loads.values()), default=0) or 1
    paths = [
        replace(p, shades=[shade(load / most) for load in loads.get(p.van, ())])
        for p in scene.paths
    ]
    return replace(
        as_overview(scene), paths=paths, scale=(f"{cash(most, compact)} on board", SHADES)
    )


def as_overview(scene: Scene) -> Scene:
    """The scene for a small map: unflagged sites are dots, so that the routes' shapes show."""
    return replace(scene, markers=[replace(m, is_minor=not m.is_flagged) for m in scene.markers])


def _visit_line(problem: Problem, journey: Journey, halt: Halt) -> str:
    """The halt's details, with the van's turn of the window if that is not the one listed."""
    met, line = as_met(problem, journey, halt), halt_details(journey.vehicle, halt)
    if met.close_min in (halt.site.close_min, math.inf):
        return line
    return f"{line}, window {window(met.open_min, met.close_min)}"


def _legs(evaluation: Evaluation, journey: Journey) -> list[Sequence[Point]]:
    return [trace.points for trace in evaluation.problem.travel.traces(journey.legs)]


def _marker(site: Site) -> Marker:
    colour = _DEPOT_COLOUR if site.kind == "depot" else _SITE_COLOUR if site.is_stop else NEUTRAL
    point, details = (site.x, site.y), site_details(site)
    return Marker(
        site.id,
        point,
        site.kind,
        site.label,
        details,
        colour,
        is_minor=colour == NEUTRAL,
        is_urgent=site.is_urgent,
    )


def _stacked(markers: list[Marker]) -> list[Marker]:
    """The markers in drawing order: what matters most comes last, and so lies on top."""
    return sorted(
        markers,
        key=lambda m: (
            m.is_selected,
            not m.is_faded,
            m.is_urgent,
            m.kind == "depot",
            not m.is_minor,
        ),
    )
