"""The sample that the Carrier loads page opens with."""

from functools import cache

from engine.base.folders import SAMPLES
from engine.carrier.reading import PARTS, CarrierFile
from engine.carrier.tables import CarrierTables
from engine.tables.source import Source

_ORIGIN = "The item sizes and the 18-point tariff are from Koca (2010). The orders are synthetic."


@cache
def sample_tables() -> CarrierTables:
    tables = CarrierTables("Spare parts (synthetic orders)", origin=_ORIGIN)
    for part in PARTS:
        source = Source.from_path(SAMPLES / "carrier" / f"{part}.csv")
        tables = CarrierFile(source).read_into(tables, part)
    return tables
