from playwright.sync_api import expect

from tests.support.dashboard import CASHROUTE, server
from tests.support.outside import ROOT

NAME = "**Tuesday** <b>=1+1</b>"


def reverse(planner, van):
    planner.choose_van(van)
    planner.press("Reverse")
    planner.reads_news(f"Reversed the route of {van}")


def test_two_tabs_then_naming_comparing_exporting_and_deleting(visit):
    with server(CASHROUTE, ROOT, CASHROUTE_OFFLINE="1") as address:
        other = visit(address)
        reverse(other, "Van 1")
        planner = visit(other.page.url)
        reverse(other, "Van 2")
        reverse(planner, "Van 3")
        planner.sees("This plan was changed or deleted in another tab")
        planner.page.reload()
        planner.reads_news("Reversed the route of Van 3")

        page = planner.page
        rows = page.locator('[class*="st-key-saved_"]')
        names = rows.locator(".subject")
        planner.go_to("Saved plans")
        planner.press("Rename")
        page.get_by_label("Name", exact=True).fill(NAME)
        page.get_by_role("button", name="Save the name").click()
        expect(names).to_have_text([f"{NAME} (open)", "Istanbul ATMs (synthetic)"])

        for number in range(2):
            rows.nth(number).get_by_test_id("stCheckbox").click()
        planner.press("Compare")
        planner.sees("B against A: cost")
        expect(page.get_by_role("dialog").locator("iframe")).to_have_count(2)
        planner.settle()
        page.get_by_role("dialog").get_by_role("button", name="Close").click()
        expect(page.get_by_role("dialog")).to_have_count(0)
        planner.settle()

        with page.expect_download() as download:
            planner.press("Export")
        exported = download.value.path().read_bytes()
        planner.press("Duplicate")
        expect(names).to_have_count(3)
        planner.settle()
        planner.press("Delete")
        page.get_by_role("button", name="Delete for good").click()
        expect(names).to_have_count(2)

        planner.upload("new.cashroute", exported.replace(b'"version": ', b'"version": 9'), "plan")
        planner.sees("new.cashroute: The plan comes from a newer Cashroute")
        planner.upload("mine.cashroute", exported, "plan")
        expect(names).to_have_text([f"{NAME} (open)", NAME, "Istanbul ATMs (synthetic)"])
        rows.nth(2).get_by_role("button", name="Open", exact=True).click()
        planner.reads_news("Reversed the route of Van 2")
