"""`cashroute carrier`: orders hired trucks at least cost under a tariff."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from engine.base import notation
from engine.carrier.reading import PARTS, CarrierFile
from engine.carrier.shipment import shipment_of
from engine.carrier.solving import load_trucks
from engine.carrier.tables import CarrierTables, DemandPoint
from engine.cli import printing
from engine.cli.output import check_writable, inputs_of, stop_on_interrupt, write
from engine.outputs import carrier_tables as views
from engine.tables.notices import AmbiguityError, Choice, Notice
from engine.tables.options import ReadOptions
from engine.tables.source import Source


def carrier(arguments: Namespace) -> int:
    if arguments.out:
        check_writable(arguments.out, [".xlsx"], inputs_of(arguments, PARTS))
    tables, notices = _read(arguments)
    printing.print_notices(notices, arguments)
    shipment = shipment_of(tables)
    with stop_on_interrupt() as stopped:
        loading = load_trucks(
            shipment,
            arguments.method,
            seconds=arguments.seconds,
            second_stage=arguments.second_stage,
            should_stop=stopped.is_set,
        )
    if arguments.json:
        warnings = list(map(str, notices))
        printing.print_json({**views.loading_document(shipment, loading), "warnings": warnings})
    else:
        with notation.of(tables):
            printing.print_table("Trucks", views.truck_rows(shipment, loading))
            printing.print_figures(views.loading_headlines(shipment, loading))
        printing.say(" ".join([f"{views.loading_verdict(shipment, loading)}.", *loading.notes]))
    if arguments.out:
        with notation.of(tables), notation.using(locale=arguments.language):
            write(arguments.out, views.loading_workbook(tables.name, shipment, loading))
    return 0


def _read(arguments: Namespace) -> tuple[CarrierTables, list[Notice]]:
    tables, notices = CarrierTables(Path(arguments.orders).stem), list[Notice]()
    options = ReadOptions(encoding=arguments.encoding, decimal=dict(arguments.decimal))
    for part in reversed(PARTS):  # the orders last, to be read in the light of the others
        rows = getattr(arguments, f"{part}_rows", None)
        reading = CarrierFile(
            Source.from_path(getattr(arguments, part)), replace(options, matrix_rows=rows)
        )
        try:
            tables = reading.read_into(tables, part)
        except AmbiguityError as error:
            raise AmbiguityError(error.cause, error.place, _as_flags(error.choices, part)) from None
        notices += (replace(n, choices=_as_flags(n.choices, part)) for n in reading.notices)
    points = {point.point: point for point in tables.points}
    for name, most in arguments.max_trucks:
        points[name] = replace(points.get(name, DemandPoint(name)), max_trucks=most)
    currency = arguments.currency or tables.currency
    return replace(tables, points=tuple(points.values()), currency=currency), notices


def _as_flags(choices: tuple[Choice, ...], part: str) -> tuple[Choice, ...]:
    """Renames the option `matrix_rows` to this file's own flag, such as `--orders-rows`."""
    return tuple(
        replace(c, changes={k.replace("matrix", part): value for k, value in c.changes.items()})
        for c in choices
    )
