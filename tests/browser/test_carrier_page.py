import io

import openpyxl
import pytest
from playwright.sync_api import expect


@pytest.mark.without_search
def test_from_the_sample_to_the_workbook_and_back_to_an_edit(visit, address):
    planner = visit(f"{address}/carrier")
    page = planner.page
    planner.sees("truckloads are ordered for 14 points")
    planner.press("Solve")
    planner.sees("Proved optimal")
    trucks = int(planner.figure("Trucks").first.inner_text())
    expect(page.locator(".st-key-flows .sankey-node")).to_have_count(trucks + 14)
    with page.expect_download() as download:
        planner.press("Workbook")
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    assert len(book.sheetnames) == 1 + trucks

    page.reload()
    planner.sees("Proved optimal")
    planner.open_tab("Items")
    planner.type_in_grid("items", 0, 1, "3/2")
    planner.sees('Larger than a truck: "1"')
    planner.go_to("Saved plans")
    planner.sees(f"Carrier loads: {trucks} trucks for 14 points")
    planner.press("Rename")
    page.get_by_label("Name", exact=True).fill("*Coin* run")
    page.get_by_role("button", name="Save the name").click()
    planner.sees("Loading: *Coin* run")
    planner.go_to("Carrier loads")
    planner.sees("*Coin* run")
