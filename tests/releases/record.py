"""Records a release, for every later one to be tested against. All its data is synthetic.

    python -m tests.releases.record COMMIT

It needs OSRM's programs on the PATH.
"""

import contextlib
import datetime as dt
import gzip
import json
import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import osmium

from benchmarks.osrm_server import osrm_server, prepare
from engine import Denomination, Rules, Security, TravelMatrix, VehicleType, solve
from engine.base.visitor import Visitor, acting_for
from engine.carrier.shipment import shipment_of
from engine.carrier.solving import load_trucks
from engine.carrier.tables import CarrierTables, DemandPoint, Item, Load, Rate
from engine.documents.plan_file import plan_file
from engine.documents.plan_json import plan_json
from engine.editing import amendments, locking, moves, outages
from engine.editing.roster import VisitRef
from engine.editing.state import Edit, State
from engine.intake import saved_mappings
from engine.intake.draft import Draft
from engine.intake.sites_file import SitesFile
from engine.intake.waste import WasteRates
from engine.roads.opening import open_roads
from engine.store import sharing
from engine.store.loadings import CarrierDay, SavedLoads
from engine.store.weeks import SavedWeek
from engine.store.working_plan import WorkingPlan
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.week.model import WeekTerms
from engine.week.planning import plan_week
from engine.week.planning import prepare as prepare_week
from pages.widgets import links
from tests.releases import contents, interface
from tests.roads.test_extracts import SITES as BLOCK_SITES
from tests.roads.test_extracts import block
from tests.support.editing import from_table, state_of
from tests.support.file_formats import as_xlsx
from tests.support.roads import on_roads
from tests.support.sign_in import PLANNERS
from tests.support.square import plan_of, square
from tests.support.weeks import stock_week

_BANK = """id,name,kind,lat,lon,demand,pickup,demand_coin,service_min,open,close,release,priority,\
requires,slots,vehicle,sequence
D,Merkez,depot,41.05,29.00,,,,10,06:00,20:00,,,,,,
S,Şube,branch,41.08,29.04,,,,5,09:00,17:00,,,,,,
A,Şişli =1+1,atm,41.06,28.99,300000,,2,8,09:00,12:00,,2,red,3,34 AB 1,1
B,Levent,atm,41.08,29.01,450000,20000,,8,,,08:30,,,,34 AB 1,2
C,Etiler,atm,41.09,29.03,250000,,1,8,13:00,16:00,,1,,,34 AB 2,1
E,Bebek,atm,41.07,29.05,500000,,,8,,,,,,,34 AB 2,2
F,Ortaköy,atm,41.04,29.03,150000,,,8,,,,,,,34 AB 2,3
X,Nowhere,atm,north,29.00,100000,,,,,,,,,,,"""
_VAN = VehicleType(
    count=3,
    capacity=800_000,
    other_capacities={"coin": 5},
    fixed_cost=100,
    cost_per_km=2,
    cost_per_hour=30,
    depot="D",
    end_depot="D",
    start_min=480,
    end_min=1080,
    max_duration_min=540,
    speed_kmh=25,
    break_min=30,
    break_from_min=690,
    break_until_min=800,
    max_km=300,
    insured_limit=760_000,
    has=("red",),
)
_SECURITY = Security(
    risk_limit=9e6,
    curfew_min=1020,
    pavement_limit=200_000,
    walk_min=4,
    arrival_gap_min=20,
    arrivals_remembered=2,
    past_arrivals={"A": (545.0, 600.0)},
    denominations=(Denomination(200, 70), Denomination(100, 30, 2500)),
    slots=5,
)
_SCHEDULE = """id,kind,x,y,demand,date
D,depot,0,0,,
A,atm,30,0,5000,2026-03-02
C,atm,30,40,100000,2026-03-03"""
_VRPLIB = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 5
3 8 1
DEMAND_SECTION
1 0
2 6
3 7
DEPOT_SECTION
1
-1
EOF"""


def record(folder):
    (folder / "exports").mkdir(parents=True)
    os.environ["CASHROUTE_DATA_DIR"] = str(folder / "data")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        with acting_for(Visitor()):
            for name, work in _plans(Path(scratch)):
                if planned := work.history.last_planned:
                    stem = folder / "exports" / name.replace(" ", "-")
                    stem.with_suffix(".cashroute").write_bytes(plan_file(planned.evaluation))
                    stem.with_suffix(".json").write_bytes(plan_json(planned.evaluation))
            _save_loadings()
        _save_planners_work()
        answers = {name: interface.answer_of(words) for name, words in interface.COMMANDS.items()}
    (folder / "schedule.csv").write_text(_SCHEDULE)
    with contextlib.chdir(folder):
        interface.answer_of(interface.BATCH)
    promises = {
        "names": interface.public_names(),
        "flags": interface.flags(),
        "settings": interface.setting_names(),
        "pages": links.TITLES,
        "answers": answers,
    }
    (folder / "interface.json").write_text(json.dumps(promises, indent=1) + "\n")
    exports = sorted(folder.glob("exports/*.cashroute"))
    stored = {
        "data": contents.data_folder_contents(),
        "exports": {path.name: contents.exported_contents(path) for path in exports},
    }
    (folder / "contents.json.gz").write_bytes(gzip.compress(json.dumps(stored).encode(), mtime=0))


def _saved(draft, name):
    """Opened and solved, as a planner would."""
    work = WorkingPlan.begin(Edit("Opened", State(replace(draft, title=name))))
    state = work.history.state
    plan = solve(state.problem, parameters={"iterations": 200}, workers=1)
    work.record(Edit("Solved", State(state.draft, plan)))
    return work


def _plans(scratch):
    for name, draft in _drafts(scratch):
        yield name, _saved(draft, name)
    yield "locks and edits", _edited()
    WorkingPlan.begin(Edit("Opened", from_table(_SCHEDULE, title="not planned")))


def _drafts(scratch):
    def of(name, content, options=None, **settings):
        return Draft(SitesFile(Source(name, content), options or ReadOptions()), **settings)

    bank = from_table(_BANK, fleet=(_VAN,), detour_factor=1.4).draft
    yield "security", replace(bank, rules=Rules(security=_SECURITY))
    rules = Rules(split=True, even_hours=True, reload=True, reload_min=12)
    small = replace(_VAN, count=2, capacity=400_000)
    yield "splits and reloads", replace(bank, rules=rules, fleet=(small,))
    yield "one of several days", from_table(_SCHEDULE, day=dt.date(2026, 3, 3)).draft
    yield "vrplib", of("tiny.vrp", _VRPLIB.encode())
    rows = [["no", "enlem", "boylam", "toplam"], ["007", 39.93, 32.86, "1.500"]]
    options = ReadOptions(sheet="Liste", columns={"toplam": "demand"}, decimal={"": ","})
    workbook = of("ankara.xlsx", as_xlsx(Liste=rows), options, default_service_min=7)
    yield "workbook", replace(workbook, depot=(32.85, 39.92), rounding="trunc1")
    hospitals = "id,kind,x,y,beds,operations\nD,depot,0,0,,\nH,hospital,3,4,100,2000"
    yield "hospital waste", from_table(hospitals, waste_rates=WasteRates(2, 1, 3)).draft
    km = [[0, 3, 4, 5], [2, 0, 5, 4], [4, 6, 0, 3], [5, 4, 3, 0]]
    given = replace(square(), travel=TravelMatrix("DABC", km, [[2 * v for v in r] for r in km]))
    yield "given table", state_of(given, plan_of("DACBD")).draft
    table = on_roads()
    yield "road table", replace(table, roads=replace(table.roads, time_factor=1.5))
    yield "road matrix", on_roads(roads="km,D,A,B\nD,0,3,5\nA,4,0,4\nB,5,6,0", name="matrix.csv")
    yield "map extract", on_roads(BLOCK_SITES, block("oneway=yes"), "block.osm")
    (scratch / "block.osm").write_text(block("oneway=yes"))
    with osmium.SimpleWriter(scratch / "block.osm.pbf") as writer:
        osmium.apply(scratch / "block.osm", writer)
    with osrm_server(prepare(scratch / "block.osm.pbf", scratch)) as address:
        yield "osrm", on_roads(BLOCK_SITES, open_roads(address))


def _edited():
    fleet = (replace(_VAN, count=5),)
    plan = plan_of("DABD", "DECD", "DFD")
    work = WorkingPlan.begin(
        Edit("Opened", from_table(_BANK, plan, fleet=fleet, title="locks and edits"))
    )
    for edit, *arguments in (
        (amendments.change_site, "F", {"demand": 160_000.0}),
        (locking.lock_route, "Van 3"),
        (locking.lock_up_to, VisitRef("E", "Van 2", 1)),
        (locking.pin, "C", "Van 2"),
        (outages.take_out_of_service, "Van 4"),
        (locking.pair, "A", "B"),
        (amendments.add_stop, (29.02, 41.06), {"id": "N", "name": "New", "demand": 1000.0}),
        (locking.freeze, 560),
        (moves.unserve_all, ["C"]),
    ):
        work.record(edit(work.history.state, *arguments))
    work.go_to(work.history.present - 1)
    return work


def _save_loadings():
    orders = Load("Far", "coin", 4), Load("Şişli", "coin", 1), Load("Şişli", "spare", 2)
    rates = Rate("Far", "Far", 20), Rate("Şişli", "Şişli", 10), Rate("Far", "Şişli", 2)
    items = Item("coin", "1/8"), Item("spare", "0,1")
    tables = CarrierTables("Day", orders, items, rates, (DemandPoint("Şişli", 2, 41.06, 28.99),))
    loadings = {way: load_trucks(shipment_of(tables), way) for way in ("direct", "hierarchical")}
    for day in (CarrierDay(tables, loadings), CarrierDay(replace(tables, name="Not solved"))):
        SavedLoads(day).save(day)


def _save_planners_work():
    """A private and a shared plan and week, each week with an edited day, and column mappings."""
    for name, column in zip(("", *PLANNERS), ("demand", "pickup", "priority"), strict=True):
        columns = {"east": "x", "north": "y", "sum": column}
        options = ReadOptions(columns=columns, decimal={"sum": ","}, date_order="dmy")
        with acting_for(Visitor(name)):
            saved_mappings.remember(SitesFile(contents.MAPPED_FILE, options))
    with acting_for(Visitor(PLANNERS[0])):
        draft = from_table(_SCHEDULE, day=dt.date(2026, 3, 2)).draft
        _saved(draft, "private")
        sharing.share("plans", _saved(draft, "shared").saved_as.id, True)
        terms = WeekTerms(method="switch", closed=("sun",), improve=("2opt",))
        scheduled = plan_week(prepare_week(from_table(_SCHEDULE).draft, terms, None), terms)
        stocked = stock_week(["A,atm,30,0,0,9000"], days=2, unseen=[900, 800])
        for week, is_shared in ((scheduled, True), (replace(stocked, name="stocks"), False)):
            (saved := SavedWeek(week)).save(week)
            day = saved.open_day(0)
            day.record(amendments.change_site(day.history.state, "A", {"demand": 1500.0}))
            sharing.share("weeks", saved.saved_as.id, is_shared)


if __name__ == "__main__":
    record(Path(__file__).resolve().parent / sys.argv[1])
