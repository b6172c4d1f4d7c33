"""Loads a newer master list, and shows what it would do before it applies."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from engine.intake.register.model import Register
from engine.outputs.register_tables import update_rows, update_summary
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.workspace import registers
from engine.workspace.register_state import MasterList
from pages.state.session import Session
from pages.widgets import questions, table, text, uploads

_MOST_NOTICES = 10


def show(session: Session, register: Register) -> None:
    state = session.workspace.registers
    if state.master_list:
        _preview(session, register, state.master_list)
        return
    st.file_uploader(
        "A newer list of all the sites, or an exported register. You see its changes first.",
        key=uploads.uploader_key("master"),
        on_change=_open_upload,
        args=[session],
    )
    if question := state.master_list_question:
        text.show("warning", str(question.error))
        answer = partial(_answer, session, question.source, question.options)
        questions.answers(question.error.choices, answer, "master_answer")


def _preview(session: Session, register: Register, waiting: MasterList) -> None:
    rows = update_rows(register, waiting.updated)
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show("info", f"{waiting.name}: {update_summary(register, waiting.updated)}")
        apply = partial(session.attempt, registers.apply_master_list, session.workspace)
        st.button("Apply", type="primary", on_click=apply, disabled=not rows)
        st.button("Cancel", on_click=registers.drop_master_list, args=[session.workspace])
    if rows:
        table.show(rows, 280)
    for number, notice in enumerate(waiting.notices[:_MOST_NOTICES]):
        text.show("warning", str(notice))
        if file := waiting.draft and waiting.draft.file:
            answer = partial(_answer, session, file.source, file.options)
            questions.answers(notice.choices, answer, f"master_notice_{number}")


def _open_upload(session: Session) -> None:
    with session.reporting_errors():
        if source := uploads.take_upload("master"):
            registers.open_master_list(session.workspace, source)


def _answer(
    session: Session, source: Source, options: ReadOptions, changes: Mapping[str, Any]
) -> None:
    options = options.with_changes(changes)
    session.attempt(registers.open_master_list, session.workspace, source, options)
