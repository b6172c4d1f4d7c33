"""A plan with what is known about it, as the command line prints it or saves it."""

from argparse import Namespace
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from engine.base import notation, translation
from engine.base.errors import InputError
from engine.cli import printing
from engine.cli.orders import orders_document
from engine.cli.output import check_writable, inputs_of, write
from engine.documents.plan_json import plan_document, plan_json
from engine.editing.state import State
from engine.outputs.downloads import DOWNLOADS, SHEETS, crew_sheets
from engine.outputs.method_tables import proof_summary, stage_rows
from engine.outputs.report import document
from engine.solvers.proof import Proof
from engine.solvers.stages import Stage
from engine.studies.saving import Saving
from engine.tables.notices import Notice

ENDINGS = (*DOWNLOADS, document.SUFFIX)


@dataclass(frozen=True)
class PlanResult:
    """A plan with its notices, its solve's stages, its saving and a lower bound on its cost."""

    state: State
    notices: Sequence[Notice] = ()
    stages: Sequence[Stage] = ()
    saving: Saving | None = None
    bound: float | None = None

    @property
    def exit_status(self) -> int:
        return 0 if self.state.evaluation.feasible else 1

    def show(self, *, as_json: bool) -> None:
        if as_json:
            printing.print_json(self.document())
            return
        printing.print_orders(self.state.draft)
        if len(self.stages) > 1 or any(stage.trials for stage in self.stages):
            printing.print_table("Stages", stage_rows(self.stages))
        printing.print_plan(self.state.evaluation)
        if self.bound is not None:
            printing.say(proof_summary(self.state.evaluation, Proof(self.bound)))
        if self.saving:
            printing.print_saving(self.saving)

    def save(self, arguments: Namespace) -> None:
        """Writes the file that `--out` names, if any, in the `--language`."""
        if path := arguments.out:
            with notation.using(locale=arguments.language):
                write(
                    path, self.as_file(path.suffix.lower(), with_amounts=not arguments.no_amounts)
                )

    def as_file(self, ending: str, *, with_amounts: bool = True) -> bytes:
        """The content of the file with this ending, which is one of `ENDINGS`."""
        state = self.state
        if ending == document.SUFFIX:
            return document.Report(state.draft.name, state, self.saving, bound=self.bound).html()
        if ending == SHEETS:
            return crew_sheets(state.evaluation, with_amounts=with_amounts)
        if ending == ".json":
            return plan_json(state.evaluation, self.bound)
        return DOWNLOADS[ending].make(state.evaluation)

    def document(self) -> dict[str, Any]:
        """What `--json` prints."""
        warnings = [*map(str, self.notices), *(stage.note for stage in self.stages if stage.note)]
        warnings += [wait.message for wait in self.state.evaluation.long_waits]
        return {
            **plan_document(self.state.evaluation, self.bound),
            **(_stages_document(self.stages) if self.stages else {}),
            **({"saving": _saving_document(self.saving)} if self.saving else {}),
            **orders_document(self.state.draft),
            "warnings": warnings,
        }


def check_output(arguments: Namespace) -> str:
    """Refuses a bad `--out` or `--no-amounts`. Returns the file's ending, or "" for no file."""
    ending: str = arguments.out.suffix.lower() if arguments.out else ""
    if arguments.out:
        check_writable(arguments.out, ENDINGS, inputs_of(arguments))
    check_no_amounts(arguments, [ending])
    remark_on_language(arguments, [ending])
    return ending


def check_no_amounts(arguments: Namespace, endings: Collection[str]) -> None:
    """Refuses the flag where it would do nothing, so that nobody trusts a file that has amounts."""
    if arguments.no_amounts and SHEETS not in endings:
        raise InputError("--no-amounts is only for the crew sheets, which are a .pdf.")


def remark_on_language(arguments: Namespace, endings: Collection[str]) -> None:
    """Says so if crew sheets or a report are asked for in a language that has no catalogue."""
    with notation.using(locale=arguments.language):
        is_lacking = not translation.language().startswith(notation.current().language)
    if is_lacking and {SHEETS, document.SUFFIX} & set(endings):
        printing.remark(
            f'There is no translation into "{arguments.language}". The words will be English.'
        )


def _saving_document(saving: Saving) -> dict[str, Any]:
    return {
        "baseline_cost": saving.baseline.evaluation.cost,
        "a_day": saving.a_day,
        "a_year": saving.a_year,
        "days_a_year": saving.days_a_year,
        "caveats": saving.caveats,
    }


def _stages_document(stages: Sequence[Stage]) -> dict[str, Any]:
    trials = sorted(
        (t for stage in stages for t in stage.trials), key=lambda t: [*t.setting.values()]
    )
    return {
        "stages": [{"name": stage.name, "cost": stage.evaluation.cost} for stage in stages],
        "sweep": [{**t.setting, "cost": t.cost, "unserved": t.unserved} for t in trials],
    }
