"""Puts the report together. The template escapes every text."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import jinja2

from engine.base import translation
from engine.base.translation import _, translating
from engine.base.wording import amount, clock, cost_unit, long_date, number
from engine.editing.state import State
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.optimality import verdict
from engine.outputs import ledger_tables, scenario_tables, security_tables
from engine.outputs.column_format import decimals_by_column
from engine.outputs.descriptions import broken_rule, security_in_force
from engine.outputs.headlines import exposure_in_words, headlines
from engine.outputs.palette import van_colours
from engine.outputs.report.assumptions import assumptions, fleet_rows
from engine.outputs.report.drawings import gantt_drawing, map_drawing
from engine.outputs.scenario_charts import cost_label, scenario_colours
from engine.outputs.scene import scene_of_plan
from engine.outputs.tables import Row, TimeOfDay, Value, route_rows, unserved_rows
from engine.studies.saving import Saving
from engine.studies.van_days import Grouping

SUFFIX, MEDIA_TYPE = ".html", "text/html"


@dataclass(frozen=True)
class Report:
    """The contents of a manager's report. A part that is not given is left out.

    `bound` is a lower bound on the cost. `without_arrival_rule` is the same day solved without that
    rule, to show what the rule costs.
    """

    name: str
    state: State
    saving: Saving | None = None
    scenarios: Mapping[str, Evaluation] = field(default_factory=dict)
    grouping: Grouping | None = None
    bound: float | None = None
    without_arrival_rule: Evaluation | None = None

    def html(self) -> bytes:
        """The report as one self-contained HTML file, in UTF-8 and in the reader's language."""
        # The evaluator keeps its messages for the dashboard too, so it makes them now, in English.
        unserved_rows(self.state.evaluation)
        with translating():
            return self._text().encode(errors="replace")

    def _text(self) -> str:
        evaluation, scenarios = self.state.evaluation, self.scenarios
        scene = scene_of_plan(evaluation)
        dearest = max((each.cost for each in scenarios.values()), default=0) or 1
        bars = zip(scenarios.items(), scenario_colours(scenarios), strict=True)
        return _template().render(
            **vars(self),
            tables=scenario_tables,
            security=self._security(),
            language=translation.language().replace("_", "-"),
            today=long_date(dt.date.today()),
            least_cost=_least_cost(self.bound or 0),
            verdict=verdict(evaluation, self.bound),
            figures=headlines(evaluation),
            exposure=exposure_in_words(evaluation) if not evaluation.problem.load_unit else "",
            violations=[(broken_rule(fault), fault.message) for fault in evaluation.violations],
            unserved=unserved_rows(evaluation),
            map=map_drawing(scene, evaluation.problem.travel),
            map_caveat=scene.caveat,
            gantt=gantt_drawing(evaluation),
            colours=van_colours(evaluation),
            routes=route_rows(evaluation),
            waits=ledger_tables.wait_rows(ledger_tables.riskiest_waits(evaluation)),
            ledger=[
                rows_of(evaluation.ledger)
                for rows_of in (ledger_tables.place_rows, ledger_tables.van_rows)
                if ledger_tables.is_worth_printing(evaluation.ledger)
            ],
            bars=[(name, cost_label(e), e.cost / dearest, colour) for (name, e), colour in bars],
            fleet=fleet_rows(evaluation.problem),
            assumptions=assumptions(self.state.draft, self.saving),
        )

    def _security(self) -> dict[str, object] | None:
        evaluation, free = self.state.evaluation, self.without_arrival_rule
        rules = [f"{rule}." for rule in security_in_force(evaluation.problem)]
        if not rules or not evaluation.journeys:
            return None
        return {
            "rules": rules,
            "vans": security_tables.cash_rows(evaluation),
            "arrivals": security_tables.arrival_summary(evaluation),
            "price": security_tables.arrival_price(evaluation, free) if free else "",
            "missed": security_tables.missed_arrival_rows(evaluation),
            "vault": security_tables.vault_rows(evaluation.problem, evaluation.journeys),
        }


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "cell": _cell,
        "is_numeric": _is_numeric,
        "decimals": decimals_by_column,
    }
    environment.globals["_"] = _
    return environment.get_template("report.html")


def _least_cost(bound: float) -> str:
    """The bound with its unit. It is rounded down, so that it stays a bound."""
    unit = cost_unit()
    return f"{amount(math.floor(bound * 100) / 100)} {unit}".rstrip()


def _cell(value: Value, decimals: int) -> str:
    if isinstance(value, TimeOfDay):
        return clock(value.minutes)
    return number(value, decimals) if isinstance(value, int | float) else value or ""


def _is_numeric(column: str, rows: Sequence[Row]) -> bool:
    return any(isinstance(row[column], int | float | TimeOfDay) for row in rows)
