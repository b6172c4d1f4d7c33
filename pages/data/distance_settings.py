"""The Distances tab: straight lines or roads, and their settings."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.base import limits, settings
from engine.base.errors import InputError
from engine.model.travel import ROUNDINGS, GreatCircle, Planar
from engine.roads.leg_matrix import UNITS
from engine.roads.opening import open_roads, open_upload, read_again
from engine.roads.source import Roads, RoadsKind, Unit
from engine.tables.notices import AmbiguityError
from engine.tables.options import DecimalMark
from pages.state.session import Session
from pages.widgets import bound_inputs, questions, text, uploads

_QUESTION = "roads_question"
_METHODS: dict[RoadsKind, str] = {
    "junctions": "Shortest ways, or the quickest where the table has minutes. A site with no node "
    "joins the nearest junction that has a position.",
    "matrix": "A row is where a leg starts, and ids are matched to the sites'. Legs are drawn "
    "straight, since a matrix has no shapes.",
    "extract": "The quickest ways, by one-way streets, roundabouts, access and speed limits. It "
    "does not know turn bans, traffic, ferries, tolls, opening times, or weight and height limits.",
    "server": "The quickest ways by the server's own profile. It is sent the sites' positions.",
}


def show(session: Session) -> None:
    try:
        travel, roads = session.draft.travel, session.draft.roads_in_use
    except InputError:
        text.show("caption", "The distances appear when the file can be read.")
        return
    now, others = st.columns(2, gap="large")
    with now:
        text.show("subject", "In use")
        text.show("plain", travel.describe())
        if roads:
            _road_settings(session, roads)
        elif isinstance(travel, GreatCircle | Planar):
            _straight_settings(session, travel)
    with others:
        _other_sources(session, roads)


def _straight_settings(session: Session, travel: GreatCircle | Planar) -> None:
    if isinstance(travel, GreatCircle):
        bound_inputs.fraction(
            "Detour factor",
            travel.detour_factor,
            lambda factor: session.change(detour_factor=factor),
            session.report,
            (1, 10),
            help="How much longer the road is than the straight line.",
        )
    labels = {rounding: words.capitalize() for rounding, words in ROUNDINGS.items()}
    bound_inputs.choice(
        "Each leg is", labels, travel.rounding, lambda r: session.change(rounding=r)
    )


def _road_settings(session: Session, roads: Roads) -> None:
    def read_as(unit: Unit | None) -> None:
        with session.reporting_errors():
            session.change(roads=read_again(replace(roads, unit=unit)))

    text.show("caption", " ".join([_METHODS[roads.kind], *roads.remarks]))
    bound_inputs.fraction(
        "Traffic factor",
        roads.time_factor,
        lambda factor: session.change(roads=replace(roads, time_factor=factor)),
        session.report,
        (0.1, 10),
        help="Multiplies every driving time. A map's speeds are those of empty roads.",
    )
    if roads.kind == "matrix":
        units = {None: "As the file says"} | {unit: unit for unit in UNITS}
        bound_inputs.choice("Its numbers are", units, roads.unit, read_as)


def _other_sources(session: Session, roads: Roads | None) -> None:
    st.file_uploader(
        "Use a road table, a matrix, or an OpenStreetMap extract (.osm.pbf)",
        key=uploads.uploader_key("roads"),
        on_change=_take_upload,
        args=[session],
        max_upload_size=limits.EXTRACT_MB,
    )
    if pending := st.session_state.get(_QUESTION):
        *upload, question = pending
        text.show("warning", str(question))
        questions.answers(question.choices, partial(_answer, session, *upload), _QUESTION)
    with st.container(horizontal=True):
        if settings.roads():
            st.button("Use this server's roads", on_click=_use_offered, args=[session])
        if roads:
            st.button("Use straight lines", on_click=partial(session.change, roads="none"))
    if not settings.roads():
        st.caption("For an OSRM server, start Cashroute with `--roads` and its address.")


def _use_offered(session: Session) -> None:
    with session.reporting_errors():
        session.change(roads=open_roads(settings.roads() or ""))


def _take_upload(session: Session) -> None:
    if upload := uploads.take_file("roads"):
        _use(session, upload.name, upload.getvalue())


def _answer(session: Session, name: str, content: bytes, changes: Mapping[str, Any]) -> None:
    _use(session, name, content, *changes["decimal"].values())


def _use(session: Session, name: str, content: bytes, decimal: DecimalMark | None = None) -> None:
    st.session_state[_QUESTION] = None
    try:
        session.change(roads=open_upload(name, content, decimal=decimal))
    except InputError as error:
        if isinstance(error, AmbiguityError) and all("decimal" in c.changes for c in error.choices):
            st.session_state[_QUESTION] = name, content, error
        else:
            session.report(error)
