"""What would other vans or rules cost, and what do I show my manager?"""

from pages.shell.address import current_session
from pages.shell.navigation import recover_deep_link
from pages.whatif import report, van_days, variants
from pages.widgets import layout, solving

_TABS = {"What if": variants.show, "Van-days": van_days.show, "Saving and report": report.show}


def show() -> None:
    session = current_session()
    solving.wait_for_welcome(session)
    layout.messages_and_obstacle(session)
    if not session.obstacle:
        layout.tabs(_TABS, session, key="whatif")


if __name__ == "__main__":
    recover_deep_link()
