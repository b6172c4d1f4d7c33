"""What is wrong with a plan, as the sheets show it: broken rules and unserved stops."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable

from engine.base.translation import _
from engine.base.wording import number
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.violation import Violation
from engine.model.problem import Problem
from engine.outputs.descriptions import broken_rule
from engine.outputs.pdf import blocks
from engine.outputs.pdf.blocks import (
    NORMAL,
    SMALL,
    TableCell,
    TableColumn,
    TableRow,
    text,
    width_for,
)
from engine.outputs.sheets.amounts import Amounts
from engine.outputs.sheets.day_lines import whereabouts


def broken_rules(
    problem: Problem, violations: Sequence[Violation], amounts: Amounts
) -> Iterator[Flowable]:
    """A warning with each rule, van and site. The evaluator's message may hold an amount."""

    def line(fault: Violation) -> TableCell:
        names = fault.vehicle, fault.id and problem.site(fault.id).label
        details = fault.message if amounts.are_shown else ", ".join(filter(None, names))
        return [blocks.mixed([(broken_rule(fault) + (":" if details else ""), details)])]

    if violations:
        title = _("Broken rules: {count}. Ask the planner first.", count=number(len(violations)))
        yield blocks.warning(title, list(map(line, violations)))


def fault_blocks(evaluation: Evaluation, amounts: Amounts) -> Iterator[Flowable]:
    """The dispatcher's page: every broken rule, and every stop that is on no sheet."""
    problem = evaluation.problem
    yield from broken_rules(problem, evaluation.violations, amounts)
    if not evaluation.unserved:
        return
    sites, rows, figures = {site.id: site for site in problem.sites}, [], [amounts.title]
    for stop in evaluation.unserved:
        site = sites.get(stop.id)  # a row that was set aside has none
        where = whereabouts(problem, site) if site else stop.id
        ordered = [amounts.figure(site.demand)] if site and site.demand else []
        figures += ordered
        cells = [
            [text(site.label if site else stop.label, bold=True), text(where, SMALL)],
            [text(figure, bold=True, align="right") for figure in ordered],
        ]
        rows.append(TableRow(cells[: 1 + amounts.are_shown]))
    columns = [
        TableColumn(_("Stop")),
        TableColumn(amounts.title, width_for(figures, NORMAL, bold=True), "right"),
    ]
    yield blocks.heading(_("Stops that no van visits: {count}", count=number(len(rows))))
    yield blocks.table(columns[: 1 + amounts.are_shown], rows)
