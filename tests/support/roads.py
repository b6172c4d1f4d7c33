"""Problems on roads that a test writes."""

from engine.intake.draft import Draft
from engine.intake.sites_file import SitesFile
from engine.roads.opening import open_upload
from engine.tables.source import Source

# A square of 1, 2, 3 and 4. Its diagonal is one-way, and 5 and 6 are an island.
ROADS = """from,to,km,oneway,street
1,2,3,,North St
2,3,4,,East St
3,4,3,,South St
4,1,4.5,,West St
1,3,5,yes,Cut
5,6,1,,Island Rd"""
SITES = "id,kind,x,y,node\nD,depot,0,0,1\nA,atm,3,0,2\nB,atm,3,4,3"


def on_roads(sites=SITES, roads=ROADS, name="roads.csv", **settings):
    if isinstance(roads, str | bytes):
        roads = open_upload(name, roads.encode() if isinstance(roads, str) else roads)
    return Draft(SitesFile(Source("sites.csv", sites.encode())), roads=roads, **settings)


def km_of(draft):
    return draft.problem.travel.matrix(draft.problem.sites).km.round(3).tolist()


def reasons(draft):
    return {stop.id: stop.reason for stop in draft.problem.set_aside}


def trace_of(draft, origin, destination):
    problem = draft.problem
    return problem.travel.traces([(problem.site(origin), problem.site(destination))])[0]
