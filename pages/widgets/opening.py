"""Ways to open data: a file, a sample, or rows from the clipboard."""

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from engine.intake.source import Source
from engine.outputs.downloads import EXCEL
from engine.outputs.template import template_workbook
from engine.samples import samples
from pages.shell.session import Session


def toolbar(session: Session) -> None:
    upload, others = st.columns(2, vertical_alignment="center")
    upload.file_uploader(
        "Sites: CSV, Excel, JSON, GeoJSON, KML, VRPLIB or Solomon",
        key=uploader_key("sites"),
        on_change=_open_upload,
        args=[session],
    )
    with others.container(horizontal=True, vertical_alignment="bottom"):
        titles = [sample.title for sample in samples()]
        st.selectbox(
            "Or a sample",
            titles,
            index=None,
            placeholder="Choose a sample",
            key="sample",
            on_change=_open_sample,
            args=[session],
        )
        with st.popover("Paste rows"), st.form("paste", border=False, width=420):
            st.text_area("Rows copied from a spreadsheet, with their header", key="pasted")
            st.form_submit_button("Read the rows", on_click=_open_pasted, args=[session])
        st.download_button(
            "Template", template_workbook, "cashroute_template.xlsx", EXCEL, on_click="ignore"
        )


def uploader_key(name: str) -> str:
    return f"{name}_upload_{st.session_state.get(f'{name}_uploads', 0)}"


def take_upload(name: str) -> Source | None:
    upload = take_file(name)
    return None if upload is None else Source(upload.name, upload.getvalue())


def take_file(name: str) -> UploadedFile | None:
    """Empties the uploader, so that it never names a file that is not the open one."""
    upload: UploadedFile | None = st.session_state[uploader_key(name)]
    st.session_state[f"{name}_uploads"] = st.session_state.get(f"{name}_uploads", 0) + 1
    return upload


def _open_upload(session: Session) -> None:
    with session.reporting_errors():
        if source := take_upload("sites"):
            session.open_file(source)


def _open_pasted(session: Session) -> None:
    with session.reporting_errors():
        session.open_file(
            Source("Pasted rows", st.session_state["pasted"].encode(errors="replace"))
        )


def _open_sample(session: Session) -> None:
    for sample in samples():
        if sample.title == st.session_state["sample"]:
            session.open_sample(sample)
    st.session_state["sample"] = None
