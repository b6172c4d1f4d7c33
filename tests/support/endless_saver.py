"""Saves until it is killed. A plan's first stop always has its revision for a demand."""

import multiprocessing
import os
import random
import time
from itertools import count

from engine import Plan, Route, Visit
from engine.base import visitor
from engine.base.folders import data_folder
from engine.documents import serialising
from engine.documents.problem_record import ProblemRecord
from engine.editing import amendments
from engine.editing.history import History
from engine.editing.state import Edit, State
from engine.intake.register.model import Register
from engine.intake.register.order_book import OrderBook
from engine.store import plan_list, registers
from engine.store.database import FILE_NAME
from engine.store.step_record import StepRecord
from engine.store.working_plan import WorkingPlan
from engine.workspace import daily_orders
from engine.workspace.workspace import Workspace
from tests.support.editing import from_table
from tests.support.registers import MONDAY, source

STOPS = range(1, 60)

# This is slow, so it is done once, in the process that the savers are forked from.
for record in (Plan, ProblemRecord, StepRecord, Register, OrderBook):
    serialising._adapter(record)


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


def amend_for_ever(folder, line):
    """Changes the register and its Monday in turn. A site's priority is the register's revision."""
    os.environ["CASHROUTE_DATA_DIR"] = str(folder)
    visitor.set_finder(lambda: visitor.OWNER)
    workspace = Workspace(WorkingPlan(History.opening(Edit("Opened", from_table("x,y\n1,1")))))
    daily_orders.open_orders(workspace, source("id,amount\n7,1"), MONDAY)
    if workspace.state.plan is None:
        plan = Plan((Route("Van 1", "Van", (Visit("D"), Visit("007"), Visit("D"))),))
        workspace.work.record(Edit("Planned", State(workspace.draft, plan)))
    line.send(workspace.register.saved_as.revision)
    for amount in count(2):
        steps = workspace.work.history.steps
        workspace.work.history = History((steps[0], steps[-1]), 1)
        registers.update(
            workspace.register.id, lambda r: r.with_site("007", {"priority": len(r.log) + 1})
        )
        daily_orders.open_orders(workspace, source(f"id,amount\n7,{amount}"), MONDAY)


def killed_in_mid_save(saver, times):
    """Starts and kills `saver` until that many kills have come inside a transaction.

    A journal that is left behind shows that. After each kill it yields what the saver had sent.
    """
    processes = multiprocessing.get_context("spawn" if os.name == "nt" else "forkserver")
    processes.set_forkserver_preload([__name__])
    journal, rng, kills = data_folder() / f"{FILE_NAME}-journal", random.Random(0), 0
    for _ in range(5 * times):
        ours, theirs = processes.Pipe()
        process = processes.Process(target=saver, args=[data_folder(), theirs], daemon=True)
        process.start()
        theirs.close()
        sent = ours.recv()
        time.sleep(rng.uniform(0, 0.03))
        while not journal.exists():
            assert process.is_alive()
        time.sleep(rng.choice([0, 0, 0.0003]))
        process.kill()
        process.join()
        kills += journal.exists()
        yield sent
        if kills == times:
            return
    raise AssertionError(f"Only {kills} kills came in mid-save.")
