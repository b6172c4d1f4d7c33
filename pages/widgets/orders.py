"""A day's orders: the ways to load them, and their summary with what can be done about it."""

import datetime as dt
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from engine.base.errors import Place
from engine.base.wording import counted, date_format, listed, short_date
from engine.intake.columns import SITES
from engine.intake.register.order_book import OrderBook, OrderLine
from engine.outputs.order_tables import OrderSummary
from engine.outputs.tables import without_blank_columns
from engine.tables.source import Source
from engine.tables.values.typed import as_typed, typed_value
from engine.workspace import daily_orders, order_changes
from engine.workspace.register_state import FileQuestion, LoadedOrders
from engine.workspace.workspace import Workspace
from pages.state.session import Session
from pages.widgets import bound_inputs, questions, table, text, uploads

_MOST_UNKNOWN_LISTED = 200


def loader(session: Session) -> None:
    """Draws the uploader, the paste box, and the date for orders that name none."""
    st.file_uploader(
        "A file of ids and amounts",
        key=uploads.uploader_key("orders"),
        on_change=_open_upload,
        args=[session],
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        day = st.date_input(
            "For the day",
            None,
            key="orders_day",
            format=date_format(),
            help="Set it before you choose the file. Blank takes the date in the file or in its "
            "name, or else today. Orders for a day that has a plan amend that plan.",
        )
        st.button("Open that day", on_click=_open_day, args=[session], disabled=day is None)
    with st.form("paste_orders", border=False):
        st.text_area("Or rows copied from a spreadsheet", key="pasted_orders", height=80)
        st.form_submit_button("Read the orders", on_click=_open_pasted, args=[session])


def question(session: Session) -> None:
    """Asks how a file of orders is to be read, if one is waiting for that."""
    if waiting := session.workspace.registers.orders_question:
        text.show("warning", str(waiting.error))
        questions.answers(
            waiting.error.choices, partial(_answer, session, waiting), "orders_answer"
        )


def summary(session: Session, book: OrderBook) -> None:
    found = OrderSummary(session.draft, book)
    with st.container(gap="xsmall", key="order_summary"):
        text.show("warning" if found.doubts else "info", found.headline())
        _notices(session, book)
        _offers(session, found)
        with st.container(horizontal=True, vertical_alignment="top", wrap=False):
            with st.container():
                table.show(found.total_rows())
            if len(book.dates) == 1:
                move = partial(session.attempt, daily_orders.move_to_day, session.workspace)
                bound_inputs.date("For the day", book.dates[0], move, width=130)
        if rows := found.finding_rows():
            table.show(without_blank_columns(rows), 240)
        _unknown_ids(session, found)


def _notices(session: Session, book: OrderBook) -> None:
    if loaded := session.workspace.registers.orders:
        for number, notice in enumerate(loaded.notices):
            text.show("caption", str(notice))
            questions.answers(
                notice.choices, partial(_answer, session, loaded), f"orders_notice_{number}"
            )
    else:
        for words in book.latest.notices:
            text.show("caption", words)


def _offers(session: Session, found: OrderSummary) -> None:
    if left := order_changes.leftovers(session.draft):
        sites = listed((f"{line.given} ({found.money(line.amount)})" for line in left), 4)
        words = (
            f"{counted(len(left), 'stop')} went unserved on {short_date(left[0].date)}: {sites}."
        )
        _offer(session, words, "Add to this day", order_changes.add_leftovers)
    if earlier := order_changes.not_in_the_last_file(found.book):
        orders = counted(len(earlier), "earlier order")
        words = f"Not in {found.book.latest.file}, and still planned: {orders}."
        _offer(session, words, "Remove those", order_changes.drop_earlier_orders)


def _offer(session: Session, words: str, label: str, action: Callable[[Workspace], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show("info", words)
        st.button(label, on_click=session.attempt, args=[action, session.workspace])


def _unknown_ids(session: Session, found: OrderSummary) -> None:
    """Lets the planner say which site an unknown id is, or add it to the register."""
    lines = {line.key: line for line in found.unknown_lines[:_MOST_UNKNOWN_LISTED]}
    if not (lines and session.draft.day and (saved := session.workspace.own_register)):
        return
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        key = st.selectbox(
            "Unknown id", list(lines), format_func=lambda key: lines[key].label, width=150
        )
        line, correct = (
            lines[key],
            partial(session.attempt, order_changes.correct_id, session.workspace),
        )
        for site_id in saved.register.index.nearest(line.given) if line.given else ():
            label = text.as_label(f"It is {site_id}")
            hint = text.as_label(saved.register.label(site_id))
            st.button(
                label, key=f"it_is_{site_id}", on_click=correct, args=[line, site_id], help=hint
            )
        with st.popover("Add to the register", key=f"adding_{key}"):
            _new_site_form(session, line, saved.register.axes)


def _new_site_form(session: Session, line: OrderLine, axes: tuple[str, str]) -> None:
    names, known = ("name", *axes), {"name": line.name, **line.cells}

    def add() -> None:
        with session.reporting_errors():
            typed = {
                name: typed_value(
                    st.session_state[f"new_{name}_{line.given}"],
                    _content(name),
                    Place(SITES.label(name)),
                )
                for name in names
            }
            order_changes.add_to_register(session.workspace, line, typed)

    with st.form("new_site", border=False, width=360):
        for name in names:
            st.text_input(
                SITES.label(name), as_typed(known.get(name), "text"), key=f"new_{name}_{line.given}"
            )
        st.form_submit_button("Add the site", type="primary", on_click=add)


def _content(name: str) -> str:
    return "text" if name == "name" else "coordinate"


def _open_upload(session: Session) -> None:
    with session.reporting_errors():
        if source := uploads.take_upload("orders"):
            daily_orders.open_orders(session.workspace, source, _chosen_day())


def _open_pasted(session: Session) -> None:
    with session.reporting_errors():
        source = Source("Pasted rows", st.session_state["pasted_orders"].encode(errors="replace"))
        daily_orders.open_orders(session.workspace, source, _chosen_day())


def _open_day(session: Session) -> None:
    with session.reporting_errors():
        if day := _chosen_day():
            daily_orders.open_day(session.workspace, session.workspace.require_register(), day)


def _chosen_day() -> dt.date | None:
    day: dt.date | None = st.session_state.get("orders_day")
    return day


def _answer(
    session: Session, file: FileQuestion | LoadedOrders, changes: Mapping[str, Any]
) -> None:
    options = file.options.with_changes(changes)
    session.attempt(daily_orders.open_orders, session.workspace, file.source, file.day, options)
