import io

import openpyxl
from playwright.sync_api import expect

SITES = "id,kind,x,y,demand\nD,depot,0,0,\nA,atm,30,0,4000\nB,atm,0,40,3000\nC,atm,30,40,2000"


def fill(planner, label, value):
    field = planner.page.get_by_label(label, exact=True)
    field.fill(value)
    field.press("Enter")


def test_security_rules_from_the_data_page_to_the_vault_order(visit, address):
    planner = visit(f"{address}/data")
    page = planner.page
    planner.upload("guarded.csv", SITES)
    planner.sees("3 stops")
    planner.open_tab("Security")
    fill(planner, "Exposure limit (cash·km)", "110,000")
    (insured := page.get_by_label("Insured value", exact=True)).fill("9500")
    planner.sees("No direct trip can serve ATM A and ATM B within the exposure limit")
    planner.settle()
    assert insured.input_value() == "9500"  # the redraw has left alone what is being typed
    insured.press("Enter")
    expect(insured).to_have_value("9,500")
    fill(planner, "Exposure limit (cash·km)", "560,000")
    page.get_by_text("No direct trip can serve").last.wait_for(state="detached")
    planner.go_to("Routes")
    planner.solve()
    expect(planner.figure("Exposure")).to_have_text("560,000 cash·km")

    planner.go_to("Data")
    planner.open_tab("Security")
    page.get_by_text("Cassettes", exact=True).click()
    planner.sees("In one ATM")
    fill(planner, "Minutes between arrivals", "30")
    page.get_by_role("combobox", name="Saved plans of earlier days").click()
    page.get_by_role("option", name="guarded").first.click()
    page.keyboard.press("Escape")
    planner.settle()
    planner.press("Take their arrivals")
    planner.sees("3 stops with past arrivals")

    planner.go_to("Routes")
    planner.sees("3 of 3 arrivals are at least 30 minutes")
    expect(page.locator(".st-key-cash")).to_contain_text("insured for 9,500")
    planner.map_frame().get_by_role("button", name="Shade by cash").click()
    expect(page.frame_locator("iframe").locator(".scale")).to_contain_text("9,000 on board")
    book = openpyxl.load_workbook(io.BytesIO(planner.download("Excel workbook")))
    assert list(book["Vault order"].values)[-1][-1] == 9000
