import pytest

from engine.base import visitor
from engine.base.visitor import Visitor
from engine.jobs.batch import Batch
from engine.jobs.job import Job
from engine.jobs.queue import CoreQueue
from tests.support.tasks import until, wait_for_stop


def test_whoever_holds_the_fewest_cores_goes_next():
    queue = CoreQueue(lambda: 2)
    first, second, third, fourth = (queue.join("eager", 1) for _ in range(4))
    late = queue.join("late", 2)
    assert list(map(queue.place_of, (first, second, third, fourth, late))) == [0, 0, 2, 3, 1]
    queue.leave(first)
    assert (late.granted, third.granted, queue.place_of(third)) == (1, 0, 1)
    queue.leave(third, only_if_waiting=True)
    queue.leave(second, only_if_waiting=True)
    assert (queue.wait(third), queue.place_of(fourth)) == (0, 1)


@pytest.mark.parametrize(("is_shared", "cores"), [("", [4]), ("1", [2, 2])])
def test_jobs_stay_within_the_cores_and_give_them_up_when_stopped(monkeypatch, is_shared, cores):
    monkeypatch.setenv("CASHROUTE_CORES", "4")
    monkeypatch.setenv("CASHROUTE_NO_SIGN_IN", is_shared)
    leaving, staying = Visitor(), Visitor()
    with visitor.acting_for(leaving):
        jobs = [Job(wait_for_stop) for _ in cores]
        batch = Batch(dict.fromkeys("ab", lambda: Job(wait_for_stop)), workers=1)
    until(lambda: all(job.messages for job in jobs) and batch.queue_position)
    with visitor.acting_for(staying):
        other = Job(wait_for_stop)
    assert ([job.messages[0] for job in jobs], other.queue_position, batch.queue_position) == (
        cores,
        1,
        2,
    )

    for job in (batch, *jobs):
        job.stop()
    until(lambda: other.messages and not batch.is_running and not any(j.is_running for j in jobs))
    assert {job.result for job in jobs} == {"stopped"}
    assert (batch.failures, other.is_running, other.queue_position) == ({}, True, 0)
    other.stop()
    other.wait(60)
