"""A small synthetic network on a plane, and a planner who has made a register of it."""

import datetime as dt

from engine import solve
from engine.editing.state import Edit, State
from engine.intake.draft import Draft
from engine.intake.fleet import read_fleet
from engine.intake.master_list import register_of
from engine.intake.order_drafts import draft_of_orders
from engine.intake.register.matching import book_orders
from engine.intake.register.orders_file import OrdersFile
from engine.intake.sites_file import SitesFile
from engine.tables.options import ReadOptions
from engine.tables.source import Source

MONDAY, TUESDAY, WEDNESDAY, THURSDAY = (dt.date(2099, 1, day) for day in (5, 6, 7, 8))
NETWORK = """id,name,kind,x,y,demand,service_min,max_stock,address
D,Vault,depot,0,0,,,,
007,Kızılay,atm,10,0,100,5,500,Atatürk Bulvarı 1
012,Ulus,atm,20,0,100,5,500,
IST-3,Işıklar,atm,0,10,100,5,,
A4,Çankaya,atm,0,20,100,5,,
A5,Çankaya,atm,-10,0,100,5,,
B1,Main branch,branch,-20,0,300,5,,
"""
FLEET = "name,count,capacity,insured_limit,start,end\nVan,3,5000,400,08:00,17:00\n"


def source(text, name="orders.csv"):
    return Source(name, text.encode() if isinstance(text, str) else text)


def fleet(text=FLEET):
    return read_fleet(source(text, "fleet.csv"), ReadOptions())[0]


def register(sites=NETWORK, **settings):
    return register_of(Draft(SitesFile(source(sites, "network.csv")), fleet=fleet(), **settings))


def ordered(text, network=None, name="orders.csv", day=MONDAY, **options):
    """The draft of these orders."""
    network = network or register()
    given = OrdersFile(source(text, name), ReadOptions(**options)).read(network, None, day)
    book = book_orders(network, given.lines, given.dates)
    return draft_of_orders(network, book.after(given.load))


def demands(draft):
    return {stop.id: stop.demand for stop in draft.problem.stops}


def solve_in(workspace):
    state = workspace.state
    plan = solve(state.problem, start=state.plan, workers=1, parameters={"iterations": 500})
    workspace.work.record(Edit("Solved", State(state.draft, plan)))
