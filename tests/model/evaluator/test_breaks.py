import math
import random

import pytest

from engine import VehicleType
from engine.model.evaluator.breaks import common_break, owes_break, unavoidable_break_min
from engine.model.evaluator.scheduling import TimedVisit, make_timetable
from engine.model.evaluator.timetable import earliest_end_with_break
from tests.support.square import square

# Its break starts from 11:00 to 13:00.
CREW = VehicleType(start_min=480, end_min=1020, break_min=60)


@pytest.mark.parametrize(
    ("start", "end", "is_owed"),
    [(480, 780, False), (480, 781, True), (779, 900, True), (780, 1020, False)],
)
def test_a_crew_that_is_out_when_its_window_closes_owes_a_break(start, end, is_owed):
    assert owes_break(CREW, start, end) == is_owed
    assert not owes_break(VehicleType(start_min=480), start, end)


def test_a_break_is_unavoidable_once_the_work_fits_neither_before_nor_after_it():
    assert [unavoidable_break_min(CREW, work) for work in (240, 300, 301)] == [0, 0, 60]


def test_the_common_break_leaves_time_for_the_longest_service():
    late = VehicleType("Late", start_min=540, end_min=1020, break_min=30)
    assert common_break(square((CREW, late), A={"service_min": 20})) == (720, 760, 60)
    assert common_break(square((CREW, late), A={"service_min": 61})) is None


def test_the_earliest_end_agrees_with_the_timetable():
    outcomes = set()
    for seed in range(400):
        rng = random.Random(seed)
        visits = [TimedVisit(0, 480, 480, 10)]
        for number in range(rng.randint(4, 8)):
            opens = rng.choice([0, 480 + 70 * number])
            closes = rng.choice([math.inf, 600 + 90 * number])
            visits.append(TimedVisit(rng.randint(20, 70), opens, closes, rng.randint(5, 40)))
        timetable = make_timetable([*visits, last := TimedVisit(30, 0, 1020, 0)], CREW)
        if pause := timetable.crew_break:
            starts = zip(timetable.times, [*visits, last], strict=True)
            is_late = pause.start_min > 780 or any(t.start_min > v.close_min for t, v in starts)
            expected = math.inf if is_late else timetable.end_min
            assert earliest_end_with_break([*visits, last], CREW) == expected, seed
            outcomes.add(is_late)
    assert outcomes == {True, False}
