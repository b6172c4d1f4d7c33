"""The notation of a tab: the locale that its planner has chosen, and the units of the open plan."""

import datetime as dt
from dataclasses import dataclass
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine.base import notation
from engine.base.locales import own_name
from engine.base.notation import DEFAULT_LOCALE, HasUnits, Notation
from engine.base.wording import date, number
from engine.store import preferences
from pages.state.session import Session
from pages.widgets import bound_inputs, text

_KEY = "reader"
_OFFERED = ("en", "tr", "en_US", "en_IN", "de", "de_CH", "es", "fr", "it", "nl", "pl", "pt_BR")


@dataclass
class _Reader:
    locale: str
    session: Session | None = None


# By the tab's id. A look into the session state may end the run, which writing a number must not.
_readers: WeakValueDictionary[str, _Reader] = WeakValueDictionary()


def recall() -> None:
    """From now on, this tab's figures are in its planner's locale, in callbacks too."""
    notation.set_finders(_locale, _units)
    if _KEY not in st.session_state:
        st.session_state[_KEY] = _Reader(preferences.saved_locale())
    if context := get_script_run_ctx():
        _readers[context.session_id] = st.session_state[_KEY]


def follow(session: Session) -> None:
    """From now on, they are also in the units of whatever plan the session has open."""
    st.session_state[_KEY].session = session


def chooser(session: Session) -> None:
    """Draws the menu of locales."""
    reader: _Reader = st.session_state[_KEY]

    def choose(locale: str) -> None:
        reader.locale = locale
        session.attempt(preferences.save_locale, locale)

    menu = st.popover(
        reader.locale.replace("_", "-").upper(),
        icon=":material/language:",
        type="tertiary",
        key="locale_menu",
        on_change="rerun",  # so that the locales are loaded only when it is open
    )
    if menu.open:
        with menu:
            labels = {locale: _example(locale) for locale in _OFFERED}
            bound_inputs.choice("Numbers and dates", labels, reader.locale, choose, width=420)
            text.show("caption", "Crew sheets and the report follow it, in English or Turkish.")


def _example(locale: str) -> str:
    with notation.using(locale=locale):
        return f"{own_name(locale)}: {number(123456.7, 1)} · {date(dt.date(2026, 12, 21))}"


def _of_this_tab() -> _Reader | None:
    context = get_script_run_ctx(suppress_warning=True)
    return _readers.get(context.session_id) if context else None


def _locale() -> str:
    reader = _of_this_tab()
    return reader.locale if reader else DEFAULT_LOCALE


def _units() -> HasUnits:
    reader = _of_this_tab()
    return reader.session.draft.units if reader and reader.session else Notation()
