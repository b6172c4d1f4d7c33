import io
import re

import openpyxl
from playwright.sync_api import expect

from engine.intake.samples import samples
from tests.support import pdf


def in_settings(planner, label, text):
    planner.press("Settings")
    planner.page.get_by_label(label, exact=True).fill(text)
    planner.page.keyboard.press("Enter")
    planner.settle()


def test_switch_on_the_bank_sample_and_a_rejected_move(visit, address):
    planner = visit(f"{address}/data")
    planner.choose("Or a sample", "A bank's five days (Fenerci 2013)")
    planner.sees("The demand is")
    planner.go_to("Week")
    in_settings(planner, "Time limit (seconds)", "600")
    planner.page.keyboard.press("Escape")
    planner.press("Plan the week")
    expect(planner.figure("Against the schedule")).to_have_text(re.compile(r"^−[\d.,]+ \(−"))
    planner.open_tab("Moves")
    move = planner.page.get_by_role("combobox", name="Move")
    rejected = move.input_value()
    planner.press("Reject it")
    planner.sees("Allow the 1 rejected visit again")
    expect(move).not_to_have_value(rejected)


def test_from_a_history_to_a_saved_week_that_follows_an_edit(visit, address):
    planner = visit(f"{address}/week")
    page = planner.page
    planner.sees("Plan the week of")
    planner.settle()
    planner.press("History")
    planner.upload("cash.csv", samples()[0].history_path.read_bytes(), kind="history")
    planner.sees("cash.csv: 120 ATMs, 413 days")
    page.keyboard.press("Escape")
    planner.sees("Public holidays: TR")
    in_settings(planner, "Time limit (seconds)", "4")
    page.get_by_text("last days unseen").click()
    planner.settle()
    page.keyboard.press("Escape")
    planner.press("Plan the week")
    expect(planner.figure("Days dry")).to_have_text("0")
    visits = int(planner.figure("Visits").inner_text())
    planner.open_tab("Replay")
    planner.sees("which neither policy had seen")
    with page.expect_download() as download:
        planner.press("Workbook")
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    days = [name for name in book.sheetnames if name.startswith("2026-12")]
    assert sum(book[day].max_row - 3 for day in days) == visits

    planner.open_tab("Days")
    page.get_by_role("button", name=re.compile(f" {int(days[0][-2:])} Dec$")).click()
    page.locator(".board .card").first.click()
    planner.press("Remove")
    planner.reads_news("Removed")
    assert f"{int(days[0][-2:])} December 2026" in pdf.text_of(planner.download("Crew sheets"))

    planner = visit(f"{address}/saved")
    planner.page.locator('[class*="st-key-week_"]', has_text="Istanbul").get_by_text(
        "Open the week"
    ).click()
    expect(planner.figure("Visits")).to_have_text(str(visits - 1))
    planner.page.reload()
    expect(planner.figure("Visits")).to_have_text(str(visits - 1))
