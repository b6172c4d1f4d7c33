"""Small weeks that are planned from stocks. Every ATM has always paid out 1,000 a day."""

import datetime as dt

import numpy as np

from engine.forecast.history import Withdrawals
from engine.week.model import WeekTerms
from engine.week.planning import plan_week, prepare
from tests.support.editing import from_table

MONDAY = dt.date(2026, 3, 2)


def stock_week(rows, fleet=None, unseen=(), vault="", rules=None, **terms):
    """The site Z has no history. `vault` is the depot's stock."""
    table = "\n".join(["id,kind,x,y,stock,max_stock", f"D,depot,0,0,{vault},", *rows])
    atms = tuple(dict.fromkeys(["A", "B", *(row[0] for row in rows if row[0] != "Z")]))
    amounts = np.tile([*[1000.0] * 140, *unseen], (len(atms), 1))
    history = Withdrawals(atms, MONDAY - dt.timedelta(140), amounts)
    usual = {
        "seconds": 0.5,
        "cover_days": 0,
        "service_level": 0.5,
        "start": MONDAY,
        "country": "none",
    }
    terms = WeekTerms(**usual | terms)
    draft = from_table(table, fleet=fleet, rules=rules).draft
    return plan_week(prepare(draft, terms, history), terms)
