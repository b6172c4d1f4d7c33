"""One colour for each van, the same on every map, chart and sheet."""

from itertools import cycle

from engine.model.evaluation import Evaluation

# From the colour-blind-safe schemes of Okabe and Ito, and of Paul Tol.
_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"),
    *("#7a5bc7", "#999933", "#a8336b", "#44aa99"),
)
NEUTRAL = "#7c8794"
ALERT = "#d7191c"


def van_colours(evaluation: Evaluation) -> dict[str, str]:
    vans = (journey.vehicle for journey in evaluation.journeys)
    return dict(zip(vans, cycle(_COLOURS), strict=False))
