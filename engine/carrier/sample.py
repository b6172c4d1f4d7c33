"""The sample that the Carrier loads page opens with."""

from functools import cache

from engine.carrier.reading import PARTS, Reading
from engine.carrier.tables import Tables
from engine.folders import SAMPLES
from engine.intake.source import Source

_ORIGIN = "The item sizes and the 18-point tariff are from Koca (2010). The orders are synthetic."


@cache
def sample_tables() -> Tables:
    tables = Tables("Spare parts (synthetic orders)", origin=_ORIGIN)
    for part in PARTS:
        tables = Reading(Source.from_path(SAMPLES / "carrier" / f"{part}.csv")).into(tables, part)
    return tables
