"""A loading as figures, rows, JSON and a workbook."""

from collections.abc import Mapping
from typing import Any

from engine.base import notation
from engine.base.wording import counted, decimals_of, listed, money_title, number, percent
from engine.carrier.loading import Loading, Truck, cost_of
from engine.carrier.packing import own_trucks
from engine.carrier.shipment import Shipment
from engine.model.evaluator.optimality import gap_in_words
from engine.outputs.headlines import Headline
from engine.outputs.spreadsheet import Spreadsheet
from engine.outputs.tables import Row


def loading_headlines(shipment: Shipment, loading: Loading) -> list[Headline]:
    cost, alone = cost_of(shipment, loading.trucks), cost_of(shipment, own_trucks(shipment))
    fill = float(sum(shipment.truckloads.values()) / len(loading.trucks))
    return [
        Headline("Cost", _price(cost)),
        Headline("Trucks", number(len(loading.trucks))),
        Headline("Fill", percent(fill)),
        Headline(
            "Saving on own trucks",
            f"{_price(alone - cost)} ({percent((alone - cost) / (alone or 1))})",
        ),
        Headline("Lower bound", _price(loading.lower_bound)),
    ]


def loading_verdict(shipment: Shipment, loading: Loading) -> str:
    """The loading's gap to its lower bound, in words."""
    return (
        gap_in_words(cost_of(shipment, loading.trucks), loading.lower_bound) or "Not proved optimal"
    )


def loading_summary(shipment: Shipment, loading: Loading) -> str:
    trucks, points = counted(len(loading.trucks), "truck"), counted(len(shipment.orders), "point")
    return f"Carrier loads: {trucks} for {points}, cost {_price(cost_of(shipment, loading.trucks))}"


def truck_name(number: int, truck: Truck) -> str:
    return f"Truck {number} to {truck.destination}"


def truck_rows(shipment: Shipment, loading: Loading) -> list[Row]:
    return [
        {
            "Truck": number,
            "Destination": truck.destination,
            "Extra stops": listed((p for p in truck.points if p != truck.destination), 99),
            "Units": sum(load.units for load in truck.loads),
            "Fill %": round(100 * float(truck.fill(shipment)), 2),
            money_title("Cost"): round(truck.cost(shipment), 2),
        }
        for number, truck in enumerate(loading.trucks, start=1)
    ]


def approach_rows(shipment: Shipment, loadings: Mapping[str, Loading]) -> list[Row]:
    """A row for each approach, as Koca's Table 4.4, with the baseline below."""
    alone = own_trucks(shipment)
    rows: list[Row] = [
        {
            "Approach": approach.capitalize(),
            money_title("Cost"): round(cost_of(shipment, loading.trucks), 2),
            "Trucks": len(loading.trucks),
            money_title("Lower bound"): round(loading.lower_bound, 2),
            "Proof": loading_verdict(shipment, loading),
            "Seconds": round(loading.seconds, 1),
        }
        for approach, loading in loadings.items()
    ]
    own: Row = {"Approach": "Each point its own trucks", "Trucks": len(alone)}
    return [
        *rows,
        dict.fromkeys(rows[0]) | own | {money_title("Cost"): round(cost_of(shipment, alone), 2)},
    ]


def loading_document(shipment: Shipment, loading: Loading) -> dict[str, Any]:
    """The loading as `cashroute carrier --json` prints it."""
    return {
        "cost": round(cost_of(shipment, loading.trucks), 6),
        "lower_bound": round(loading.lower_bound, 6),
        "optimal": loading.is_optimal(shipment),
        "baseline_cost": round(cost_of(shipment, own_trucks(shipment)), 6),
        "trucks": [
            {
                "destination": truck.destination,
                "cost": round(truck.cost(shipment), 6),
                "fill": float(truck.fill(shipment)),
                "loads": [vars(load) for load in truck.loads],
            }
            for truck in loading.trucks
        ],
        "notes": list(loading.notes),
    }


def loading_workbook(name: str, shipment: Shipment, loading: Loading) -> bytes:
    """An Excel workbook: a summary, then a loading sheet for each truck, its last stop first."""
    book = Spreadsheet()
    summary = book.add_sheet("Summary")
    summary.line(name, bold=True, font_size=14)
    summary.line(f"{loading_verdict(shipment, loading)}.")
    summary.table([dict(loading_headlines(shipment, loading))])
    summary.table(truck_rows(shipment, loading))
    for place, truck in enumerate(loading.trucks, start=1):
        sheet = book.add_sheet(truck_name(place, truck))
        sheet.line(truck_name(place, truck), bold=True, font_size=14)
        sheet.line(
            f"{name}: {percent(float(truck.fill(shipment)), 1)} full. Load from the top down."
        )
        sheet.line("")
        last_first = stops_in_order(shipment, truck)[::-1]
        rows: list[Row] = [
            {
                "Point": load.point,
                "Item": load.item,
                "Units": load.units,
                "% of the truck": round(100 * float(shipment.sizes[load.item] * load.units), 3),
                "Loaded": None,
                "Received": None,
            }
            for load in sorted(truck.loads, key=lambda load: last_first.index(load.point))
        ]
        sheet.table(rows, is_main=True)
    return book.finish()


def stops_in_order(shipment: Shipment, truck: Truck) -> list[str]:
    """A truck's points in their likely driving order, ending at its destination.

    The carrier fixes the route, so a point with cheaper trucks is taken to be nearer.
    """

    def nearness(point: str) -> tuple[bool, float]:
        return point == truck.destination, shipment.rates.get(point, {}).get(point, 0.0)

    return sorted({truck.destination, *truck.points}, key=lambda point: (nearness(point), point))


def _price(value: float) -> str:
    """A sum to the cent, as a carrier bills it."""
    return f"{number(value, 2 if decimals_of(value) else 0)} {notation.current().currency}".rstrip()
