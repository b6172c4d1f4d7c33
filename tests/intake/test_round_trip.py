"""One table, saved in random mixtures of forms, reads back the same."""

import datetime as dt
import json
import random

import pytest

from tests.support import file_formats
from tests.support.reading import draft_of

SITES = [
    ("007", "Şişli Çarşı", "atm", 41.0602, 28.9877, 1_250_000.5, 540, 1050, dt.date(2026, 3, 4)),
    ("0120", "İstinye; Iğdır", "atm", 41.1163, 29.051, 750_000, 480, 1140, dt.date(2026, 3, 21)),
    ("A-3", 'St Mary\'s, "B"', "hospital", 40.9903, 29.0291, 900, 1140, 1680, dt.date(2026, 3, 21)),
    ("4", "Total", "branch", 41.0151, 28.9443, 12_000, 600, 720, dt.date(2026, 3, 4)),
]
HEADERS = {
    "id": ["id", "ATM No", "Kod"],
    "name": ["name", "İsim", "ATM Adı"],
    "kind": ["kind", "Tür", "Type"],
    "lat": ["lat", "Enlem", "Latitude"],
    "lon": ["lon", "Boylam", "LNG"],
    "position": ["Koordinat", "coordinates"],
    "demand": ["demand", "Tutar (TL)", "Miktar", "supply_amount_tl"],
    "open": ["open", "Açılış", "Opens"],
    "close": ["close", "Kapanış"],
    "window": ["Çalışma Saatleri", "time window"],
    "date": ["date", "Tarih"],
}
TURKISH_KINDS = {"atm": "ATM", "hospital": "HASTANE", "branch": "Şube"}
TIMES = [
    lambda m: f"{m // 60}:{m % 60:02d}",
    lambda m: f"{m // 60:02d}.{m % 60:02d}",
    lambda m: f"{m // 60 % 12 or 12}:{m % 60:02d} {'AM' if m < 720 else 'PM'}",
]
DATES = [
    *(
        lambda d, form=form: d.strftime(form)
        for form in ("%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y")
    ),
    lambda d: (d - dt.date(1899, 12, 30)).days,
]


def degrees_minutes_seconds(value, side):
    minutes, seconds = divmod(round(value * 3600, 2), 60)
    return f"{minutes // 60:.0f}°{minutes % 60:.0f}'{seconds:.2f}\"{side}"


def cells_of(site, rng):
    """The same `rng` seed gives the same conventions for every row."""
    site_id, name, kind, lat, lon, demand, opens, closes, day = site
    marks = rng.choice([{}, str.maketrans(",.", ".,")])
    money = rng.choice(["{:,.2f}", "{}", "₺{:,.2f}", "{:,.2f} TL"]).format(demand).translate(marks)
    time = rng.choice(TIMES)
    positions = [
        {"lat": lat, "lon": lon},
        {"lat": str(lat).translate(marks), "lon": str(lon).translate(marks)},
        {"lat": degrees_minutes_seconds(lat, "N"), "lon": degrees_minutes_seconds(lon, "E")},
        {"position": f"POINT ({lon} {lat})"},
        {"position": f"{lat}, {lon}"},
    ]
    windows = [
        {"open": time(opens), "close": time(closes % 1440)},
        {"open": opens / 1440, "close": closes % 1440 / 1440},
        {"window": f"{time(opens)}-{time(closes % 1440)}"},
    ]
    return {
        "id": site_id,
        "name": name,
        "kind": rng.choice([kind, TURKISH_KINDS[kind]]),
        **rng.choice(positions),
        "demand": rng.choice([demand, money]),
        **rng.choice(windows),
        "date": rng.choice(DATES)(day),
    }


def header_of(name, rng):
    turkish_upper = lambda text: text.replace("i", "İ").upper()  # noqa: E731
    return rng.choice([str, str.upper, turkish_upper, " {} ".format])(rng.choice(HEADERS[name]))


def untidy(header, rows, rng):
    total = ["" for _ in header]
    total[0] = rng.choice(["TOPLAM", "Grand total"])
    lines = [["ATM ikmal listesi, Mart"], []] * rng.randint(0, 1) + [header, *rows[:2]]
    lines += [[]] * rng.randint(0, 2) + rows[2:] + [total] * rng.randint(0, 1)
    margin = [""] * rng.randint(0, 2)
    return [[*margin, *line] for line in lines]


def saved(seed):
    rng = random.Random(seed)
    records = [cells_of(site, random.Random(seed)) for site in SITES]
    names = rng.sample(list(records[0]), len(records[0]))
    header = [header_of(name, rng) for name in names]
    rows = [[record[name] for name in names] for record in records]
    form = rng.choice(["text"] * 4 + ["xlsx", "xls", "ods", "json", "geojson", "kml"])
    if form == "json":
        return json.dumps([dict(zip(header, row, strict=True)) for row in rows]).encode()
    if form in ("geojson", "kml"):
        kept = [at for at, name in enumerate(names) if name not in ("lat", "lon", "position")]
        fields = [{header[at]: row[at] for at in kept} for row in rows]
        return getattr(file_formats, f"as_{form}")(fields, [(site[4], site[3]) for site in SITES])
    lines = untidy(header, rows, rng)
    if form != "text":
        return getattr(file_formats, f"as_{form}")(Notes=[["Made by the night desk"]], Liste=lines)
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"] + ["cp1254"] * ("₺" not in str(rows))
    return file_formats.as_text(
        lines, rng.choice(",;\t|"), rng.choice(encodings), rng.choice(["\n", "\r\n"])
    )


@pytest.mark.slow
@pytest.mark.parametrize("seeds", [range(first, first + 100) for first in (0, 100, 200, 300)])
def test_any_mixture_of_forms_reads_back_the_same(seeds):
    for seed in seeds:
        rows = draft_of(saved(seed), "export").site_list.rows
        assert [row.faults for row in rows] == [{}] * len(SITES), seed
        for row, expected in zip(rows, SITES, strict=True):
            site = row.site
            assert (site.id, site.name, site.kind, row.date) == (*expected[:3], expected[-1]), seed
            numbers = (site.y, site.x, site.demand, site.open_min, site.close_min)
            assert numbers == pytest.approx(expected[3:-1], abs=1e-5), seed
