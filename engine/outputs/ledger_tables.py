"""The cash ledger, and the long waits with cash on board, as rows."""

from collections.abc import Iterable

from engine.base.wording import amount
from engine.model.evaluator.evaluation import Evaluation
from engine.model.evaluator.ledger import Ledger
from engine.model.evaluator.waits import LoadedWait
from engine.model.site import KIND_LABELS
from engine.outputs.tables import Row, TimeOfDay, without_blank_columns

_COLUMNS = {
    "Loaded": "loaded",
    "Collected": "collected",
    "Delivered": "delivered",
    "Brought back": "returned",
    "Short": "short",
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
    return ", ".join(f"{amount(cash)} {name.lower()}" for name, cash in totals.items())


def place_rows(ledger: Ledger) -> list[Row]:
    """What went out of and came into each depot and branch, and all other stops together."""
    lines: list[tuple[str, str | None, float | None, float, float]] = [
        (a.site.label, KIND_LABELS[a.site.kind], a.site.stock, a.went_out, a.came_in)
        for a in ledger.sites
    ]
    if ledger.collected_elsewhere or ledger.delivered_elsewhere:
        elsewhere = ledger.collected_elsewhere, ledger.delivered_elsewhere
        lines.append(("Other stops", None, None, *elsewhere))
    lines.append(("Total", None, None, sum(n[3] for n in lines), sum(n[4] for n in lines)))
    return without_blank_columns(
        {
            "Site": label,
            "Kind": kind,
            "Stock": stock,
            "Went out": round(went_out, 6),
            "Came in": round(came_in, 6),
        }
        for label, kind, stock, went_out, came_in in lines
    )


def van_rows(ledger: Ledger) -> list[Row]:
    """What each van took on and gave up, in the columns that some van uses."""
    totals = _van_totals(ledger)
    rows: list[Row] = [
        {"Van": van.vehicle, **{name: round(getattr(van, _COLUMNS[name]), 6) for name in totals}}
        for van in ledger.vehicles
    ]
    return [*rows, {"Van": "Total", **totals}]


def wait_rows(waits: Iterable[LoadedWait]) -> list[Row]:
    return [
        {
            "Van": wait.vehicle,
            "Waits at": wait.site.label,
            "From": TimeOfDay(wait.start_min),
            "Minutes": round(wait.minutes),
            "On board": round(wait.cash, 2),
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
    return {title: cash for title, cash in totals.items() if cash or title in _ALWAYS_SHOWN}
