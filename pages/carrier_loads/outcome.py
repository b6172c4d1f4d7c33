"""The result on the Carrier loads page: the trucks to order."""

from functools import partial

import streamlit as st

from engine.base.wording import counted, number
from engine.outputs import carrier_tables as views
from engine.outputs.carrier_charts import fill_chart, flow_chart, flow_scene
from engine.outputs.downloads import EXCEL, file_name
from pages.carrier_loads.controls import obstacle
from pages.state.session import Session
from pages.widgets import chart, download, metric, site_map, table, text

_HEIGHT, _ROW_HEIGHT = 450, 18


def figures(session: Session) -> None:
    """Shows the best loading's key figures and its workbook, if there is a loading."""
    carrier = session.workspace.carrier
    if (loading := carrier.saved.day.best) is None:
        return
    shipment, name = carrier.shipment, carrier.tables.name
    with st.container(
        horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"
    ):
        for figure in views.loading_headlines(shipment, loading):
            metric.show(figure)
        with st.container(width="content"):
            text.show("badge", views.loading_verdict(shipment, loading))
        workbook = partial(views.loading_workbook, name, shipment, loading)
        what = download.opened("loads")
        download.button("Workbook", workbook, file_name(name, ".xlsx"), EXCEL, what)


def trucks(session: Session) -> None:
    """Draws the Trucks tab: the best loading's charts and table."""
    carrier = session.workspace.carrier
    if (loading := carrier.saved.day.best) is None:
        _prompt_to_solve(session)
        return
    shipment, height = carrier.shipment, max(_HEIGHT, _ROW_HEIGHT * len(loading.trucks))
    fills, flows = st.columns(2, gap="large")
    with fills:
        chart.show(fill_chart(shipment, loading, height), "fills")
    with flows:
        if scene := flow_scene(shipment, loading, carrier.tables.points):
            site_map.of_scene(scene, _HEIGHT, "flow_map")
        else:
            chart.show(flow_chart(shipment, loading, height), "flows")
    table.show(views.truck_rows(shipment, loading))


def approaches(session: Session) -> None:
    """Draws the tab that sets the hierarchical and direct loadings side by side."""
    loadings = session.workspace.carrier.saved.day.loadings
    if not loadings:
        _prompt_to_solve(session)
        return
    shipment = session.workspace.carrier.shipment
    table.show(views.approach_rows(shipment, loadings))
    if len(loadings) == 1:
        text.show("info", "Choose Both and press Solve, to see the two side by side.")
    for (approach, loading), column in zip(loadings.items(), st.columns(2), strict=False):
        with column:
            text.show("subject", approach.capitalize())
            chart.show(fill_chart(shipment, loading, _HEIGHT * 2 // 3), f"fills_{approach}")
            text.show("caption", " ".join(loading.notes))


def _prompt_to_solve(session: Session) -> None:
    if not (obstacle(session) or session.workspace.carrier.batch):
        loads = session.workspace.carrier.shipment.truckloads
        total, points = float(sum(loads.values())), counted(len(loads), "point")
        text.show("info", f"{number(total, 1)} truckloads are ordered for {points}. Press Solve.")
