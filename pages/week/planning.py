"""The Week page's controls: what to plan from, on what terms, and the job's progress."""

import datetime as dt
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from engine.base import limits, notation
from engine.base.errors import InputError
from engine.base.wording import counted
from engine.forecast.calendar import COUNTRIES, NO_HOLIDAYS
from engine.intake.samples import samples
from engine.jobs.job import Job
from engine.solvers.registry import METHODS
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.week.model import WEEKDAYS, Week, WeekTerms
from engine.week.time_budget import WeekProgress
from engine.workspace.week import WeekWorkspace
from pages.state.session import Session
from pages.widgets import method_form, questions, staleness, text, uploads
from pages.widgets.redraw import redraw

PLAN = "Plan the week"
_FORM = "week"
_POLL_S = 0.5
_SWITCH, _WIDER, _STOCKS = "switch", "wider", "stocks"
_WAYS = {
    _STOCKS: "From stocks and a history of withdrawals",
    _SWITCH: "From the file's dates, by Switch (Fenerci)",
    _WIDER: "From the file's dates, by the best search",
}
_USUAL = WeekTerms()
_kept = partial(method_form.kept, _FORM)


def controls(session: Session) -> tuple[WeekTerms, bool]:
    """Draws the inputs and the Plan button. Returns the terms, and if they are for a schedule."""
    week_workspace = session.workspace.week
    work = week_workspace.source.work
    draft = work.history.state.draft
    is_dated = False
    with suppress(InputError):
        is_dated = len(draft.site_list.dates) > 1
    _restore(week_workspace, is_dated)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = text.as_label(
            f"Plan the week of {work.own_name or draft.title or draft.file.source.name}"
        )
        way = st.selectbox(
            label, _WAYS, int(is_dated), _WAYS.__getitem__, **_kept(f"way {is_dated}")
        )
        if way == _STOCKS:
            with st.popover("History"), st.container(width=420):
                _history(session)
        with st.popover("Settings"), st.container(width=560):
            settings = _prices(way) | (_stock_settings(session) if way == _STOCKS else _router(way))
        is_ready = week_workspace.job is None and (
            way != _STOCKS or week_workspace.withdrawals is not None
        )
        terms, is_scheduled = WeekTerms(**settings), way != _STOCKS
        start = partial(week_workspace.plan, terms, is_scheduled=is_scheduled)
        method_form.start_button(session, PLAN, start, not is_ready)
    has_no_week = week_workspace.saved is None or week_workspace.is_of_another_plan
    if way == _STOCKS and week_workspace.history is None and has_no_week:
        _ask_for_a_history(session)
    elif is_dated and is_ready and way != _STOCKS and week_workspace.saved is None:
        text.show("info", "Planning looks for visits that cost less if made on an earlier day.")
    return terms, is_scheduled


def _restore(week_workspace: WeekWorkspace, is_dated: bool) -> None:
    """Sets the form to the terms of the week that is being planned, or else of the open one."""
    job, saved = week_workspace.job, week_workspace.saved
    if job:
        terms, is_scheduled = job.terms, job.is_scheduled
    elif saved and saved.made_from and not week_workspace.is_of_another_plan:
        terms, is_scheduled = saved.week.terms, saved.week.is_scheduled
    else:
        return
    way = (_SWITCH if terms.method == "switch" else _WIDER) if is_scheduled else _STOCKS
    values = {
        f"way {is_dated}": way,
        "interest": 100 * terms.daily_interest,
        "fuel": terms.fuel_price,
        "km": terms.km_per_litre,
        "closed": list(terms.closed),
        "seconds": int(terms.seconds),
    }
    if way == _SWITCH:
        values |= {"router": terms.router, "improve": list(terms.improve)}
    elif way == _STOCKS:
        values |= {
            "days": terms.days,
            "cover": terms.cover_days,
            "level": 100 * terms.service_level,
            "interval": terms.interval_days,
            "country": terms.country,
            "replay": terms.start is not None,
        }
    staleness.restore(_FORM, values)


def status(session: Session) -> None:
    """Shows any question about the history's file, and the progress of planning."""
    week_workspace = session.workspace.week
    if (file := week_workspace.history) and file.question:

        def answer(changes: Mapping[str, Any]) -> None:
            week_workspace.open_history(file.source, file.options.with_changes(changes))

        text.show("warning", str(file.question))
        questions.answers(file.question.choices, answer, "history")
    if week_workspace.job:
        _watch(week_workspace.job)


def _ask_for_a_history(session: Session) -> None:
    text.show(
        "info",
        "Upload daily withdrawals under History, and give each site a stock and a max_stock on the "
        "Data page. Or open a file with dated visits there, such as the bank's five days.",
    )
    st.button("Try Istanbul, with a synthetic history", on_click=_open_sample, args=[session])


def _open_sample(session: Session) -> None:
    sample = samples()[0]
    if session.draft.title != sample.title:
        session.workspace.open_sample(sample)
    session.workspace.week.open_history(Source.from_path(sample.history_path), ReadOptions())


def _history(session: Session) -> None:
    def take() -> None:
        with session.reporting_errors():
            if source := uploads.take_upload("history"):
                session.workspace.week.open_history(source, ReadOptions())

    label = "Withdrawals: the columns atm, date and amount, or date and one for each ATM"
    st.file_uploader(label, key=uploads.uploader_key("history"), on_change=take)
    if (file := session.workspace.week.history) and (found := file.withdrawals):
        days = counted(found.amounts.shape[1], "day")
        text.show("caption", f"{file.source.name}: {counted(len(found.atms), 'ATM')}, {days}.")
    st.button(
        "Use the Istanbul sample and its synthetic history", on_click=_open_sample, args=[session]
    )


def _prices(way: str) -> dict[str, Any]:
    with st.container(horizontal=True):
        percent = st.number_input(
            "Interest, % a day",
            0.0,
            5.0,
            100 * _USUAL.daily_interest,
            0.01,
            "%.3f",
            **_kept("interest"),
        )
        own = "Used only if the fleet has no costs of its own."
        fuel = st.number_input(
            text.with_unit("Fuel, a litre", notation.current().currency),
            0.01,
            1e6,
            _USUAL.fuel_price,
            1.0,
            help=own,
            **_kept("fuel"),
        )
        km = st.number_input(
            "km a litre", 0.1, 1e3, _USUAL.km_per_litre, 1.0, help=own, **_kept("km")
        )
    with st.container(horizontal=True):
        closed = st.multiselect(
            "Closed on",
            WEEKDAYS,
            format_func=str.title,
            placeholder="No weekday",
            **_kept("closed"),
        )
        seconds = method_form.seconds(_FORM, 15)
    return {
        "method": "switch" if way == _SWITCH else "best",
        "daily_interest": round(percent / 100, 10),
        "fuel_price": fuel,
        "km_per_litre": km,
        "closed": tuple(closed),
        "seconds": seconds,
    }


def _router(way: str) -> dict[str, Any]:
    if way != _SWITCH:
        return {}
    with st.container(horizontal=True):
        name = st.selectbox(
            "Route each day with",
            [name for name, method in METHODS.items() if not method.is_exact],
            list(METHODS).index(_USUAL.router),
            lambda n: METHODS[n].label,
            **_kept("router"),
        )
        return {"router": name, "improve": tuple(method_form.improvers(_FORM))}


def _stock_settings(session: Session) -> dict[str, Any]:
    most = limits.WEEK_DAYS
    with st.container(horizontal=True):
        days = st.number_input("Days", 2, most, _USUAL.days, **_kept("days"))
        cover = st.number_input(
            "Days of cash left",
            0,
            most,
            _USUAL.cover_days,
            help="At the week's end.",
            **_kept("cover"),
        )
        level = st.number_input(
            "Service level, %", 50.0, 99.9, 100 * _USUAL.service_level, 1.0, "%.1f",
            help="The chance that an ATM lasts until its next visit.", **_kept("level"),
        )  # fmt: skip
    with st.container(horizontal=True):
        interval = st.number_input(
            "Compare with a visit every … days", 1, most, _USUAL.interval_days, **_kept("interval")
        )
        country = st.selectbox(
            "Public holidays",
            [*sorted(COUNTRIES), NO_HOLIDAYS],
            None,
            placeholder="From the history",
            accept_new_options=True,
            **_kept("country"),
        )
    is_replay = st.toggle("Plan the history's last days unseen, and replay them", **_kept("replay"))
    history = session.workspace.week.withdrawals
    return {
        "days": days,
        "cover_days": cover,
        "service_level": round(level / 100, 6),
        "interval_days": interval,
        "country": country,
        "start": history.next_day - dt.timedelta(days) if is_replay and history else None,
    }


@st.fragment(run_every=_POLL_S)
def _watch(job: Job[WeekProgress, Week]) -> None:
    if not job.is_running:
        redraw()
    fraction, doing = job.messages[-1] if job.messages else WeekProgress(0, "Starting")
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.progress(fraction, text.status(job, doing))
        st.button("Stop", on_click=job.stop, help="Keeps the best week found so far.")
