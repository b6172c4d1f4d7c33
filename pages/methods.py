"""How do the algorithms compare, and which suits this data?"""

from pages.shell.address import current_session
from pages.shell.navigation import recover_deep_link
from pages.studies import compare, stages, trend
from pages.widgets import layout

_TABS = {"Stages": stages.show, "Compare": compare.show, "Trend analysis": trend.show}


def show() -> None:
    session = current_session()
    layout.messages_and_obstacle(session)
    layout.tabs(_TABS, session, key="study")


if __name__ == "__main__":
    recover_deep_link()
