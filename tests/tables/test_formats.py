"""Files as other programs export them: web pages, archives, code pages and styled workbooks."""

import datetime as dt
import io
import zipfile
from pathlib import Path

import openpyxl
import pyproj
import pytest
import xlsxwriter
import xlwt
from openpyxl.styles import Font

from engine import InputError
from engine.base import limits
from engine.tables.formats import read_sheets
from engine.tables.formats.number_formats import currency_of
from engine.tables.notices import AmbiguityError
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support.exported_formats import as_zip, shapefile_parts, spreadsheet_ml
from tests.support.file_formats import as_text, as_xlsx
from tests.support.reading import draft_at, draft_of, said, set_aside

pytestmark = pytest.mark.without_search

CASES = Path(__file__).parent / "cases"
ROWS = [["id", "lat", "lon", "demand"], ["a", 41.05, 29.01, 5], ["b", 41.06, 29.02, 7]]
LAYER = [["name", "demand"], ["Şişli", 5]], [(28.95, 41.01)]


def sheet_of(content):
    (sheet,) = read_sheets(Source("file", content), ReadOptions(), lambda _: False)
    return sheet


def names(draft):
    return [site.name for site in draft.sites]


def with_names(words):
    return "name;lat;lon\n" + "".join(f"{word};41.0{n};29.0\n" for n, word in enumerate(words))


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_excels_midnight_ends_the_day():
    site = draft_at(CASES / "excel-midnight/sites.xlsx").sites[0]
    assert (site.id, site.open_min, site.close_min) == ("A", 540, 1440)


def test_midnight_in_an_old_workbook():
    book = xlwt.Workbook()
    book.add_sheet("S").write(0, 0, 1, xlwt.easyxf(num_format_str="h:mm"))
    assert sheet_of(saved(book)).rows == [[dt.timedelta(days=1)]]


def test_the_first_of_1900_among_dates_stays_a_date():
    rows = [[dt.date(1900, 1, 1)], [dt.date(2026, 3, 4)]]
    assert sheet_of(as_xlsx(S=rows)).rows == rows


def test_a_formula_with_no_saved_value_is_a_fault():
    draft = draft_at(CASES / "formulas-never-calculated/sites.xlsx")
    assert set_aside(draft) == [2, 3]
    assert "Formulas have no saved values. Open the file in Excel" in said(draft)


@pytest.mark.parametrize(
    ("result", "cell"), [(0, "B1 (a formula with no saved value)"), (400, 400)]
)
def test_a_stand_in_zero_is_no_saved_value(result, cell):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 400)
        sheet.write_formula(0, 1, "=A1", None, result)
    assert sheet_of(content.getvalue()).rows == [[400, cell]]


def test_currencies_in_number_formats_are_named():
    notices = said(draft_at(CASES / "mixed-currencies/formats.xlsx"))
    assert "column D are in several currencies, and are not converted: TRY and USD" in notices


def test_a_currency_for_each_column_gets_no_notice():
    book = openpyxl.Workbook()
    book.active.append([1, 2])
    book.active["A1"].number_format, book.active["B1"].number_format = '0 "TL"', '"$"0'
    assert sheet_of(saved(book)).notices == ()


@pytest.mark.parametrize(
    ("code", "currency"),
    [
        ("[$₺-41F]0", "TRY"),
        ("0\\ \\T\\L", "TRY"),
        ("[$-409]0", ""),
        ("0\\ _€", ""),
        ("[$CHF] 0", "CHF"),
    ],
)
def test_the_currency_of_a_number_format(code, currency):
    assert currency_of(code) == currency


def test_struck_through_rows_are_named():
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active["A3"].font = Font(strike=True)
    assert "row 3: Struck-through cells were read" in said(draft_of(saved(book)))


@pytest.mark.parametrize(
    ("file", "name", "notice"),
    [
        ("cyrillic", "Банкомат Център", "Windows-1251"),
        ("polish", "Łódź Główna", "Windows-1250"),
        ("arabic", "فرع التحرير", "Windows-1256"),
        ("twice", "Üsküdar Çarşı", "encoded twice"),
    ],
)
def test_garbled_letters(file, name, notice):
    draft = draft_at(CASES / f"garbled-letters/{file}.csv")
    assert names(draft)[0] == name
    assert notice in said(draft)


@pytest.mark.parametrize(
    ("codec", "words"),
    [
        ("cp1254", ["Işığı", "ÇIĞLI", "Üçüncü", "Kâğıthane", "İSKELE’de"]),
        ("cp1254", ["Şişli"]),
        ("cp1252", ["São João", "Nº 5", "Ålesund", "Tromsø", "Cœur", "Straße", "Þórshöfn"]),
        ("cp1252", ["Crème £5", "Cañón"]),
        ("cp1250", ["Náměstí Míru", "Přerov", "Plzeň"]),
        ("cp1251", ["МОСКВА ЦЕНТР", "ВОКЗАЛ"]),  # noqa: RUF001
        ("cp1253", ["Αθήνα Σύνταγμα", "Πειραιάς"]),
        ("cp1255", ["תל אביב", "ירושלים"]),
        ("cp857", ["Şişli Çarşı", "Üsküdar"]),
        ("cp866", ["Москва", "Вокзал Северный"]),
    ],
)
def test_a_code_page_is_detected(codec, words):
    assert names(draft_of(with_names(words).encode(codec))) == words


def test_a_code_page_that_cannot_be_told_from_western_is_offered():
    (notice,) = sheet_of(with_names(["Rīga", "Ķekava", "Pļaviņas"]).encode("cp1257")).notices
    assert {"encoding": "cp1257"} in [choice.changes for choice in notice.choices]


@pytest.mark.parametrize("codec", ["latin-1", "cp1252", "cp1254"])
def test_text_that_was_encoded_twice_is_mended(codec):
    garbled = "Üsküdar Çarşı".encode().decode(codec)
    text = with_names([garbled, "Beşiktaş"])
    assert names(draft_of(text)) == ["Üsküdar Çarşı", "Beşiktaş"]
    assert "Ã" in names(draft_of(text, encoding="utf-8"))[0]


def test_sound_text_is_not_mended():
    words = ["UMEÅ–LULEÅ", "MENÜ’ye", "SÃO", "IRMÃ’s", "DAĞ’da"]
    sheet = sheet_of(with_names(words).encode())
    assert ([row[0] for row in sheet.rows[1:-1]], sheet.notices) == (words, ())


@pytest.mark.parametrize("file", ["page.xls", "xml.xls"])
def test_an_xls_that_is_text(file):
    draft = draft_at(CASES / "xls-that-is-text" / file)
    assert [(site.id, site.y, site.x, site.demand) for site in draft.sites] == [
        ("101", 41.01, 28.95, 250_000),
        ("102", 41.02, 28.96, 300_000),
    ]
    assert said(draft) == ""


def test_spans_in_a_web_page_keep_the_columns_in_line():
    page = b"""<TABLE><tr><td><table><tr><th colspan=2>a<br>b<th>c&amp;d
        <tr><td rowspan=2>1<td>2<td rowspan=2>3<script>x</script><tr><td>4</table></table>"""
    assert sheet_of(page).rows == [["a b", "", "c&d"], ["1", "2", "3"], ["1", "4", "3"]]


def test_gaps_and_times_in_spreadsheet_ml():
    time = '<Data ss:Type="DateTime">1899-12-31T09:30:00.000</Data>'
    sheet = sheet_of(spreadsheet_ml(f'<Row ss:Index="4"><Cell ss:Index="3">{time}</Cell></Row>'))
    assert (sheet.rows, sheet.numbers) == ([["", "", dt.timedelta(minutes=570)]], [4])


@pytest.mark.parametrize("file", ["shapefile.zip", "table.zip"])
def test_a_zip_archive(file):
    sites = draft_at(CASES / "zip-archives" / file).sites
    assert [(s.name or s.id, s.y, s.x) for s in sites] == [("A", 41.01, 28.95), ("B", 41.02, 28.96)]


def test_a_zipped_workbook_is_found_among_notes():
    members = {"a/atms.xlsx": as_xlsx(S=ROWS), "__MACOSX/a/._atms.xlsx": "x", "README.txt": "x"}
    assert [site.demand for site in draft_of(as_zip(members)).sites] == [5, 7]


def test_several_zipped_tables_are_asked_about():
    archive = as_zip({"monday.csv": as_text(ROWS), "tuesday.csv": as_text(ROWS[:2])})
    with pytest.raises(AmbiguityError, match="Which one"):
        _ = draft_of(archive).sites
    assert len(draft_of(archive, sheet="tuesday.csv").sites) == 1


@pytest.mark.parametrize("crs", ["EPSG:32635", "+proj=tmerc +lon_0=29.3 +x_0=7000 +ellps=GRS80"])
def test_a_projected_shapefile_becomes_degrees(crs):
    point = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(28.95, 41.01)
    parts = shapefile_parts(LAYER[0], [point], "cp1254")
    prj = pyproj.CRS(crs).to_wkt("WKT1_ESRI")
    (site,) = draft_of(as_zip(parts | {"atms.prj": prj, "atms.cpg": "1254"})).sites
    assert (site.name, site.demand) == ("Şişli", 5)
    assert (site.x, site.y) == pytest.approx((28.95, 41.01))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: as_zip({"map.png": "x"}), 'It holds "map.png"'),
        (lambda: as_zip({"a.csv": as_zip({"b.csv": "x"})}), "archive inside an archive"),
        (lambda: as_zip({"a.xlsx": as_zip({"xl/a": "0" * 30 * 1024**2})}), "200 times its size"),
        (lambda: as_zip({"a.csv": "lat,lon\n" + "41,29\n" * 200_100}), "limit of 200,000"),
        (lambda: as_zip({"a.shp": "x"}), "lacks its .dbf"),
        (lambda: as_zip({"a.shp": "x", "a.dbf": "x"}), "Shapefile is damaged"),
        (lambda: as_zip(shapefile_parts(*LAYER) | {"atms.prj": "x"}), "not a known coordinate"),
        (lambda: shapefile_parts(*LAYER)["atms.shp"], "one part of a Shapefile"),
        (lambda: b"<table><tr><td>lat<td>lon<tr><td>41<td>2", "ends inside a table"),
        (lambda: b"<table>" + b"<tr><td colspan=9999>x" * 99 + b"</table>", "span more than"),
        (lambda: spreadsheet_ml("<Row>"), "XML workbook is broken"),
    ],
)
def test_a_refusal_names_the_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        _ = draft_of(make()).sites


def test_zipped_tables_share_the_limit_of_one_file(monkeypatch):
    monkeypatch.setattr(limits, "FILE_MB", 1)
    with pytest.raises(InputError, match="over the limit of 1 MB"):
        sheet_of(as_zip({"a.csv": "x" * 600_000, "b.csv": "x" * 600_000}))


def test_a_row_number_beyond_excels_is_refused():
    with zipfile.ZipFile(io.BytesIO(as_xlsx(S=[["#N/A"], [1]]))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet1.xml"
    members[name] = members[name].replace(b'<row r="2"', b'<row r="4000000000"')
    with pytest.raises(InputError, match="damaged"):
        sheet_of(as_zip(members))
