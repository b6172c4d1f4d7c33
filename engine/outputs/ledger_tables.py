"""The cash ledger, and the long waits with cash on board, as rows."""

from collections.abc import Iterable

from engine.base.translation import N_, _
from engine.base.wording import cash, cash_title
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.ledger import Ledger
from engine.model.evaluator.waits import LoadedWait
from engine.model.site import KIND_LABELS
from engine.outputs.tables import Row, TimeOfDay, without_blank_columns

_COLUMNS = {
    N_("Loaded"): "loaded",
    N_("Collected"): "collected",
    N_("Delivered"): "delivered",
    N_("Brought back"): "returned",
    N_("Short"): "short",
}
_ALWAYS_SHOWN = ("Loaded", "Delivered")


def is_worth_printing(ledger: Ledger) -> bool:
    """False if one depot with no stock sends out just what is delivered, as the routes show."""
    places = [account for account in ledger.sites if account.went_out]
    is_limited = any(account.site.stock is not None for account in places)
    return len(places) > 1 or is_limited or any(v.returned or v.short for v in ledger.vehicles)


def ledger_summary(ledger: Ledger) -> str:
    """The totals of all the vans, in words."""
    totals = _van_totals(ledger)
    return ", ".join(f"{cash(total)} {name.lower()}" for name, total in totals.items())


def place_rows(ledger: Ledger) -> list[Row]:
    """What went out of and came into each depot and branch, and all other stops together."""
    lines: list[tuple[str, str | None, float | None, float, float]] = [
        (a.site.label, _(KIND_LABELS[a.site.kind]), a.site.stock, a.went_out, a.came_in)
        for a in ledger.sites
    ]
    if ledger.collected_elsewhere or ledger.delivered_elsewhere:
        elsewhere = ledger.collected_elsewhere, ledger.delivered_elsewhere
        lines.append((_("Other stops"), None, None, *elsewhere))
    lines.append((_("Total"), None, None, sum(n[3] for n in lines), sum(n[4] for n in lines)))
    return without_blank_columns(
        {
            _("Site"): label,
            _("Kind"): kind,
            cash_title(_("Stock")): stock,
            cash_title(_("Went out")): round(went_out, 6),
            cash_title(_("Came in")): round(came_in, 6),
        }
        for label, kind, stock, went_out, came_in in lines
    )


def van_rows(ledger: Ledger) -> list[Row]:
    """What each van took on and gave up, in the columns that some van uses."""
    totals = _van_totals(ledger)
    lines = [
        (van.vehicle, {name: round(getattr(van, _COLUMNS[name]), 6) for name in totals})
        for van in ledger.vehicles
    ]
    return [
        {_("Van"): label, **{cash_title(_(name)): value for name, value in figures.items()}}
        for label, figures in (*lines, (_("Total"), totals))
    ]


def wait_rows(waits: Iterable[LoadedWait]) -> list[Row]:
    return [
        {
            _("Van"): wait.vehicle,
            _("Waits at"): wait.site.label,
            _("From"): TimeOfDay(wait.start_min),
            _("Minutes"): round(wait.minutes),
            cash_title(_("On board")): round(wait.cash, 2),
        }
        for wait in waits
    ]


def riskiest_waits(evaluation: Evaluation, van: str | None = None) -> list[LoadedWait]:
    """The long waits of `van`, or of every van if None, by cash times minutes."""
    waits = (wait for wait in evaluation.long_waits if van in (None, wait.vehicle))
    return sorted(waits, key=lambda wait: -wait.cash * wait.minutes)


def _van_totals(ledger: Ledger) -> dict[str, float]:
    totals = {
        title: round(sum(getattr(van, field) for van in ledger.vehicles), 6)
        for title, field in _COLUMNS.items()
    }
    return {title: total for title, total in totals.items() if total or title in _ALWAYS_SHOWN}
