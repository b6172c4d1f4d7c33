"""Lists the rows whose address was found only roughly, for the planner to confirm or place."""

import streamlit as st

from engine.base.wording import counted
from engine.intake.geocoding import with_confirmed, with_placed
from engine.intake.sites import SiteRow
from engine.model.site import Site
from pages.state.session import Session
from pages.widgets import site_map, text


def show(session: Session) -> None:
    """Draws the list, and the button that confirms the rows that are ticked."""
    if not (rows := session.draft.rough_rows):
        return
    ticked = chosen(session)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        # On the right, the table's own toolbar would cover it.
        st.button(
            f"Confirm {counted(len(ticked), 'row')}" if ticked else "Confirm",
            on_click=lambda: session.change(edits=with_confirmed(session.draft.edits, ticked)),
            disabled=not ticked,
            help="Puts each ticked row at the middle of what was found.",
        )
        st.markdown(
            f"**{counted(len(rows), 'row')} found only roughly,** and set aside. "
            "Tick one to see it on the map, or to place it.",
            width="stretch",
        )
    listed = [
        {"Row": row.row, "Site": _label(row), "Address": match.address, "Found as": match.found_as}
        for row in rows
        if (match := row.rough_match)
    ]
    st.dataframe(
        listed,
        key=_key(rows),
        on_select="rerun",
        hide_index=True,
        height=min(35 * len(rows) + 38, 180),
    )


def chosen(session: Session) -> list[SiteRow]:
    """The rows that are ticked."""
    rows = session.draft.rough_rows
    table = st.session_state.get(_key(rows))
    return [rows[position] for position in table["selection"]["rows"]] if table else []


def placing_map(session: Session, row: SiteRow, height: int) -> None:
    """Draws the map with the row at its rough match. A click places it."""
    assert row.rough_match is not None
    marker = Site(row.values["id"], row.rough_match.lon, row.rough_match.lat, name=_label(row))

    def place(lat: float, lon: float) -> None:
        session.change(edits=with_placed(session.draft.edits, row, lat, lon))

    text.show("hint", f"Click the map to place {_label(row)}, or type its position in the table.")
    site_map.of_sites(session, height, place, [marker])


def _label(row: SiteRow) -> str:
    return str(row.values.get("name") or row.values["id"])


def _key(rows: list[SiteRow]) -> str:
    """Ticks go by position, so other rows get another table."""
    return f"rough_{hash(tuple((row.row, row.address) for row in rows))}"
