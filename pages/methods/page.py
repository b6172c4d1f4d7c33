"""The Methods page, from top to bottom."""

from pages.methods import compare, stages, trend
from pages.state.address import current_session
from pages.widgets import layout

_TABS = {"Stages": stages.show, "Compare": compare.show, "Trend analysis": trend.show}


def show() -> None:
    session = current_session()
    layout.messages_and_obstacle(session)
    layout.tabs(_TABS, session, key="study")
