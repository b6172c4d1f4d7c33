"""The parts of the Routes page that show a plan."""

import re
from functools import partial

import pandas as pd
import streamlit as st

from engine.model.evaluation import Evaluation
from engine.model.site import MAIN
from engine.outputs.cash_chart import cash_chart
from engine.outputs.downloads import DOWNLOADS
from engine.outputs.gantt import chosen_journeys, gantt_chart
from engine.outputs.headlines import headlines
from engine.outputs.tables import Row, TimeOfDay, crew_rows, route_rows
from engine.wording import clock, counted
from pages.shell.navigation import page
from pages.shell.session import Session
from pages.widgets import chart, text

HEIGHT = 545
_CASH_HEIGHT = 170
_ROW_HEIGHT = 60
_MOST_VIOLATIONS = 5


def title(session: Session) -> None:
    draft = session.plan_on_show.draft if session.plan_on_show else session.draft
    is_plannable = session.plan_on_show or not session.obstacle
    with st.container(gap=None):
        text.show("heading", draft.problem.name if is_plannable else draft.file.source.name)
        lines = [session.origins.get(draft.file.source, "")]
        lines += [f"{draft.travel.describe()}."] if is_plannable else []
        text.show("caption", " ".join(lines))


def standing(session: Session) -> None:
    """Says what to do next when there is no plan, or it is not of the data as it now is."""
    plan, obstacle = session.plan_on_show, session.obstacle
    if obstacle:
        text.show("warning", f"{obstacle}{' The plan below is the earlier one.' * bool(plan)}")
        st.page_link(page("data"), label="Go to the Data page")
    elif session.job is None and plan is None:
        stops = counted(len(session.draft.problem.stops), "stop")
        text.show("info", f"There is no plan yet for these {stops}. Press Solve.")
    elif session.job is None and plan and plan.draft is not session.draft:
        text.show("warning", "The data has changed since this plan was made. Press Solve.")
    if plan and plan.evaluation.unserved:
        first = plan.evaluation.unserved[0]
        count = counted(len(plan.evaluation.unserved), "stop")
        text.show(
            "warning", f"{count} unserved, listed under the map. {first.label}: {first.reason}"
        )
    for violation in plan.evaluation.violations[:_MOST_VIOLATIONS] if plan else ():
        text.show("error", violation.message)


def van_chooser(evaluation: Evaluation) -> str | None:
    vans = [journey.vehicle for journey in evaluation.journeys]
    return st.selectbox(
        "Van",
        [None, *vans],
        format_func=lambda van: "All vans" if van is None else van,
        placeholder="All vans",
        label_visibility="collapsed",
        width=190,
    )


def download_menu(evaluation: Evaluation) -> None:
    stem = re.sub(r"\W+", "_", f"{evaluation.problem.name} plan")
    with st.popover("Download"):
        for suffix, download in DOWNLOADS.items():
            st.download_button(
                download.label,
                partial(download.make, evaluation),
                stem + suffix,
                download.media_type,
                on_click="ignore",
                width="stretch",
            )


def headline_figures(evaluation: Evaluation) -> None:
    figures = headlines(evaluation)
    for column, figure in zip(st.columns(len(figures)), figures, strict=True):
        column.metric(figure.label, figure.text)


def charts(evaluation: Evaluation, van: str | None) -> None:
    if not evaluation.journeys:
        text.show("info", "No van goes out. The list below says why.")
        return
    with st.container(gap=None):
        rows = len(chosen_journeys(evaluation, van))
        gantt_height = min(HEIGHT - _CASH_HEIGHT, 90 + _ROW_HEIGHT * rows)
        chart.show(gantt_chart(evaluation, van, gantt_height), "gantt")
        place = st.container()
        dimension = MAIN
        if len(evaluation.problem.dimensions) > 1:
            dimension = st.selectbox(
                "Load to chart",
                evaluation.problem.dimensions,
                format_func=lambda name: name or "cash",
            )
        with place:
            chart.show(cash_chart(evaluation, van, HEIGHT - gantt_height, dimension), "cash")


def tables(evaluation: Evaluation, van: str | None) -> None:
    if evaluation.unserved:
        st.markdown("**Unserved stops**")
        _table(
            [
                {"Id": stop.id, "Site": stop.label, "Reason": stop.reason, "Remedy": stop.remedy}
                for stop in evaluation.unserved
            ]
        )
    if van is not None:
        _table(crew_rows(evaluation.problem, chosen_journeys(evaluation, van)[0]))
    elif evaluation.journeys:
        _table(route_rows(evaluation))


def _table(rows: list[Row]) -> None:
    frame = pd.DataFrame(rows).map(lambda v: clock(v.minutes) if isinstance(v, TimeOfDay) else v)
    numbers = st.column_config.NumberColumn(format="localized")
    formats = dict.fromkeys(frame.select_dtypes("number").columns, numbers)
    st.dataframe(frame, hide_index=True, column_config=formats, placeholder="")
