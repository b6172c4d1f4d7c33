"""A workbook to fill in, with a few example rows."""

from engine.outputs.spreadsheet import Spreadsheet
from engine.outputs.tables import TimeOfDay, Value

_SITE_COLUMNS = ("id", "name", "kind", "lat", "lon", "demand", "service_min", "open", "close")
_SITES: tuple[tuple[Value, ...], ...] = (
    ("D1", "Example depot", "depot", 41.0812, 28.9731, None, None, None, None),
    ("A1", "Example ATM", "atm", 41.0602, 28.9877, 350_000, 10, None, None),
    ("A2", "Example mall", "atm", 41.0781, 29.0122, 500_000, 15, TimeOfDay(600), TimeOfDay(960)),
)
_SITE_TEXTS: dict[str, Value] = {"address": None, "district": None, "note": None}
_FLEET: dict[str, Value] = {
    "name": "Van",
    "count": 3,
    "capacity": 8_000_000,
    "fixed_cost": 3000,
    "cost_per_km": 15,
    "cost_per_hour": 700,
    "depot": None,
    "start": TimeOfDay(480),
    "end": TimeOfDay(1020),
    "speed_kmh": 35,
    "break_min": 60,
    "max_km": None,
    "crew": None,
    "plate": None,
}


def template_workbook() -> bytes:
    book = Spreadsheet()
    sites = [dict(zip(_SITE_COLUMNS, site, strict=True)) | _SITE_TEXTS for site in _SITES]
    book.add_sheet("Sites").table(sites, is_main=True)
    book.add_sheet("Fleet").table([_FLEET], is_main=True)
    return book.finish()
