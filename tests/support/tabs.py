"""Browser tabs with no browser: each is a workspace, and the server's upkeep is called by hand."""

import time

from engine.store.working_plan import WorkingPlan
from engine.workspace import upkeep
from engine.workspace.workspace import Workspace
from tests.support.tasks import until


def refreshed(tab):
    """A new tab at the same address, once it is drawn."""
    new = Workspace(WorkingPlan.reopen(tab.work.saved_as.id))
    if tab.week.saved:
        new.week.open_saved(tab.week.saved.saved_as.id)
    new.failures = new.collect_results()
    return new


def tend(after_s=0, *open_tabs):
    """The server's upkeep, once only the `open_tabs` have been there for so long."""
    for jobs in upkeep.item_jobs.all_shared():
        jobs.open_at -= after_s
    now = time.monotonic()
    for tab in open_tabs:
        tab.mark_open()
    upkeep.tend(now)


def solving(tab, seconds=600):
    """Starts a solve, and returns it once it has a plan."""
    tab.start_solve(method="best", seconds=seconds, workers=1)
    solve = tab.solve
    tab.collect_results()
    until(lambda: solve.priced)
    return solve


def solved(tab):
    """Starts a quick solve, and returns when it has ended but is not yet collected."""
    tab.collect_results()
    tab.start_solve(method="savings")
    tab.solve.wait(60)
