"""Reads VRPLIB and Solomon files, which hold the sites, the fleet and the rules together."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from vrplib.parse import parse_solomon, parse_vrplib

from engine.base import limits
from engine.base.errors import InputError, Place
from engine.base.wording import number, quoted
from engine.intake.embedded_problem import EmbeddedProblem
from engine.intake.file_units import PLAIN_UNITS
from engine.intake.vrplib_fleet import FLEET_KEYS, RELOAD_DEPOTS, Sections, read_fleet
from engine.intake.vrplib_types import variant_of
from engine.model.rules import Rules
from engine.model.travel import Planar, TravelMatrix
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
    *FLEET_KEYS,
    *("name", "comment", "type", "dimension", "depot", "node_coord", "time_window"),
    *("edge_weight", "edge_weight_type", "edge_weight_format", "node_coord_type"),
    *("display_data", "display_data_type"),
}


def read_benchmark(text: str, place: Place) -> EmbeddedProblem | None:
    """Reads a VRPLIB or Solomon instance, or returns None. Ids are the file's node numbers."""
    is_solomon = bool(_SOLOMON.search(text[:2000]))
    if not is_solomon and not _VRPLIB.search(text[:5000]):
        return None
    sections = _sections(text, place, is_solomon=is_solomon)
    lines = _node_lines(sections, place)
    by_key = {_key(name): list(section.values()) for name, section in sections.items()}
    try:
        parse = parse_solomon if is_solomon else parse_vrplib
        instance: dict[str, Any] = parse(text, compute_edge_weights=False)
        if is_solomon:
            instance |= _solomon_table(lines)
        return _benchmark(instance, by_key, lines, place)
    except InputError as error:
        raise InputError(error.cause, place) from None
    except (ValueError, RuntimeError, IndexError, TypeError, KeyError) as error:
        kind = "Solomon" if is_solomon else "VRPLIB"
        raise InputError(f"This is not a complete {kind} file ({error}).", place) from None


def _sections(text: str, place: Place, *, is_solomon: bool) -> dict[str, dict[int, list[str]]]:
    """The words of each section's lines, by line number. All must be numbers."""
    sections: dict[str, dict[int, list[str]]] = {}
    section = ""
    for row, line in enumerate(text.splitlines(), start=1):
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
                    raise InputError(cause, Place(place.file, row, section))
            sections.setdefault(section, {})[row] = words
    return sections


def _key(section: str) -> str:
    """The name under which `vrplib` lists the section."""
    return section.removesuffix("_SECTION").lower()


def _node_lines(sections: dict[str, dict[int, list[str]]], place: Place) -> dict[int, list[str]]:
    """The lines that list the nodes, by line number. Checks what `vrplib` takes on trust."""
    nodes = next(
        (sections[s] for s in ("CUST", "NODE_COORD_SECTION", "DEMAND_SECTION") if s in sections), {}
    )
    if len(nodes) > limits.SITE_ROWS:
        raise InputError(
            f"There are more nodes than the limit of {number(limits.SITE_ROWS)}.", place
        )
    ids = [words[0] for words in nodes.values()]
    for name, lines in sections.items():
        if _key(name) in (*_SITE_COLUMNS, "time_window") and ids != [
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
    instance: dict[str, Any], sections: Sections, lines: dict[int, list[str]], place: Place
) -> EmbeddedProblem:
    variant = variant_of(instance)
    if unsupported := instance.keys() - _UNDERSTOOD:
        raise InputError(f"{min(unsupported).upper()} is not supported, and cannot be ignored.")
    weights = instance.get("edge_weight_type", "EXACT_2D")
    if weights not in ("EUC_2D", "EXACT_2D", "EXPLICIT"):
        raise InputError(f"EDGE_WEIGHT_TYPE {weights} is not supported.")
    ids = [words[0] for words in lines.values()]
    if instance.get("dimension", len(ids)) != len(ids):
        raise InputError(f"DIMENSION is {instance['dimension']}, but {len(ids)} nodes are listed.")

    is_depot = np.zeros(len(ids), dtype=bool)
    is_depot[np.asarray(instance.get("depot", [0]), dtype=int)] = True
    depots, stops = (np.array(ids)[chosen].tolist() for chosen in (is_depot, ~is_depot))
    if variant.is_one_tour:
        instance = {"vehicles": 1} | instance
    fleet, keys = read_fleet(instance, sections, depots, stops)
    columns: dict[str, Any] = {"id": ids, "kind": np.where(is_depot, "depot", "atm")}
    if keys:
        columns["requires"] = [keys.get(node, "") for node in ids]
    return EmbeddedProblem(
        _sites(instance, columns, list(lines), place),
        tuple(replace(vehicle, returns=variant.returns) for vehicle in fleet),
        Rules(reload=variant.reloads or RELOAD_DEPOTS in instance),
        TravelMatrix(ids, instance["edge_weight"])
        if weights == "EXPLICIT"
        else Planar(rounding="nearest" if weights == "EUC_2D" else "none"),
        load_unit=PLAIN_UNITS,
    )


def _sites(
    instance: dict[str, Any], first_columns: dict[str, Any], numbers: list[int], place: Place
) -> Sheet:
    columns, is_depot = dict(first_columns), first_columns["kind"] == "depot"
    notices = []
    positions = instance.get("node_coord", instance.get("display_data"))
    if positions is None:
        angles = np.linspace(0, 2 * np.pi, len(numbers), endpoint=False)
        positions = 1000 * np.column_stack([np.cos(angles), np.sin(angles)])
        notices.append(Notice("The nodes have no positions, so they are drawn on a circle.", place))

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
