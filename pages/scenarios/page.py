"""The Scenarios page, from top to bottom."""

from pages.scenarios import report, van_days, variants
from pages.state.address import current_session
from pages.widgets import layout, solving

_TABS = {"What if": variants.show, "Van-days": van_days.show, "Saving and report": report.show}


def show() -> None:
    session = current_session()
    solving.wait_for_the_sample(session)
    layout.messages_and_obstacle(session)
    if not session.workspace.obstacle:
        layout.tabs(_TABS, session, key="whatif")
