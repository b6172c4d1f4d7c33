"""Opens an exported plan, with its problem, for editing."""

from engine.base.errors import InputError
from engine.documents.plan_json import read_plan
from engine.editing.state import State
from engine.intake.draft import Draft
from engine.intake.sites_file import SitesFile
from engine.model.plan import Plan
from engine.tables.source import Source


def open_plan_file(source: Source) -> State:
    """The state in an exported plan. Raises `InputError` for any other file, or a damaged one."""
    file = SitesFile(source)
    if not file.is_exported_plan:
        cause = "This is not a plan with its problem. Export one from the Saved plans page."
        raise InputError(cause, source.place)
    draft = Draft(file)
    routes = read_plan(source, draft.problem).routes
    if len({route.vehicle for route in routes}) < len(routes):
        raise InputError("The file is damaged: a van has two routes.", source.place)
    return State(draft, Plan(tuple(route for route in routes if len(route.visits) > 2)))
