"""One colour for each van, the same on every map, chart and sheet."""

import re
from functools import cache

from engine.model.evaluator.evaluation import Evaluation

# The first six are Okabe and Ito's, for colour-blind readers. The others were searched for as the
# farthest in Oklab from those and from the marks below. Further greens come last.
_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"),
    *("#8020a8", "#685800", "#9070f8", "#884058", "#c02890", "#908800", "#4040c8"),
    *("#c8b0f0", "#f0a8a0", "#40e068", "#f880f8", "#006860", "#a0c8a0", "#007800"),
)
ACCENT = _COLOURS[0]
NEUTRAL = "#7c8794"
ALERT = "#d7191c"
SELECTED = "#ffe14d"
INK, PAPER = "#111111", "#ffffff"
SHADES = ("#fed976", "#feb24c", "#fd8d3c", "#f03b20", "#bd0026", "#67001f")  # after ColorBrewer


def shade(share: float) -> str:
    """The colour for a share from 0 to 1: the larger, the darker."""
    return SHADES[min(int(share * len(SHADES)), len(SHADES) - 1)]


@cache
def ink_on(colour: str) -> str:
    """Black or white, whichever has more contrast with the colour by WCAG's measure."""
    channels = (channel / 255 for channel in bytes.fromhex(colour[1:]))
    red, green, blue = (((value + 0.055) / 1.055) ** 2.4 for value in channels)
    return INK if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.19 else PAPER


def nth_colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def van_colours(evaluation: Evaluation) -> dict[str, str]:
    """The colour of each van that goes out.

    It follows the van's type and number, so that a van keeps its colour when others come and go.
    The types take the palette's colours in turn, since its first ones differ most.
    """
    fleet, size = [vehicle.name for vehicle in evaluation.problem.fleet], len(_COLOURS)
    colours: dict[str, str] = {}
    for journey in evaluation.journeys:
        number = re.search(r" (\d{1,9})$", journey.vehicle)
        rank = int(number[1]) - 1 if number else 0
        first = rank * len(fleet) + fleet.index(journey.vehicle_type.name)
        choices = [nth_colour(first + step) for step in range(size)]
        taken = colours.values() if len(colours) < size else ()
        colours[journey.vehicle] = next(colour for colour in choices if colour not in taken)
    return colours
