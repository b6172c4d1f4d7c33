import json
from dataclasses import replace
from pathlib import Path

import pytest

from engine import InputError, evaluate, solve
from engine.documents.plan_file import plan_file
from engine.documents.problem_record import ProblemRecord
from engine.documents.versions import VERSION
from engine.editing import locking
from engine.editing.importing import open_plan_file
from engine.tables.source import Source
from tests.support.editing import state_of
from tests.support.random_problems import random_problem, with_random_locks, with_random_security
from tests.support.roads import trace_of
from tests.support.square import AWKWARD_NAMES, outcome, square

EXAMPLES = Path(__file__).parent / "examples"


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_the_example_of_every_version_opens_whole(version):
    source = Source.from_path(EXAMPLES / f"plan-{version}.cashroute")
    state, stored = open_plan_file(source), json.loads(source.content)
    assert state.evaluation.cost == pytest.approx(stored["cost"])
    assert state.problem.site("A").name == "Şişli =1+1"
    locks = state.problem.locks
    assert (len(locks.routes), len(locks.pins), locks.freeze.until_min) == (1, 1, 500)
    assert [stop.id for stop in state.evaluation.unserved] == ["X"]
    assert version == 1 or trace_of(state.draft, "D", "A").streets == ("Road 1",)
    if version > 2:
        problem, (departure,) = state.problem, locks.freeze.departures
        assert (problem.site("D").stock, problem.site("A").is_daily) == (2e6, True)
        assert problem.rules.security.is_curfew_daily
        assert departure.loadings[0].loads == {"": 450_000, "cassettes": 4}
    assert state.problem.site("A").is_urgent == (version > 3)
    texts = state.problem.currency, state.problem.site("A").address, state.problem.fleet[0].crew
    assert texts == (("TRY", "İnönü Cad. 1", "Ekip 1") if version > 4 else ("", "", ""))


def test_any_problem_and_plan_come_back_as_they_were():
    for seed in range(120):
        problem = random_problem(seed, stops=8)
        problem = with_random_security(problem, seed) if seed % 2 else problem
        plan = solve(problem, parameters={"iterations": 20}, workers=1)
        problem = replace(with_random_locks(problem, plan, seed), name=AWKWARD_NAMES[seed % 6])
        state = state_of(problem, plan)
        assert ProblemRecord.of(state.problem) == ProblemRecord.of(problem), seed
        assert state.evaluation.journeys == evaluate(problem, plan).journeys, seed


@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "Total", "N/A", " two  spaces ", "007"])
def test_a_name_is_not_read_a_second_time(name):
    evaluation = outcome(square(C={"name": name}), "DACBD")
    state = state_of(evaluation.problem, evaluation.plan)
    frozen = locking.freeze(state, 45).state
    assert state_of(frozen.problem, frozen.plan).problem == frozen.problem
    assert state.problem.site("C").name == name


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (f'"version": {VERSION}', '"version": 99', "newer Cashroute"),
        (f'"version": {VERSION}', '"version": "x"', "damaged"),
        ('"routes": [', '"routes": ', "row .*damaged"),
        ('"demand": 4.0', '"demand": -4', "damaged. Site A has a negative"),
        ('"demand": 4.0', '"demand": "many"', "damaged.*number.*at sites.1.demand"),
        ('"demand": 4.0', '"demnad": 4', "damaged.*at sites.1.demnad"),
        ('"x": 30.0', '"x": NaN', "damaged.*no finite position"),
        ('"plane"', '"plane", "km": [[1], [2, 3]]', "damaged.*4 rows"),
        ('"problem"', '"other"', "damaged"),
        ('"Van 2"', '"Van 1"', "a van has two routes"),
        ('"id": "B"', '"id": "Z"', 'route 2: There is no site with the id "Z"'),
    ],
)
def test_a_damaged_or_newer_file_is_refused_with_its_cause(old, new, cause):
    evaluation = outcome(square(), "DACD", "DBD")
    text = plan_file(state_of(evaluation.problem, evaluation.plan).evaluation).decode()
    assert old in text
    with pytest.raises(InputError, match=f"mine.cashroute.*{cause}"):
        open_plan_file(Source("mine.cashroute", text.replace(old, new, 1).encode()))


def test_a_file_that_is_cut_short_anywhere_is_refused():
    content = plan_file(outcome(square(), "DACBD"))
    for length in range(1, len(content), 7):
        with pytest.raises(InputError):
            open_plan_file(Source("cut.cashroute", content[:length]))


def test_other_files_are_not_taken_for_plans():
    with pytest.raises(InputError, match="not a plan with its problem"):
        open_plan_file(Source("sites.csv", b"id,x,y\nA,1,2"))
