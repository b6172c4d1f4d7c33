"""Addresses, districts, notes, crews and plates: how they are read, and that they stay."""

from dataclasses import replace

import pytest

from engine import VehicleType
from engine.documents.plan_file import plan_file
from engine.documents.upgrading import without_crew_texts
from engine.editing.importing import open_plan_file
from engine.editing.state import Edit, State
from engine.intake.fleet import read_fleet
from engine.intake.register_file import read_register
from engine.outputs.register_workbook import register_workbook
from engine.store import plans
from engine.store.working_plan import WorkingPlan
from engine.tables.options import ReadOptions
from tests.support.reading import draft_of
from tests.support.registers import fleet, ordered, register, source
from tests.support.square import plan_of

ROWS = "\nD,depot,0,0,,,,\nA,atm,3,4,5,Atatürk Bulvarı 1,Çankaya,Yan kapı"
SITES = "id,kind,x,y,demand,address,district,note" + ROWS
TEXTS = ("Atatürk Bulvarı 1", "Çankaya", "Yan kapı")


def texts(problem):
    site = problem.site("A")
    return site.address, site.district, site.note


def crews(vehicles):
    return [(van.name, van.count, van.crew, van.plate) for van in vehicles]


@pytest.mark.parametrize(
    "headers", ["Address,District,Comments", "Adres,İlçe,Not", "Açık Adres,İlçe Adı,Açıklama"]
)
def test_a_site_keeps_its_address_district_and_note(headers):
    assert texts(draft_of(f"id,kind,x,y,demand,{headers}{ROWS}").problem) == TEXTS


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Plaka,Ekip,Kapasite\n06 ZZ 01,Ekip A,8", ("06 ZZ 01", 1, "Ekip A", "06 ZZ 01")),
        ("Reg,Driver,Capacity\nZZ21 AAA,Team B,8", ("ZZ21 AAA", 1, "Team B", "ZZ21 AAA")),
        ("Fleet No,Crew,Capacity\n101,Team C,8", ("101", 1, "Team C", "")),
    ],
)
def test_a_van_keeps_its_crew_and_plate(table, expected):
    assert crews(fleet(table)) == [expected]


def test_one_crew_for_several_vans_gets_a_notice():
    table = source("name,count,capacity,crew\nVan,3,8,Team A\nTruck,1,9,Team B")
    (notice,) = read_fleet(table, ReadOptions())[1]
    assert (notice.rows, "leave the crew blank" in notice.cause) == ((2,), True)


@pytest.mark.parametrize("count", [1, None])
def test_a_registers_workbook_keeps_them_and_the_vans_names(count):
    vans = (
        VehicleType("North", count=count, crew="Ekip A", plate="06 ZZ 01"),
        VehicleType("Spare"),
    )
    network = register(SITES)
    network = network.with_settings(replace(network.settings, fleet=vans))
    again = read_register(source(register_workbook(network), "register.xlsx"))
    assert crews(again.settings.fleet) == crews(vans)
    assert texts(ordered("id,amount\nA,7", again).problem) == TEXTS


def test_an_orders_note_takes_the_place_of_the_registers():
    draft = ordered("id,amount,note\nA,7,Ring first", register(SITES))
    assert texts(draft.problem) == (*TEXTS[:2], "Ring first")


def planned():
    vans = (VehicleType(count=1, crew="Ekip A", plate="06 ZZ 01"),)
    return State(replace(draft_of(SITES), fleet=vans), plan_of("DAD"))


def test_an_exported_plan_keeps_them():
    again = open_plan_file(source(plan_file(planned().evaluation), "day.cashroute")).problem
    assert (texts(again), again.fleet) == (TEXTS, planned().problem.fleet)


def test_a_plan_that_was_saved_without_them_keeps_its_history_and_gains_them(monkeypatch):
    record = plans.ProblemRecord.for_database
    with monkeypatch.context() as earlier:
        earlier.setattr(
            plans.ProblemRecord, "for_database", lambda p: record(without_crew_texts(p))
        )
        work = WorkingPlan.begin(Edit("Solved", planned()))
    loaded = plans.load(work.saved_as.id)
    assert texts(loaded.latest.problem) == ("", "", "")
    assert texts(loaded.history.state.problem) == TEXTS
