"""One colour for each van, the same on every map, chart and sheet."""

import re

from engine.model.evaluator.evaluation import Evaluation

# From the colour-blind-safe schemes of Okabe and Ito, and of Paul Tol.
_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"),
    *("#44aa99", "#999933", "#a8336b", "#7a5bc7"),
)
ACCENT = _COLOURS[0]
NEUTRAL = "#7c8794"
ALERT = "#d7191c"
SELECTED = "#ffe14d"
SHADES = ("#fed976", "#feb24c", "#fd8d3c", "#f03b20", "#bd0026", "#67001f")  # after ColorBrewer


def shade(share: float) -> str:
    """The colour for a share from 0 to 1: the larger, the darker."""
    return SHADES[min(int(share * len(SHADES)), len(SHADES) - 1)]


def nth_colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def van_colours(evaluation: Evaluation) -> dict[str, str]:
    """The colour of each van that goes out.

    It follows the van's type and number, so that a van keeps its colour when others come and go.
    Each type has a stretch of the palette. Every second type counts backwards, so that two types
    share their spare colours.
    """
    fleet, size = [vehicle.name for vehicle in evaluation.problem.fleet], len(_COLOURS)
    colours: dict[str, str] = {}
    for journey in evaluation.journeys:
        number = re.search(r" (\d{1,9})$", journey.vehicle)
        row, stretch = fleet.index(journey.vehicle_type.name), max(1, size // len(fleet))
        rank = int(number[1]) - 1 if number else 0
        first = row * stretch + (stretch - 1 - rank if row % 2 else rank)
        choices = [nth_colour(first + step) for step in range(size)]
        taken = colours.values() if len(colours) < size else ()
        colours[journey.vehicle] = next(colour for colour in choices if colour not in taken)
    return colours
