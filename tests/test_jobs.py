import os
import time
from functools import partial

import pytest

from engine import InputError, evaluate, solve
from engine.jobs.job import Job
from engine.jobs.solving import SolveJob
from engine.samples import samples
from tests.support.square import square


def test_stop_keeps_the_best_plan_and_costs_never_rise():
    problem = samples()[2].open().problem
    job = SolveJob(problem, "pyvrp", seconds=600)
    while job.is_running and not job.priced:
        time.sleep(0.05)
    job.stop()
    job.wait(60)
    evaluation = evaluate(problem, job.result)
    costs = [*(milestone.cost for milestone in job.priced), evaluation.cost]
    assert (job.is_running, job.failure, evaluation.feasible) == (False, None, True)
    assert costs == sorted(costs, reverse=True)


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
    job = SolveJob(square(), "pyvrp", seconds=600)
    job._process.kill()
    job.wait(60)
    assert "ended early" in job.failure
