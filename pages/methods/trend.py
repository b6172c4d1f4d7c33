"""The Trend analysis tab: where each of Fenerci's six combinations wins, and which to use."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from engine.base.wording import number
from engine.outputs.method_tables import rank_rows
from engine.outputs.trend_chart import trend_chart
from engine.store.provenance import Provenance
from engine.studies import datasets
from engine.studies.advice import advise, reliability
from engine.studies.trend import (
    COMBINATIONS,
    DatasetResult,
    bands,
    features_of,
    results_of,
)
from engine.studies.variation import MEASURES, Measure
from engine.tables.source import Source
from pages.state.session import Session
from pages.widgets import batch_progress, chart, links, method_form, staleness, table, text

_FORM = "trend"
_CHART_HEIGHT = 290
_MOST_REMARKS = 50
_PUBLISHED, _TRUE, _DAYS, _FILES = _SOURCES = (
    "The thesis's 26 datasets, with its depot at (1, −1)",
    "The thesis's 26 datasets, with their true depots",
    "Each day of the open file",
    "Files of my own",
)


def show(session: Session) -> None:
    if study := session.workspace.methods.trend:
        staleness.restore(_FORM, study.settings)
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    source = controls.selectbox("Datasets", _SOURCES, **method_form.kept(_FORM, "source"))
    measure = controls.selectbox(
        "Distance variation",
        MEASURES,
        format_func=MEASURES.__getitem__,
        help="The thesis's tables hold the first, and its text describes the second.",
        key="trend_measure",
        persist_state="session",
    )
    load, data = _loader(session, source)
    is_busy = load is None or bool(study and study.job.is_running)
    controls.button(
        "Analyse",
        type="primary",
        on_click=_start,
        args=[session, load, data, source],
        disabled=is_busy,
    )

    if study is None:
        text.show(
            "info",
            "Press Analyse to rank SSA, SARD and SADF, with and without 2-opt, on each dataset.",
        )
    elif (analysis := study.job).is_running:
        batch_progress.watch(analysis)
    else:
        is_same_source = source == study.settings["source"]
        now = data if is_same_source else replace(study.data, digests={})
        staleness.warn(study.mismatch(now, {"source": source}), "Analyse")
        records = results_of(analysis)
        remarks = [f"{name} is left out. {cause}" for name, cause in analysis.failures.items()]
        remarks += study.remarks
        remarks += [f"{record.name}, {note}" for record in records for note in record.notes]
        if remarks:
            with st.expander(f"Remarks ({number(len(remarks))})", expanded=not records):
                for remark in remarks[:_MOST_REMARKS]:
                    text.show("caption", remark)
        if records:
            _advice(session, records, measure)
            _evidence(records, measure)


def _loader(
    session: Session, source: str
) -> tuple[Callable[[], datasets.Datasets] | None, Provenance]:
    """Draws the source's inputs.

    Returns the datasets' loader, or None until files are given, and what they would come from.
    """
    if source in (_PUBLISHED, _TRUE):
        text.show("caption", datasets.WHY_TWO_DEPOTS)
        depot = datasets.TRUE_DEPOT if source == _TRUE else None
        return partial(datasets.of_the_thesis, depot), Provenance({}, source)
    open_data = Provenance.of_plan(session.workspace.work, every_day=True).without("locks")
    if source == _DAYS:
        return partial(datasets.of_every_day, session.draft), open_data
    label = (
        "Each date in each file is a dataset. A file with no fleet or depot takes the open ones."
    )
    uploads = st.file_uploader(label, accept_multiple_files=True, key="trend_upload")
    sources = (Source(upload.name, upload.getvalue()) for upload in uploads)
    files = {(upload.name, upload.size) for upload in uploads}
    data = Provenance(open_data.without("sites", "outages").digests, source)
    load = partial(datasets.of_files, sources, session.draft) if uploads else None
    return load, data.with_inputs(files=files or None)  # a refresh empties the uploader


def _start(
    session: Session, load: Callable[[], datasets.Datasets], data: Provenance, source: str
) -> None:
    with session.reporting_errors():
        session.workspace.methods.analyse(load(), data, source=source)


def _advice(session: Session, records: list[DatasetResult], measure: Measure) -> None:
    workspace = session.workspace
    trust = reliability(records, measure)
    trust_in_words = trust.in_words() if trust else "One dataset is too few to test this advice."
    if workspace.obstacle:
        text.show("caption", trust_in_words)
        return
    advice = advise(records, features_of(session.draft.problem), measure)
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="advice"):
        with st.container(gap=None):
            text.show("heading", f"Of the six, use {advice.combination} for {workspace.work.name}")
            text.show("plain", " ".join([*advice.reasons(), *advice.doubts]))
            text.show("caption", trust_in_words)
        if st.button("Solve with it", disabled=workspace.solve is not None):
            method, improve = COMBINATIONS[advice.combination]
            with session.reporting_errors():
                workspace.start_solve(method=method, improve=improve)
            st.switch_page(links.page("routes"))


def _evidence(records: list[DatasetResult], measure: Measure) -> None:
    by_stops, by_variation = st.columns(2)
    with by_stops:
        chart.show(
            trend_chart(bands(records, "stops"), "Number of stops", _CHART_HEIGHT), "by_stops"
        )
    with by_variation:
        figure = trend_chart(bands(records, measure), MEASURES[measure], _CHART_HEIGHT)
        chart.show(figure, "by_variation")
    st.caption("Ranks on each dataset, 1 being the best. A tie counts as a win for each.")
    table.show(rank_rows(records, measure))
