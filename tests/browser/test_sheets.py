from playwright.sync_api import expect

from tests.support import pdf
from tests.support.dashboard import CASHROUTE, server
from tests.support.outside import ROOT

SITES = (
    "id,kind,x,y,demand,currency,address,date\n"
    "D,depot,0,0,,,,\nA,atm,3,4,250000,TRY,İzmir Caddesi 7,2027-01-05\n"
)


def test_the_sheets_follow_the_planners_language_and_choice_of_amounts(visit):
    # A server of its own, since the choice of language is remembered.
    with server((*CASHROUTE[:-1], "--offline", "--port"), ROOT) as address:
        planner = visit(f"{address}/data")
        page = planner.page
        planner.upload("day.csv", SITES)
        planner.sees("1 stop, 1 depot")
        planner.go_to("Routes")
        planner.solve()
        expect(planner.figure("Stops served")).to_have_text("1 of 1")
        planner.choose_turkish()
        expect(planner.figure("Distance")).to_have_text("10,0 km")
        page.keyboard.press("Escape")

        planner = visit(page.url)  # the saved plan, opened again
        page = planner.page
        expect(planner.figure("Stops served")).to_have_text("1 of 1")
        text = pdf.text_of(planner.download("Crew sheets"))
        for words in ("5 Ocak 2027 Salı", "İzmir Caddesi 7", "Yüklenecek 250.000 TRY"):
            assert words in text

        planner.press("Download")
        page.get_by_text("With amounts").click()
        planner.settle()
        page.keyboard.press("Escape")
        planner.go_to("Data")
        planner.go_to("Routes")
        text = pdf.text_of(planner.download("Crew sheets"))
        assert ("Tutarlar gösterilmemiştir" in text, "250" in text) == (True, False)
