"""What a fleet table's rows and columns are taken to mean."""

import math
from dataclasses import replace

import pytest

from engine.base.errors import InputError
from engine.intake.fleet import read_fleet, rows_of, vehicle_of
from engine.intake.register_file import read_register
from engine.model.vehicle import VehicleType
from engine.outputs.register_workbook import register_workbook
from engine.outputs.spreadsheet import Spreadsheet
from engine.tables.notices import AmbiguityError
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support.reading import draft_of
from tests.support.registers import register

# Synthetic files, each with every row's name, count, capacity and cost a day.
OTHER_BANKS = {
    "a British asset list": (
        "Fleet No,Reg,Make,Max load,Daily cost,Available\n"
        "101,ZZ21 AAA,Transit,500000,180,Yes\n102,ZZ21 AAB,Transit,500000,180,No\n"
        "107,ZZ19 AAC,Sprinter,750000,210,Yes\n",
        [("ZZ21 AAA", 1, 5e5, 180), ("ZZ21 AAB", 0, 5e5, 180), ("ZZ19 AAC", 1, 7.5e5, 210)],
    ),
    "a Turkish list with a title, monthly costs and a total": (
        "ZIRHLI ARAÇ LİSTESİ;;;;\nSıra;Araç;Kapasite (TL);Sabit Maliyet (Aylık);Araç Durumu\n"
        "1;35 ZZ 410;6.000.000;66000;Faal\n2;35 ZZ 411;6.000.000;66000;Serviste\n"
        "3;06 ZZA 12;9.000.000;88000;Faal\n;Toplam;21.000.000;220000;\n",
        [("35 ZZ 410", 1, 6e6, 3000), ("35 ZZ 411", 0, 6e6, 3000), ("06 ZZA 12", 1, 9e6, 4000)],
    ),
    "a lessor's types by the week": (
        "Vehicle type,Qty,Capacity,Fixed cost (per week)\n"
        "Light,4,300000,1000\nHeavy,1,900000,2500\n",
        [("Light", 4, 3e5, 200), ("Heavy", 1, 9e5, 500)],
    ),
    "call signs of two series": (
        "Name,Capacity,Fixed cost\nCIT-01,400000,90\nCIT-02,400000,90\nRES-1,250000,60\n",
        [("CIT-01", 1, 4e5, 90), ("CIT-02", 1, 4e5, 90), ("RES-1", 1, 2.5e5, 60)],
    ),
    "a workshop system's export": (
        "VEHICLE_ID,TYPE,CAPACITY,IN_WORKSHOP\n9001,Armoured,800000,N\n9002,Armoured,800000,Y\n"
        "9003,Soft skin,100000,N\n",
        [("9001", 1, 8e5, 0), ("9002", 0, 8e5, 0), ("9003", 1, 1e5, 0)],
    ),
}


def read(text, **columns):
    return read_fleet(Source("fleet.csv", text.encode()), ReadOptions(columns=columns))


def counts(text, **columns):
    return {vehicle.name: vehicle.count for vehicle in read(text, **columns)[0]}


@pytest.mark.parametrize("layout", OTHER_BANKS)
def test_other_banks_fleets_have_their_right_values(layout):
    text, right = OTHER_BANKS[layout]
    assert [(v.name, v.count, v.capacity, v.fixed_cost) for v in read(text)[0]] == right


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("name,capacity\nLight van,8\nTruck,9", {"Light van": None, "Truck": None}),
        ("name,capacity\nType 1,8\nType 2,9", {"Type 1": None, "Type 2": None}),
        (
            "Type,capacity\nSprinter 316,8\nSprinter 519,9",
            {"Sprinter 316": None, "Sprinter 519": None},
        ),
    ],
)
def test_types_with_no_count_stay_unlimited_with_a_notice(text, right):
    assert counts(text) == right
    assert "no limit" in str(read(text)[1][0])


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("name,count,capacity\nVan 1,,8\nVan 2,3,8", {"Van 1": None, "Van 2": 3}),
        ("Type,Number,capacity\nVan,7,8\nTruck,12,9", {"Van": 7, "Truck": 12}),
        ("Plaka,Kapasite,Durum\n34 ZZ 001,8,Aktif", {"34 ZZ 001": 1}),
        ("name,count,Status\nVan,3,Active", {"Van": 3}),
    ],
)
def test_a_clean_fleet_gets_no_notice(text, right):
    assert (counts(text), read(text)[1]) == (right, [])


def test_numbers_that_may_be_counts_or_vans_get_a_question():
    text = "Number,capacity\n7,100\n12,100"
    with pytest.raises(AmbiguityError) as question:
        read(text)
    answers = [counts(text, **choice.changes["columns"]) for choice in question.value.choices]
    assert answers == [{"7": 1, "12": 1}, {"Type 1": 7, "Type 2": 12}]


def test_a_fleet_on_the_sites_workbook_is_told_to_rename_such_a_column():
    book = Spreadsheet()
    book.add_sheet("Sites").table([{"id": "D", "x": 0, "y": 0}], is_main=True)
    book.add_sheet("Fleet").table([{"Number": n, "capacity": 5} for n in (7, 12)], is_main=True)
    with pytest.raises(InputError, match="Name the column plate or count") as refusal:
        _ = draft_of(book.finish(), "day.xlsx").fleet_in_use
    assert not isinstance(refusal.value, AmbiguityError)


def test_a_van_out_of_service_is_named_and_can_be_used_after_all():
    text = "Plaka,Kapasite,Durum\n34 ZZ 001,8,Yedek\n34 ZZ 002,8,Bakımda"
    out, unknown = read(text)[1]
    assert counts(text) == {"34 ZZ 001": 1, "34 ZZ 002": 0}
    assert (out.rows, "34 ZZ 002 (Bakımda)" in out.cause, unknown.rows) == ((3,), True, (2,))
    assert counts(text, **out.choices[0].changes["columns"])["34 ZZ 002"] == 1


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Fixed cost (per month)", 2200), ("Aylık kira", 2200), ("Weekly cost", 500)],
)
def test_a_cost_for_a_longer_period_becomes_a_days_with_a_notice(header, cell):
    (van,), (notice,) = read(f"name,count,{header}\nVan,1,{cell}")
    assert (van.fixed_cost, "working days" in notice.cause) == (100, True)


def test_returns_is_read_and_written_back():
    fleet, _ = read("name,count,Depoya dönüş\nA,1,evet\nB,1,HAYIR\nC,1,\nD,1,no")
    assert [van.returns for van in fleet] == [True, False, True, False]
    assert tuple(map(vehicle_of, rows_of(fleet))) == fleet
    with pytest.raises(InputError, match=r'row 2.*"maybe" is not yes or no'):
        read("name,count,returns\nA,1,maybe")


def test_a_time_of_return_is_not_taken_for_yes_or_no():
    (van,), (notice,) = read("name,count,Return\nVan,1,17:00")
    assert (van.returns, "Not used" in notice.cause) == (True, True)


@pytest.mark.parametrize("names", [("Van 1", "Van 2"), ("34 ZZ 001", "34 ZZ 002")])
def test_a_registers_unlimited_types_come_back_as_they_were(names):
    fleet = (VehicleType(names[0], capacity=5), VehicleType(names[1], returns=False))
    kept = register()
    kept = replace(kept, settings=replace(kept.settings, fleet=fleet))
    source = Source("register.xlsx", register_workbook(kept))
    assert read_register(source).settings.fleet == fleet
    assert read_fleet(source, ReadOptions(sheet="Fleet")) == (fleet, [])


@pytest.mark.parametrize(("header", "capacity"), [("Demand (kg)", 1000), ("Demand (TL)", math.inf)])
def test_the_only_capacity_limits_the_only_demand_if_both_name_one_unit(header, capacity):
    draft = draft_of(f"id,kind,x,y,{header}\nD,depot,0,0,0\nA,atm,0,3,600")
    draft = replace(draft, fleet=read("name,count,Capacity kg\nVan,2,1000")[0])
    assert draft.problem.fleet[0].capacity == capacity


def test_a_cost_for_each_mile_is_less_for_each_km():
    source = Source("fleet.csv", b"count,cost per km (per mile),max km (miles)\n2,1.609344,100\n")
    ((van,), _) = read_fleet(source, ReadOptions(decimal={"": "."}))
    assert (van.cost_per_km, van.max_km) == (1, 160.9344)
