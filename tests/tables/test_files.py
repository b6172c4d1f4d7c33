"""Finding the table in a file, and refusing what is not one."""

import datetime as dt
import io
import zipfile

import openpyxl
import pytest

from engine import InputError
from engine.intake import saved_mappings
from engine.intake.columns import SITES
from engine.intake.sites_file import SitesFile
from engine.tables.notices import AmbiguityError, MissingColumnError
from engine.tables.source import Source
from tests.support.file_formats import as_kml, as_xlsx
from tests.support.reading import draft_of, said, set_aside

ROWS = [["id", "lat", "lon", "demand"], ["a", 41.05, 29.01, 5], ["b", 41.06, 29.02, 7]]
CLEAN = "id,lat,lon,demand\na,41.05,29.01,5\nb,41.06,29.02,7\n"


def demands(draft):
    return {site.id: site.demand for site in draft.sites}


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, chunks in members.items():
            with archive.open(name, "w") as member:
                member.writelines(chunks)
    return content.getvalue()


def test_a_clean_file_gives_no_notice():
    assert said(draft_of(CLEAN)) == ""


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "  "),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN + ",,,12\n",
        f"```\n{CLEAN}```",
        CLEAN.replace("a,", ",deg,deg,TL\na,", 1),
        CLEAN.replace(",5", ",\uff15\x00\xa0"),
        CLEAN + "Total,82.11,58.03,12\n\nExported on Monday\n",
        CLEAN.replace("b,", "id,lat,lon,demand\nb,"),
        '{"id":"a","lat":41.05,"lon":29.01,"demand":5}\n{"id":"b","lat":41.06,"lon":29.02,"demand":7}',
    ],
)
def test_untidy_text_gives_the_same_sites(text):
    draft = draft_of(text)
    assert (demands(draft), set_aside(draft)) == ({"a": 5, "b": 7}, [])


def test_rows_keep_the_numbers_that_they_have_in_the_file():
    text = 'Report\n\nname,lat,lon\n"two\nlines",41,29\n\nbad,x,29\n'
    assert set_aside(draft_of(text)) == [7]
    assert set_aside(draft_of(as_xlsx(S=[[], [], *ROWS, ["c", "x", 29, 1]]))) == [6]


def test_a_stray_quotation_mark_swallows_no_rows():
    draft = draft_of('name,lat,lon\n"Open,41.1,29\nB,41.2,29\nClose",41.3,29\n')
    assert [site.y for site in draft.sites] == [41.1, 41.2, 41.3]


def test_a_row_whose_columns_slipped_is_set_aside():
    draft = draft_of(CLEAN + "c,41.07,29.03,1,500\n")
    assert "row 4: It has more cells than the header" in said(draft)


def test_a_legacy_code_page_is_named():
    western = draft_of("name,lat,lon\nŽižkov Café,50.08,14.45".encode("cp1252"))
    assert western.sites[0].name == "Žižkov Café"
    assert "Windows-1252" in said(western)


def test_one_stray_byte_spares_the_other_letters():
    draft = draft_of("name,lat,lon\nŞişli,41,29\n".encode() + b"Caf\xe9,41,29")
    assert [site.name for site in draft.sites] == ["Şişli", "Caf\ufffd"]
    assert "row 3: A letter is not UTF-8" in said(draft)


def test_excel_dates_and_times_are_read_as_such():
    row = ["a", 41.05, 29.01, dt.datetime(2026, 3, 4), dt.time(9, 30), dt.timedelta(hours=26)]
    draft = draft_of(as_xlsx(S=[["id", "lat", "lon", "date", "open", "close"], row]))
    assert draft.site_list.dates == [dt.date(2026, 3, 4)]
    assert (draft.sites[0].open_min, draft.sites[0].close_min) == (570, 1560)


def test_a_workbook_may_hold_the_fleet_too():
    draft = draft_of(as_xlsx(Filo=[["Araç", "Adet", "Kapasite"], ["Zırhlı", 2, 10]], ATM=ROWS))
    (van,) = draft.fleet_in_use
    assert (van.name, van.count, van.capacity, len(draft.sites)) == ("Zırhlı", 2, 10, 2)


def test_several_sheets_of_sites_are_asked_about():
    workbook = as_xlsx(Monday=ROWS, Tuesday=ROWS[:2])
    with pytest.raises(AmbiguityError, match="Which one"):
        _ = draft_of(workbook).sites
    assert demands(draft_of(workbook, sheet="Tuesday")) == {"a": 5}


def test_two_demand_columns_are_asked_about():
    with pytest.raises(AmbiguityError, match="Two columns could be demand"):
        _ = draft_of("lat,lon,demand,demand\n41,29,1,2").sites


def test_an_unrecognised_demand_is_pointed_out_and_can_be_mapped():
    text = CLEAN.replace("demand", "Para")
    assert 'each stop counts as one unit. It may be "Para"' in said(draft_of(text))
    assert demands(draft_of(text, columns={"Para": "demand"})) == {"a": 5, "b": 7}


def test_a_column_whose_rule_is_not_applied_is_named():
    assert 'no rule in them is applied: the columns "escort"' in said(
        draft_of("lat,lon,escort\n41,29,police")
    )


def test_rows_without_a_header_can_be_mapped_by_position():
    text = "a\t41.05\t29.01\nb\t41.06\t29.02"
    with pytest.raises(MissingColumnError, match="Column 3"):
        _ = draft_of(text).sites
    assert len(draft_of(text, columns={"Column 2": "lat", "Column 3": "lon"}).sites) == 2


def test_a_mapping_is_remembered_for_the_same_header_only():
    text = CLEAN.replace("demand", "Para")
    saved_mappings.remember(draft_of(text, columns={"Para": "demand"}).file)
    assert saved_mappings.recall(draft_of(text + "c,41,29,9").file).columns == {"Para": "demand"}
    assert saved_mappings.recall(draft_of(CLEAN).file) is None
    saved_mappings.remember(draft_of(text).file)
    assert saved_mappings.recall(draft_of(text).file) is None


def test_kmz():
    kmz = zipped(**{"doc.kml": [as_kml([{"demand": 5, "id": "a"}], [(29.01, 41.05)])]})
    assert demands(draft_of(kmz)) == {"a": 5}


def far_cell():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "lat", "x"
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b" \n", "The file is empty"),
        (lambda: b"id,lat,lon\n", "no rows under the header"),
        (lambda: bytes(range(256)) * 4, "This is not a table"),
        (lambda: b"%PDF-1.7", "A PDF cannot be read"),
        (lambda: as_xlsx(S=ROWS)[:900], "damaged"),
        (lambda: zipped(a=[b"x"]), "not a workbook"),
        (lambda: b'[{"lat": 41,\n', "row 2: The JSON is broken"),
        (lambda: b"[" * 100_000, "nested too deeply"),
        (lambda: b"<html><body>Sign in</body></html>", "not KML"),
        (lambda: b'<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entity declarations"),
        (lambda: b"x" * (50 * 1024**2 + 1), "limit of 50 MB"),
        (lambda: b"lat,lon\n" + b"41,29\n" * 200_100, "limit of 200,000"),
        (lambda: zipped(a=[b"0" * 1024**2] * 501), "limit of 500 MB"),
        (lambda: zipped(a=[b"0" * 1024**2] * 40), "limit of 200 times its size"),
        (far_cell, "limit of 20,000,000 cells"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(make, cause):
    with pytest.raises(InputError, match=f"^sites.csv.*{cause}"):
        _ = draft_of(make()).sites


def test_the_row_limit_is_exact(monkeypatch):
    monkeypatch.setitem(vars(SITES), "most_rows", 2)
    assert len(draft_of(CLEAN).sites) == 2
    with pytest.raises(InputError, match="limit of 2"):
        _ = draft_of(CLEAN + "c,41,29,1").sites


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: The file cannot be opened"):
        Source.from_path(tmp_path / "gone.csv")


def test_a_short_row_and_an_undated_stop_are_mentioned():
    notices = said(draft_of("lat,lon,demand,date\n41,29,1,2026-03-04\n41,29,2,2026-03-04\n41,29,3"))
    assert "row 4: The row has fewer cells" in notices
    assert 'row 4, column "date": The date is blank' in notices


def test_a_workbook_is_read_as_excel_shows_it():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Kod", "Koordinat", None, "Tutar", "Tarih"])
    sheet.append([None, "Enlem", "Boylam"])
    sheet.append([12, 41.05, 29.01, 5, dt.date(2026, 3, 2)])
    sheet.append([13, 41.06, 29.02, 7])
    sheet.append([14, 41.07, 29.03, "#N/A", dt.date(2026, 3, 3)])
    sheet["A3"].number_format = "00000"
    sheet.merge_cells("E3:E4")
    sheet.row_dimensions[4].hidden = True
    book.save(content := io.BytesIO())

    draft = draft_of(content.getvalue())
    assert (demands(draft), set_aside(draft)) == ({"00012": 5, "13": 7}, [5])
    assert draft.site_list.rows[1].date == dt.date(2026, 3, 2)
    assert "hidden or filtered out" in said(draft)


def test_a_question_about_sheets_names_the_whole_file():
    rows = [["id", "x", "y"], ["A", 1, 2]]
    name = 'May, sheet "2".xlsx'
    with pytest.raises(AmbiguityError) as question:
        _ = SitesFile(Source(name, as_xlsx(One=rows, Two=rows))).table
    assert question.value.place.file == name
