"""States to edit, and short ways to say what is in them."""

from engine import evaluate
from engine.documents.plan_file import plan_file
from engine.editing.importing import open_plan_file
from engine.editing.state import State
from engine.intake.draft import Draft
from engine.intake.sites_file import SitesFile
from engine.tables.source import Source
from tests.support.square import plan_of


def state_of(problem, plan):
    return open_plan_file(Source("test.cashroute", plan_file(evaluate(problem, plan))))


def planned(problem, *paths):
    return state_of(problem, plan_of(*paths))


def from_table(text, plan=None, **settings):
    return State(Draft(SitesFile(Source("sites.csv", text.encode())), **settings), plan)


def paths(state):
    return {route.vehicle: "".join(v.id for v in route.visits) for route in state.plan.routes}


def faults(state):
    return [violation.message for violation in state.evaluation.violations]


def unserved(state):
    return [stop.id for stop in state.evaluation.unserved]
