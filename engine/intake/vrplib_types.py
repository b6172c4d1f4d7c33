"""The rules that a VRPLIB file's `TYPE` stands for. No section states some of them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from engine.base.errors import InputError
from engine.intake.vrplib_fleet import ALLOWED_CLIENTS


class Variant(NamedTuple):
    """What a `TYPE` adds to the file's sections."""

    reloads: bool = False
    returns: bool = True
    is_one_tour: bool = False


_PLAIN = (
    *("VRP", "CVRP", "ACVRP", "DCVRP", "DVRP", "VRPTW", "CVRPTW", "VRPSPD", "VRPSPDTW"),
    *("HVRP", "HFVRP", "HFVRPTW", "MDVRP", "MDVRPTW"),
)
_VARIANTS = {
    **dict.fromkeys(_PLAIN, Variant()),
    **dict.fromkeys(("MTVRP", "MTVRPTW", "MTVRPTWR"), Variant(reloads=True)),
    **dict.fromkeys(("OVRP", "COVRP", "OVRPTW", "MDOVRP"), Variant(returns=False)),
    **dict.fromkeys(("TSP", "ATSP", "TSPTW"), Variant(is_one_tour=True)),
}
# Without a list of allowed clients, the same letters stand for split deliveries.
_SITE_DEPENDENT = ("SDVRP", "SDVRPTW")


def variant_of(instance: Mapping[str, Any]) -> Variant:
    """Raises `InputError` for a type whose rules would not be kept."""
    name = str(instance.get("type", "")).upper() or "CVRP"
    if name in _SITE_DEPENDENT and ALLOWED_CLIENTS in instance:
        return Variant()
    if name not in _VARIANTS:
        raise InputError(f"TYPE {name} is not supported: its rules would not be kept.")
    return _VARIANTS[name]
