"""The relaxations for a route that is late: allow it longer, or let it start earlier."""

import math
from collections.abc import Callable, Iterator

from engine.base.wording import MINUTES_PER_DAY, clock, duration, load_noun
from engine.model.daily_times import closing_for, curfew_for, release_for, windows_for
from engine.model.evaluator.journey import Halt, Journey
from engine.model.evaluator.reasons.changes import Change, Setting
from engine.model.evaluator.reasons.obstacle import Obstacle, Relaxation
from engine.model.site import Site
from engine.model.times import TOLERANCE_MIN


def time_of_day(time_min: float, is_daily: bool) -> str:
    return clock(time_min % MINUTES_PER_DAY if is_daily else time_min)


def _window(at: Obstacle) -> Iterator[Relaxation]:
    site, halts = at.site, at.journey.reached
    late_min, index = max(
        (halt.start_min - closing_for(site, at.vehicle, halt.start_min), index)
        for index, halt in enumerate(halts)
        if halt.site.id == site.id
    )
    closes, given_min = (
        at.later(site.close_min + late_min, site),
        at.plan.problem.site(site.id).close_min,
    )
    advice = f"keep {at.name_of(site)} open until {time_of_day(closes, site.is_daily)}"
    cause = (
        f"It closes at {time_of_day(given_min, site.is_daily)}, before "
        f"{'anyone' if at.van == 'a van' else at.van} can arrive "
        f"({time_of_day(at.later(halts[index].start_min, site), site.is_daily)} on a direct trip)."
    )
    pause = at.journey.timetable.crew_break
    is_by_distance = site.id == at.stop.id and not (pause and pause.call <= index)
    cause = at.if_alone(cause) if is_by_distance else ""
    yield [Change(Setting.CLOSING, site.id, closes, advice, cause)]
    yield _earlier(at, index, late_min)
    yield _break_after(at, index, late_min)


def _curfew(at: Obstacle) -> Iterator[Relaxation]:
    security, halts = at.trial.problem.rules.security, at.journey.halts
    last = max(index for index, halt in enumerate(halts) if halt.purpose == "stop")
    late_min = halts[last].departure_min - curfew_for(security, at.vehicle)
    ends = at.later(security.curfew_min + late_min)
    advice = f"move the curfew to {time_of_day(ends, security.is_curfew_daily)}"
    yield [Change(Setting.CURFEW, "", ends, advice)]
    yield _earlier(at, last, late_min)
    yield _break_after(at, last, late_min)


def _shift(at: Obstacle) -> Iterator[Relaxation]:
    timetable = at.journey.timetable
    if (late_min := timetable.end_min - at.vehicle.end_min) > TOLERANCE_MIN:
        ends = at.later(timetable.end_min)
        advice = f"end the shift{at.of_type} at {clock(ends)}"
        done, ends_day = ("back", "returns") if at.given.returns else ("done", "finishes")
        cause = (
            f"On a direct trip, {at.van} is not {done} within its shift: it {ends_day} at "
            f"{clock(timetable.end_min)}, and the shift ends at {clock(at.given.end_min)}."
        )
        yield [at.of_vehicle(Setting.SHIFT_END, ends, advice, at.if_alone(cause))]
        yield _earlier(at, len(at.journey.halts) - 1, late_min)
    else:
        needed = math.ceil(timetable.duration_min - TOLERANCE_MIN / 2)
        advice = f"let a crew{at.of_type} work {duration(needed)}"
        cause = (
            f"The trip takes {duration(needed)}{' with the break' if timetable.crew_break else ''}"
            f", and a crew{at.of_type} may work {duration(at.given.max_duration_min)}."
        )
        yield [at.of_vehicle(Setting.MAX_DURATION, needed, advice, at.if_alone(cause))]


def _break(at: Obstacle) -> Iterator[Relaxation]:
    if pause := at.journey.timetable.crew_break:
        yield [_later_break(at, pause.start_min)]


def _break_after(at: Obstacle, late_index: int, late_min: float) -> Relaxation:
    """Puts a break at given clock times off until the work at a late halt is done."""
    pause, done_min = at.journey.timetable.crew_break, at.journey.halts[late_index].departure_min
    is_before = pause is not None and pause.call <= late_index and at.vehicle.has_fixed_break
    if not is_before or done_min - late_min <= at.vehicle.break_window[1]:
        return []
    latest = clock(at.given.break_window[1])
    cause = f"A crew{at.of_type} has to start its break by {latest}, and that makes it late."
    return [_later_break(at, done_min - late_min, cause)]


def _later_break(at: Obstacle, start_min: float, cause: str = "") -> Change:
    advice = f"let the break{at.of_type} start as late as {clock(latest := at.later(start_min))}"
    return at.of_vehicle(Setting.BREAK, latest, advice, cause)


def _earlier(at: Obstacle, late_index: int, late_min: float) -> Relaxation:
    """Brings forward the last thing that the vehicle waited for, on its way to a late halt."""
    for index in range(late_index, -1, -1):
        start_min = at.journey.halts[index].start_min
        waits = list(_waits(at, index, start_min - late_min))
        if any(until_min > start_min - TOLERANCE_MIN for until_min, _ in waits):
            changes = [change for _, change in waits]
            return changes if all(change.value >= 0 for change in changes) else []
    return []


def _waits(at: Obstacle, index: int, due_min: float) -> Iterator[tuple[float, Change]]:
    """What keeps a halt from starting by `due_min`: until when, and how to bring it forward."""
    vehicle, halt = at.vehicle, at.journey.halts[index]
    too_late_min = max(0.0, due_min + TOLERANCE_MIN)

    def moved(setting: Setting, site: Site, until_min: float, advice: str, cause: str) -> Change:
        new = at.earlier(getattr(site, setting.field) + due_min - until_min, site)
        old = getattr(at.plan.problem.site(site.id), setting.field)
        given, needed = time_of_day(old, site.is_daily), time_of_day(new, site.is_daily)
        cause = f"{cause} {given}; it would have to be {needed}."
        return Change(setting, site.id, new, f"{advice} {needed}", cause)

    for stop in _loaded_for(at.journey, halt):
        if (ready_min := release_for(stop, vehicle)) > too_late_min:
            cash = load_noun() if stop.id == at.stop.id else f"{load_noun()} for {stop.label}"
            words = f"have the {cash} ready by", f"The {cash} is not ready until"
            yield ready_min, moved(Setting.RELEASE, stop, ready_min, *words)
    openings = (opens for opens, _ in windows_for(halt.site, vehicle))
    opens = max((time for time in openings if time <= halt.start_min + TOLERANCE_MIN), default=0)
    if halt.purpose != "end" and opens > too_late_min:
        words = f"open {at.name_of(halt.site)} at", f"{halt.site.label} opens at"
        yield opens, moved(Setting.OPENING, halt.site, opens, *words)
    if index == 0 and vehicle.start_min > due_min + TOLERANCE_MIN:
        starts = at.earlier(due_min)
        advice = f"start the shift{at.of_type} at {clock(starts)}"
        cause = (
            f"The shift{at.of_type} starts at {clock(at.given.start_min)}; it would have to be "
            f"{clock(starts)}."
        )
        yield vehicle.start_min, at.of_vehicle(Setting.SHIFT_START, starts, advice, cause)


def _loaded_for(journey: Journey, halt: Halt) -> list[Site]:
    """The stops of the trip that starts at this halt, if one does."""
    return [stop.site for trip in journey.trips if trip[0] is halt for stop in trip[1:]]


TIME_RELAXATIONS: dict[str, Callable[[Obstacle], Iterator[Relaxation]]] = {
    "window": _window,
    "curfew": _curfew,
    "shift": _shift,
    "break": _break,
}
