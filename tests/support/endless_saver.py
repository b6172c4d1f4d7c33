"""Saves until it is killed. A plan's first stop always has its revision for a demand."""

import os

from engine import Plan, Route, Visit
from engine.base import visitor
from engine.documents import serialising
from engine.documents.problem_record import ProblemRecord
from engine.editing import amendments
from engine.editing.history import History
from engine.editing.state import Edit
from engine.store import plan_list
from engine.store.step_record import StepRecord
from engine.store.working_plan import WorkingPlan
from tests.support.editing import from_table

STOPS = range(1, 60)

for record in (Plan, ProblemRecord, StepRecord):
    serialising._adapter(
        record
    )  # slow, so done once, in the process that the savers are forked from


def open_work():
    if len(entries := plan_list.entries()) == 3:
        return WorkingPlan.reopen(entries[-1].id)
    table = "id,kind,x,y,demand\nD,depot,0,0,\n" + "".join(f"{n},atm,{n},7,1\n" for n in STOPS)
    visits = tuple(Visit(str(n)) for n in ("D", *STOPS, "D"))
    return WorkingPlan.begin(
        Edit("Opened", from_table(table, Plan((Route("Van 1", "Van", visits),))))
    )


def save_for_ever(folder, line):
    os.environ["CASHROUTE_DATA_DIR"] = str(folder)
    visitor.set_finder(lambda: visitor.OWNER)
    work = open_work()
    line.send(work.saved_as)
    while not work.save_failure:
        work.history = History(work.history.steps[-3:], min(2, work.history.present))
        cells = {"demand": work.saved_as.revision + 1}
        work.record(amendments.change_site(work.history.state, "1", cells))
