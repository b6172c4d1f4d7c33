"""Ways to open data: a file, a sample, or rows from the clipboard."""

import streamlit as st

from engine.intake.samples import sample_orders, samples
from engine.outputs.downloads import EXCEL
from engine.outputs.template import template_workbook
from engine.tables.source import Source
from engine.workspace import files
from pages.state.session import Session
from pages.widgets import download, uploads


def toolbar(session: Session) -> None:
    """Draws the uploader, the list of samples, the paste box and the template's button."""
    upload, others = st.columns(2, vertical_alignment="center")
    upload.file_uploader(
        "Sites, orders or a register: CSV, Excel, JSON, GeoJSON, KML, VRPLIB or Solomon",
        key=uploads.uploader_key("sites"),
        on_change=_open_upload,
        args=[session],
    )
    with others.container(horizontal=True, vertical_alignment="bottom"):
        first, *titles = (sample.title for sample in samples())
        st.selectbox(
            "Or a sample",
            [first, *(day.title for day in sample_orders()), *titles],
            index=None,
            placeholder="Choose a sample",
            key="sample",
            on_change=_open_sample,
            args=[session],
        )
        with st.popover("Paste rows"), st.form("paste", border=False, width=420):
            st.text_area("Rows copied from a spreadsheet, with their header", key="pasted")
            st.form_submit_button("Read the rows", on_click=_open_pasted, args=[session])
        download.button("Template", template_workbook, "cashroute_template.xlsx", EXCEL, "template")


def _open_upload(session: Session) -> None:
    with session.reporting_errors():
        if source := uploads.take_upload("sites"):
            files.open_any(session.workspace, source)


def _open_pasted(session: Session) -> None:
    with session.reporting_errors():
        content = st.session_state["pasted"].encode(errors="replace")
        files.open_any(session.workspace, Source("Pasted rows", content))


def _open_sample(session: Session) -> None:
    for sample in samples():
        if sample.title == st.session_state["sample"]:
            session.workspace.open_sample(sample)
    for day in sample_orders():
        if day.title == st.session_state["sample"]:
            session.attempt(files.open_sample_orders, session.workspace, day)
    st.session_state["sample"] = None
