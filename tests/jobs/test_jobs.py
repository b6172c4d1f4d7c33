import math
import os
import time
from functools import partial

import pytest

from engine import InputError, evaluate, solve
from engine.intake.samples import samples
from engine.jobs.batch import Batch
from engine.jobs.job import Job
from engine.solvers.method import Progress
from engine.solvers.solve_job import SolveJob, SolveUpdate
from tests.support.square import square
from tests.support.tasks import die


def test_stop_keeps_the_best_plan_and_costs_never_rise():
    problem = samples()[2].open().problem
    job = SolveJob(problem, "pyvrp", seconds=600)
    while job.is_running and not job.priced:
        time.sleep(0.05)
    job.stop()
    job.wait(60)
    evaluation = evaluate(problem, job.result)
    costs = [*(update.cost for update in job.priced), evaluation.cost]
    assert (job.is_running, job.failure, evaluation.feasible) == (False, None, True)
    assert costs == sorted(costs, reverse=True)


def test_the_time_left_follows_the_pace():
    job = SolveJob(square(), "savings")
    job.wait(60)
    for fraction, left in ((0, math.inf), (0.25, 6), (1, 0)):
        job.messages.append(SolveUpdate(Progress(elapsed_s=2, fraction=fraction)))
        assert job.seconds_left == left


def test_an_unknown_method_is_refused_before_a_worker_starts():
    with pytest.raises(InputError, match="no method"):
        SolveJob(square(), "magic")


@pytest.mark.parametrize(
    ("task", "failure"),
    [(partial(solve, square(), seconds=-1), "must be above 0"), (os.getcwd, "failed (TypeError)")],
)
def test_a_failure_arrives_as_a_message(task, failure):
    job = Job(task)
    job.wait(60)
    assert failure in job.failure


def test_a_killed_worker_is_reported():
    job = Job(die)
    job.wait(60)
    assert "ended early" in job.failure


def test_a_batch_goes_on_past_a_refusal_and_a_dead_worker():
    starters = {name: partial(SolveJob, square(), name) for name in ("magic", "ssa", "cavrs")}
    batch = Batch({"doomed": partial(Job, die), **starters}, workers=2)
    batch.wait(60)
    assert (sorted(batch.failures), list(batch.finished)) == (["doomed", "magic"], ["ssa", "cavrs"])
    assert [stage.evaluation.cost for stage in batch.finished["cavrs"].stages] == [140] * 4


def test_a_stopped_batch_keeps_what_runs_and_starts_no_more():
    batch = Batch(dict.fromkeys("ab", partial(SolveJob, square(), "pyvrp", seconds=600)), workers=1)
    while not any(job.priced for job in batch.running.values()):
        time.sleep(0.05)
    batch.stop()
    batch.wait(60)
    assert (list(batch.finished), batch.failures, batch.is_running) == (["a"], {}, False)
