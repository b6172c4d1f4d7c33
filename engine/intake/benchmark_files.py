"""Reads VRPLIB and Solomon files, which hold the sites, the fleet and the rules together."""

import math
import re
from typing import Any

import numpy as np
from vrplib.parse import parse_solomon, parse_vrplib

from engine.base import limits
from engine.base.errors import InputError, Place
from engine.base.wording import quoted
from engine.intake.embedded_problem import EmbeddedProblem
from engine.model.rules import Rules
from engine.model.travel import Planar, TravelMatrix
from engine.model.vehicle import VehicleType
from engine.tables.notices import Notice
from engine.tables.sheet import Cell, Sheet

_VRPLIB = re.compile(r"^\s*(NODE_COORD|EDGE_WEIGHT|DEMAND)_SECTION\b", re.MULTILINE)
_SOLOMON = re.compile(r"^\s*VEHICLE\s+NUMBER\s+CAPACITY\b", re.MULTILINE)
_SITE_COLUMNS = {
    "demand": "demand",
    "linehaul": "demand",
    "backhaul": "pickup",
    "service_time": "service_min",
    "release_time": "release",
}
_UNDERSTOOD = {
    *_SITE_COLUMNS,
    *("name", "comment", "type", "dimension", "depot", "node_coord", "time_window"),
    *("edge_weight", "edge_weight_type", "edge_weight_format", "node_coord_type"),
    *("display_data", "display_data_type", "vehicles", "capacity", "distance"),
    *("vehicles_max_duration", "vehicles_max_distance", "vehicles_reload_depot"),
}


def read_benchmark(text: str, place: Place) -> EmbeddedProblem | None:
    """Reads a VRPLIB or Solomon instance, or returns None. Ids are the file's node numbers."""
    is_solomon = bool(_SOLOMON.search(text[:2000]))
    if not is_solomon and not _VRPLIB.search(text[:5000]):
        return None
    lines = _node_lines(text, place, is_solomon=is_solomon)
    try:
        parse = parse_solomon if is_solomon else parse_vrplib
        instance: dict[str, Any] = parse(text, compute_edge_weights=False)
        if is_solomon:
            instance |= _solomon_table(lines)
        return _benchmark(instance, lines, place)
    except InputError as error:
        raise InputError(error.cause, place) from None
    except (ValueError, RuntimeError, IndexError, TypeError, KeyError) as error:
        kind = "Solomon" if is_solomon else "VRPLIB"
        raise InputError(f"This is not a complete {kind} file ({error}).", place) from None


def _node_lines(text: str, place: Place, *, is_solomon: bool) -> dict[int, list[str]]:
    """The lines that list the nodes, by line number. Checks what `vrplib` takes on trust."""
    sections: dict[str, dict[int, list[str]]] = {}
    section = ""
    for number, line in enumerate(text.splitlines(), start=1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        if words[0] == "EOF":
            break
        if "_SECTION" in words[0] or (is_solomon and words[0] == "CUST"):
            section = words[0].rstrip(":")
        elif section:
            for word in words:
                if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", word):
                    cause = f"{quoted(word)} is not a number."
                    raise InputError(cause, Place(place.file, number, section))
            sections.setdefault(section, {})[number] = words
    nodes = next(
        (sections[s] for s in ("CUST", "NODE_COORD_SECTION", "DEMAND_SECTION") if s in sections), {}
    )
    if len(nodes) > limits.SITE_ROWS:
        raise InputError(f"There are more nodes than the limit of {limits.SITE_ROWS:,}.", place)
    ids = [words[0] for words in nodes.values()]
    for name, lines in sections.items():
        if name.removesuffix("_SECTION").lower() in (*_SITE_COLUMNS, "time_window") and ids != [
            words[0] for words in lines.values()
        ]:
            cause = f"The section must list the same {len(ids)} nodes, in the same order."
            raise InputError(cause, Place(place.file, min(lines), name))
    return nodes


def _solomon_table(lines: dict[int, list[str]]) -> dict[str, Any]:
    """The nodes' columns as floats. `vrplib` reads them as integers, and turns 12.5 into -1."""
    table = np.array(list(lines.values()), dtype=float)
    return {
        "node_coord": table[:, 1:3],
        "demand": table[:, 3],
        "time_window": table[:, 4:6],
        "service_time": table[:, 6],
    }


def _benchmark(
    instance: dict[str, Any], lines: dict[int, list[str]], place: Place
) -> EmbeddedProblem:
    if unsupported := instance.keys() - _UNDERSTOOD:
        raise InputError(f"{min(unsupported).upper()} is not supported, and cannot be ignored.")
    weights = instance.get("edge_weight_type", "EXACT_2D")
    if weights not in ("EUC_2D", "EXACT_2D", "EXPLICIT"):
        raise InputError(f"EDGE_WEIGHT_TYPE {weights} is not supported.")
    ids = [words[0] for words in lines.values()]
    if instance.get("dimension", len(ids)) != len(ids):
        raise InputError(f"DIMENSION is {instance['dimension']}, but {len(ids)} nodes are listed.")

    # In CVRPLIB, DISTANCE limits a route's length with its service times.
    longest_day = instance.get("vehicles_max_duration", instance.get("distance", math.inf))
    vehicle = VehicleType(
        count=int(instance["vehicles"]) if "vehicles" in instance else None,
        capacity=float(instance.get("capacity", math.inf)),
        max_duration_min=float(longest_day) or math.inf,
        max_km=float(instance.get("vehicles_max_distance", math.inf)),
    )
    return EmbeddedProblem(
        _sites(instance, ids, list(lines), place),
        (vehicle,),
        Rules(reload="vehicles_reload_depot" in instance),
        TravelMatrix(ids, instance["edge_weight"])
        if weights == "EXPLICIT"
        else Planar(rounding="nearest" if weights == "EUC_2D" else "none"),
    )


def _sites(instance: dict[str, Any], ids: list[str], numbers: list[int], place: Place) -> Sheet:
    is_depot = np.zeros(len(ids), dtype=bool)
    is_depot[np.asarray(instance.get("depot", [0]), dtype=int)] = True
    notices = []
    positions = instance.get("node_coord", instance.get("display_data"))
    if positions is None:
        angles = np.linspace(0, 2 * np.pi, len(ids), endpoint=False)
        positions = 1000 * np.column_stack([np.cos(angles), np.sin(angles)])
        notices.append(Notice("The nodes have no positions, so they are drawn on a circle.", place))

    columns: dict[str, Any] = {"id": ids, "kind": np.where(is_depot, "depot", "atm")}
    columns["x"], columns["y"] = np.asarray(positions, dtype=float).T
    if "time_window" in instance:
        columns["open"], columns["close"] = np.asarray(instance["time_window"], dtype=float).T
    for key in _SITE_COLUMNS.keys() & instance.keys():
        values = np.asarray(instance[key], dtype=float)
        columns[_SITE_COLUMNS[key]] = values if values.ndim else np.where(is_depot, 0.0, values)
    rows: list[list[Cell]] = [
        list(row) for row in zip(*(np.asarray(c).tolist() for c in columns.values()), strict=True)
    ]
    return Sheet(place, [list(columns), *rows], [0, *numbers], notices=tuple(notices))
