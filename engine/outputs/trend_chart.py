"""How often each combination is the best, band by band."""

from collections.abc import Sequence

import plotly.graph_objects as go

from engine.base.wording import percent
from engine.outputs.figure import new_figure, percent_axis
from engine.studies.trend import COMBINATIONS, Band

_COLOURS = {"ssa": "#0072b2", "sard": "#e69f00", "sadf": "#009e73"}


def trend_chart(bands: Sequence[Band], title: str, height: int) -> go.Figure:
    """Bars of each combination's success ratio in each band.

    A tie counts for each winner, so a band's ratios may add up to more than 100%.
    """
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": [f"{band.label}<br>{len(band.records)} datasets" for band in bands],
            "y": [band.success_ratio(name) for band in bands],
            "marker": {"color": _COLOURS[method], "pattern": {"shape": "" if improve else "/"}},
            "text": [percent(band.success_ratio(name)) for band in bands],
            "textposition": "outside",
            "hovertemplate": "best on %{text}",
        }
        for name, (method, improve) in COMBINATIONS.items()
    ]
    return new_figure(
        traces,
        height,
        showlegend=True,
        legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
        xaxis={"title": {"text": title}},
        yaxis={"title": {"text": "Share of datasets won"}, "range": [0, 1.12], **percent_axis()},
    )
