"""Views of one threshold of the Threshold algorithm: its clusters and fuzzy iterations."""

from dataclasses import replace

import plotly.graph_objects as go

from engine.base.wording import counted, listed, money, money_title
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.figure import amount_axis, new_figure
from engine.outputs.palette import ACCENT, ALERT, nth_colour
from engine.outputs.scene import Scene, scene_of_plan
from engine.outputs.tables import Row
from engine.solvers.proof import Clustering


def scene_of_clusters(evaluation: Evaluation, clustering: Clustering) -> Scene:
    """A plan's scene with stops and routes coloured by cluster, and stops numbered by cluster."""
    scene = scene_of_plan(evaluation)
    numbers = {stop: n for n, stops in enumerate(clustering.clusters) for stop in stops}
    markers = [
        replace(m, colour=nth_colour(numbers[m.id]), number=numbers[m.id] + 1)
        if m.id in numbers
        else m
        for m in scene.markers
    ]
    paths = [
        replace(path, colour=nth_colour(numbers[journey.stops[0].site.id]))
        for path, journey in zip(scene.paths, evaluation.journeys, strict=True)
    ]
    return replace(scene, markers=markers, paths=paths)


def clustering_summary(clustering: Clustering) -> str:
    sizes = listed(map(len, clustering.clusters), 12)
    repairs = f" {clustering.repaired} could not be packed or routed, and got other vans."
    return (
        f"{counted(len(clustering.clusters), 'cluster')} of {sizes} stops; {clustering.proved} "
        f"routed to proven optimality.{repairs if clustering.repaired else ''} One more van is "
        f"accepted if it saves the expected loss of {money(clustering.expected_loss)}."
    )


def fuzzy_rows(clustering: Clustering) -> list[Row]:
    """The vans and fixed cost of each fuzzy iteration, as Mızrak Özfırat's Table 4.4."""
    steps = clustering.steps
    return [
        {
            "Iteration": number,
            "Vans": step.vehicles,
            money_title("Fixed cost"): round(step.fixed_cost, 2),
            money_title("Saved"): round(steps[number - 1].fixed_cost - step.fixed_cost, 2)
            if number
            else None,
            "": "Accepted" if number == clustering.accepted_step else "",
        }
        for number, step in enumerate(steps)
    ]


def fuzzy_chart(clustering: Clustering, height: int) -> go.Figure:
    """Fixed cost against vans, as Mızrak Özfırat's Figure 4.5. The accepted step is red."""
    vans, costs = zip(*clustering.steps, strict=True)
    colours = [ALERT if n == clustering.accepted_step else ACCENT for n in range(len(vans))]
    trace = {
        "type": "scatter",
        "x": vans,
        "y": costs,
        "mode": "lines+markers",
        "line": {"color": ACCENT},
        "marker": {"color": colours, "size": 10},
        "hovertemplate": "%{x} vans: %{y:,.2f}<extra></extra>",
    }
    axes = {
        "xaxis": {"title": {"text": "Vans"}, "dtick": 1},
        "yaxis": amount_axis(money_title("Fixed cost")),
    }
    return new_figure([trace], height, **axes)
