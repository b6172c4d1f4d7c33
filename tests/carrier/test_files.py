import io
import json
import shutil
from dataclasses import replace

import openpyxl
import pytest

from engine import InputError
from engine.base.folders import SAMPLES, data_folder
from engine.carrier.reading import CarrierFile
from engine.carrier.sample import sample_tables
from engine.carrier.shipment import shipment_of
from engine.carrier.solving import load_trucks
from engine.carrier.tables import CarrierTables, DemandPoint, Item, Load, Rate
from engine.cli import main
from engine.outputs.carrier_charts import flow_scene
from engine.outputs.carrier_tables import loading_workbook
from engine.store.document_tables import LOADINGS
from engine.store.loadings import CarrierDay, SavedLoads
from engine.tables.notices import AmbiguityError
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from sample_data.make_carrier_orders import orders_csv
from tests.support.file_formats import as_xlsx
from tests.support.outside import ROOT
from tests.support.square import AWKWARD_NAMES

RATES = {Rate("Far", "Far", 20), Rate("Near", "Near", 10), Rate("Far", "Near", 2)}
ORDERS = {Load("Far", "coin", 4), Load("Near", "coin", 1), Load("Near", "spare", 2)}
SMALL = CarrierTables(
    "Day", tuple(ORDERS), (Item("coin", "1/8"), Item("spare", "0,1")), tuple(RATES)
)


def read(part, content, tables=SMALL, **options):
    content = content.encode() if isinstance(content, str) else content
    reading = CarrierFile(Source("file.csv", content), ReadOptions(**options))
    return reading.read_into(tables, part), reading.notices


@pytest.mark.parametrize(
    ("text", "way"),
    [
        (",Far,Near\nFar,20,2\nNear,∞,10", "each row is a destination"),
        (",Far,Near\nFar,20,2\nNear,,10\nTotal,20,12", "each row is a destination"),
        (";Far;Near\nFar;20;\nNear;2,0;10", "each column is a destination"),
        ("visited \\ destination,Near,Far\nNear,10,2\nFar,inf,20", "each column is a destination"),
        ("Varış,Uğrak,Ücret\nFar,,20\nFar,Near,2\nNear,Near,10\nNear,Far,∞", ""),
    ],
)
def test_a_tariff_is_read_either_way_and_says_which(text, way):
    tables, notices = read("tariff", text)
    assert set(tables.tariff) == RATES
    assert way in "".join(map(str, notices))


def test_the_planner_can_turn_a_matrix_round_and_is_asked_where_nothing_tells():
    text = ",Far,Near\nFar,20,2\nNear,,10"
    (other,) = read("tariff", text)[1][0].choices
    assert Rate("Near", "Far", 2) in read("tariff", text, **other.changes)[0].tariff
    with pytest.raises(AmbiguityError, match="Which way"):
        read("tariff", ",A,B\nA,10,2\nB,,10")


@pytest.mark.parametrize(
    "content",
    [
        ",Far,Near,Total\ncoin,4,1,5\nspare,,2,2",
        as_xlsx(
            Items=[["item", "size"], ["a", 1]],
            Orders=[["", "coin", "spare"], ["Far", 4, 0], ["Near", 1, 2]],
        ),
        "Bölge;Ürün;Adet\nFar;coin;4\nNear;coin;1\nNear;spare;2\nToplam;;7",
    ],
)
def test_orders_come_as_a_matrix_either_way_or_as_a_list(content):
    assert set(read("orders", content)[0].orders) == ORDERS


def test_an_accent_is_the_same_however_it_is_saved():
    tables, _ = read("tariff", ",C\u0327orum,Ordu\nÇorum,20,2\nOrdu,,10")
    assert tables.tariff[0] == Rate("Çorum", "Çorum", 20)


def test_a_faulty_first_order_is_not_taken_for_a_line_of_units():
    with pytest.raises(InputError, match='row 2, column "units"'):
        read("orders", "point,item,units\nFar,coin,many\nNear,coin,1")


def test_a_list_may_bring_limits_and_positions_for_a_map():
    text = "destination,visited,cost,max_trucks,lat,lon\nFar,Far,20,3,40,33\nFar,Near,2,,41,29"
    tables = read("tariff", text)[0]
    assert tables.points == (DemandPoint("Far", 3, 40, 33), DemandPoint("Near", None, 41, 29))
    loading = load_trucks(given := shipment_of(tables))
    assert flow_scene(given, loading, tables.points).paths[0].legs == [((29, 41), (33, 40))]
    assert flow_scene(given, loading, tables.points[:1]) is None


@pytest.mark.parametrize(
    ("part", "text", "cause"),
    [
        ("orders", "point,item,units\nFar,coin,1.5", 'row 2, column "units": "1.5" is not a whole'),
        ("orders", "point,item,units\nFar,,1", 'row 2, column "item": The cell is blank'),
        ("orders", ",coin,spare\nFar,1,0.5", 'row 2, column "spare": 0.5 is not a whole'),
        ("items", "item,size\ncoin,1/8\nspare,big", 'row 3, column "size": The size of "spare"'),
        ("items", "name,weight\ncoin,3", "needs the columns item and size"),
        ("tariff", "a,b,c\nx,1,2\ny,3,4", "A tariff needs"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(part, text, cause):
    with pytest.raises(InputError, match=f"file.csv.*{cause}"):
        read(part, text)


def test_the_sample_has_her_sizes_and_tariff_and_seeded_orders():
    given = shipment_of(sample_tables())
    assert (len(given.sizes), len(given.rates), len(given.orders)) == (71, 18, 14)
    assert (SAMPLES / "carrier/orders.csv").read_text() == orders_csv()


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_the_workbook_has_a_sheet_for_each_truck_and_no_formula(name):
    tables = CarrierTables(
        name, (Load(name, name, 3),), (Item(name, "1/2"),), (Rate(name, name, 7),)
    )
    given = shipment_of(tables)
    book = openpyxl.load_workbook(io.BytesIO(loading_workbook(name, given, load_trucks(given))))
    assert [[cell.value for cell in sheet[5][:3]] for sheet in book.worksheets[1:]] == [
        [name, name, 2],
        [name, name, 1],
    ]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_loads_are_saved_whole_and_a_second_tab_gets_a_copy():
    sheets = CarrierDay(SMALL, {"direct": load_trucks(shipment_of(SMALL), "direct")})
    (saved := SavedLoads(sheets)).save(sheets)
    other = SavedLoads.reopen(saved.saved_as.id)
    assert other.day == sheets
    saved.save(CarrierDay(replace(SMALL, name="Mine")))
    other.save(sheets)
    assert [entry.name for entry in LOADINGS.entries()] == ["Day (copy)", "Mine"]


def test_the_stored_example_opens_whole():
    data_folder().mkdir()
    shutil.copy(ROOT / "tests/store/examples/plans-2.sqlite", data_folder() / "plans.sqlite")
    (entry,) = LOADINGS.entries()
    sheets = SavedLoads.reopen(entry.id).day
    assert sheets.tables.points == (DemandPoint("Şişli", 2, 41.06, 28.99),)
    assert sheets.best.trucks[0].loads == (Load("Şişli", "=coin", 3),)


def test_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    files = {
        "o": "point,item,units\nFar,c,4\nNear,c,3",
        "i": "item,size\nc,1/7",
        "t": ",Far,Near\nFar,20,2\nNear,,10",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    command = ["carrier", "o", "--items", "i", "--tariff", "t"]
    assert main([*command, "--json", "--out", "loads.xlsx"]) == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["cost"], json.loads(out)["lower_bound"]) == (22, 22)
    assert json.loads(out)["trucks"][0]["loads"][0] == {"point": "Far", "item": "c", "units": 4}
    assert "--tariff-rows visited" in err
    assert main([*command, "--tariff-rows", "visited", "--method", "direct"]) == 0
    assert "Cost: 12 " in capsys.readouterr().out
    assert main([*command, "--max-trucks", "Far=0"]) == 2
