"""The crew sheets, as they are read back from the PDF. All data is synthetic."""

import random
import re
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from engine import (
    Denomination,
    GreatCircle,
    Plan,
    Problem,
    Route,
    Rules,
    Security,
    Site,
    VehicleType,
    Visit,
    evaluate,
)
from engine.base import notation
from engine.documents.plan_file import plan_file
from engine.editing.importing import open_plan_file
from engine.model.evaluator.violation import Violation
from engine.outputs.descriptions import broken_rule
from engine.outputs.downloads import crew_sheets
from engine.outputs.sheets.amounts import Amounts
from engine.tables.source import Source
from tests.support import pdf
from tests.support.roads import SITES, on_roads
from tests.support.square import AWKWARD_NAMES, outcome, plan_of, square

NOTES = Security(denominations=(Denomination(200, 60), Denomination(100, 40)))
VAN = {"count": 1, "start_min": 480, "crew": "Ekip Ğ", "plate": "06 ZZ 01"}
KIZILAY = {
    "name": "Kızılay Şubesi",
    "address": "İzmir Caddesi 7",
    "district": "Çankaya",
    "note": "Yan kapı",
    "requires": ("K-1",),
    "demand": 500_000,
    "open_min": 540,
    "close_min": 1020,
}


def sheets(evaluation, locale="en", **options):
    with notation.using(locale=locale, currency="TRY"):
        return crew_sheets(evaluation, **options)


def a_day(name="Ankara, 2027-01-05", **changes):
    van = VAN | {"has": ("K-1",), "break_min": 30, "break_from_min": 560, "break_until_min": 600}
    sites = {"A": KIZILAY, "B": {"demand": 30_000}, "C": {"demand": 20_000}} | changes
    return outcome(replace(square(van, Rules(security=NOTES), **sites), name=name), "DACBD")


def long_route(count):
    stops = [
        Site(f"S{n}", 32.8 + n % 7 / 50, 39.9 + n % 11 / 70, **KIZILAY | {"close_min": 2000} | more)
        for n in range(count)
        for more in [{"note": "", "requires": ()} if n % 2 else {}]
    ]
    depot = Site("D", 32.85, 39.92, kind="depot")
    van = VehicleType(**VAN, has=("K-1",))
    visits = tuple(Visit(site.id) for site in (depot, *stops, depot))
    problem = Problem((depot, *stops), (van,), GreatCircle(), name="Ankara, 2027-01-05")
    return evaluate(problem, Plan((Route("Van 1", "Van", visits),)))


def test_a_van_has_its_date_crew_stops_break_and_boxes_and_the_vault_comes_last():
    van, vault = pdf.pages(sheets(a_day()))
    assert (van.title, vault.title) == ("Van 1", "Depot D")
    for words in (
        *("Tuesday, 5 January 2027", "Page 1 of 1", "Crew Ekip Ğ", "Plate 06 ZZ 01"),
        "1 09:00 Kızılay Şubesi A · İzmir Caddesi 7 · Çankaya Keys: K-1",
        "Banknotes: 1,500 × 200 + 2,000 × 100. Note: Yan kapı 09:00 –17:00 500,000 2 cassettes",
        *("Break, 30 min", "Real time Seal Signature", "Take K-1.", "To load 550,000 TRY"),
    ):
        assert words in van.text
    assert "Ekip Ğ · 06 ZZ 01 Trip 1 of 1. Stops: 1–3" in vault.text
    assert "200 100 3,850 1,650 2,200 6 3 3 550,000 330,000 220,000" in vault.text


def test_in_turkish_the_words_numbers_and_dates_are_turkish():
    text = pdf.text_of(sheets(a_day(), "tr"))
    for words in ("5 Ocak 2027 Salı", "Sayfa 1 / 1", "Mola, 30 dk", "500.000 2 kaset", "Depo D"):
        assert words in text


def test_a_locale_with_no_catalogue_has_english_words_and_its_own_numbers():
    text = pdf.text_of(sheets(a_day(), "de"))
    assert "Dienstag, 5. Januar 2027" in text
    assert "To load 550.000 TRY" in text


def test_a_date_whose_letters_cannot_be_printed_is_in_digits():
    text = pdf.text_of(sheets(a_day(), "ja"))
    assert ("2027-01-05" in text, "�" in text) == (True, False)


def test_what_is_not_known_is_left_to_write_in():
    several = outcome(square(VAN | {"count": 2}), "DACBD")
    van = pdf.pages(sheets(several))[0].text
    assert van.startswith("Van 1 Crew sheet Date")
    assert "Crew Plate Time out" in van


@pytest.mark.parametrize("name", ["", "Tuesday", "Ankara, 2027-01-05 (copy)"])
def test_a_plan_keeps_its_date_when_it_is_exported_under_another_name(name):
    state = open_plan_file(Source("day.cashroute", plan_file(a_day(), name)))
    assert "5 January 2027" in pdf.text_of(sheets(state.evaluation))


def test_forty_stops_take_two_pages_which_both_have_the_headers():
    first, second, _ = pdf.pages(sheets(long_route(40)))
    for count, page in enumerate((first, second), start=1):
        for words in ("Van 1", "5 January 2027", f"Page {count} of 2", "Real time Seal Signature"):
            assert words in page.text
    assert re.findall(r"S(\d+) · İzmir", first.text + second.text) == list(map(str, range(40)))
    assert "Coast: GSHHG" in first.text


def test_a_district_that_ends_the_address_is_not_repeated():
    near = {"address": "Ulus Cad. 3 ÇANKAYA/Ankara", "district": "Çankaya"}
    named_after = {"address": "Mamak Cad. 12, Kat 1, Ankara", "district": "Mamak"}
    text = pdf.text_of(sheets(outcome(square(A=near, B=named_after), "DACBD")), "Van 1")
    assert ("ÇANKAYA/Ankara" in text, "Çankaya" in text, "Ankara · Mamak" in text) == (
        True,
        False,
        True,
    )


def test_a_reload_a_pickup_and_a_split_delivery_are_named():
    problem = square(rules=Rules(reload=True, split=True), A={"demand": 4000}, B={"pickup": 700})
    first = [Visit("D"), Visit("B"), Visit("D"), Visit("A", 1500), Visit("D")]
    second = [Visit("D"), Visit("A", 2500), Visit("C"), Visit("D")]
    plan = Plan((Route("Van 1", "Van", tuple(first)), Route("Van 2", "Van", tuple(second))))
    text = pdf.text_of(sheets(evaluate(problem, plan)), "Van 1")
    assert "Deliver 3 Collect 700" in text
    assert "Reload at Depot D Hand in 700 Load 1,500" in text
    assert "Part of an order of 4,000 TRY. The rest: Van 2." in text


def test_a_night_shift_names_the_next_day_and_an_open_route_ends_at_its_last_stop():
    problem = replace(square({"start_min": 1380, "returns": False}), name="Night, 2027-01-05")
    text = pdf.text_of(sheets(outcome(problem, "DACBD")), "Van 1")
    assert "00:40 +1d Finish. The van does not return." in text
    assert "+1d is Wednesday, 6 January 2027." in text
    assert "Return to" not in text


@pytest.mark.parametrize("with_amounts", [True, False])
def test_broken_rules_and_unserved_stops_are_never_hidden(with_amounts):
    late = outcome(square(C={"close_min": 10}, B={"name": "Forgotten"}), "DACD")
    van, planner, vault = pdf.pages(sheets(late, with_amounts=with_amounts))
    assert "Broken rules: 1." in van.text
    assert "ATM C ▲ After closing time" in van.text
    assert "After closing time: Van 1" in planner.text
    assert re.search("Stops that no van visits: 1 .*Forgotten", planner.text)
    assert "unserved stops: 1; broken rules: 1" in vault.text


def test_every_rule_has_a_few_words_of_its_own():
    rules = re.findall(r'"(\w+)"', Violation.__doc__)
    words = {broken_rule(Violation(rule, None, None, "")) for rule in rules}
    assert (len(words), words & set(rules)) == (len(rules), set())


def test_no_junction_is_listed():
    roads = "from,to,km\n9001,9002,3\n9002,9003,4"
    sites = SITES.splitlines()[0] + "\nD,depot,0,0,9001\nB,atm,3,4,9003"
    evaluation = evaluate(on_roads(sites, roads).problem, plan_of("DBD"))
    assert "9002" in evaluation.problem.travel.traces(evaluation.journeys[0].legs)[0].junctions
    assert "9002" not in pdf.text_of(sheets(evaluation))


def mixed_plan(seed):
    """Two depots and a branch to load at, with pickups, and each order split between two vans."""
    rng = random.Random(seed)
    bases = [Site(name, x, 0, kind="depot") for name, x in (("D", 0), ("E", 9))]
    bases.append(Site("K", 4, 4, kind="branch"))
    stops = [
        Site(f"S{n}", n, 7, demand=rng.randint(1, 900) * 200, pickup=rng.choice([0, 0, 4400]))
        for n in range(12)
    ]
    routes = []
    for count in (1, 2):
        middle = [Visit(stop.id, stop.demand / 2) for stop in stops] + list(map(Visit, "DEK"))
        rng.shuffle(middle)
        ends = [Visit(rng.choice("DE")) for _ in "ab"]
        routes.append(Route(f"Van {count}", "Van", (ends[0], *middle, ends[1])))
    problem = replace(square(rules=Rules(reload=True, split=True)), sites=(*bases, *stops))
    return evaluate(problem, Plan(tuple(routes)))


def printed_figures(content):
    """By section and by the verb or heading before them, the bold figures on the right."""
    found = defaultdict(list)
    verbs = ("Load", "Deliver", "Collect", "Hand in", "Going out", "Coming back")
    for page in pdf.pages(content):
        for piece in page.pieces:
            if piece.text in verbs:
                verb = piece.text
            elif piece.is_bold and piece.x > 300 and re.fullmatch(r"[\d,]{3,}", piece.text):
                found[page.title, verb].append(int(piece.text.replace(",", "")))
    return found


@pytest.mark.parametrize("seed", range(3))
def test_the_vaults_lists_add_up_to_the_sheets(seed):
    evaluation = mixed_plan(seed)
    printed = printed_figures(sheets(evaluation))
    vans, vaults = Counter(), defaultdict(list)
    for van in ("Van 1", "Van 2"):
        own = {verb: sum(printed[van, verb]) for verb in ("Load", "Collect", "Deliver", "Hand in")}
        assert own["Load"] + own["Collect"] == own["Deliver"] + own["Hand in"]
        vans.update(own)
    for account in evaluation.ledger.sites:
        for heading, due in (("Going out", account.went_out), ("Coming back", account.came_in)):
            *entries, total = printed[account.site.label, heading] or [0]
            assert sum(entries) == total == due
            vaults[heading] += entries
    for heading, verb in (("Going out", "Load"), ("Coming back", "Hand in")):
        assert sorted(vaults[heading]) == sorted(printed["Van 1", verb] + printed["Van 2", verb])
    assert vans["Deliver"] == sum(stop.demand for stop in evaluation.problem.stops)
    assert vans["Hand in"] == sum(stop.pickup for stop in evaluation.problem.stops) > 0


def test_what_is_too_small_for_a_note_is_named_to_the_crew_and_the_vault():
    van, vault = pdf.pages(sheets(a_day(B={"demand": 30_050})))
    assert "50 TRY is too small for a note" in van.text
    assert "Too small for a note; not loaded: 50" in vault.text
    assert "550,050 330,000 220,000" in vault.text


def test_without_amounts_the_file_is_the_same_whatever_they_are():
    def day(unit):
        security = replace(NOTES, pavement_limit=3 * unit, risk_limit=unit)
        problem = square(
            {"capacity": 5 * unit, "insured_limit": 3 * unit},
            Rules(split=True, security=security),
            D={"stock": 2 * unit},
            A={"demand": 4 * unit, "note": f"Count {4 * unit:,} at 10:30"},
            B={"demand": unit, "other_demands": {"usd": unit}, "pickup": 2 * unit + 50},
            C={"demand": unit},
        )
        visits = (Visit("D"), Visit("A", 3 * unit), Visit("B"), Visit("D"))
        return evaluate(problem, Plan((Route("Van 1", "Van", visits),)))

    def everything(evaluation, **options):
        content = sheets(evaluation, **options)
        about = {key: v for key, v in pdf.reader(content).metadata.items() if "Date" not in key}
        bookmarks = [entry.title for entry in pdf.reader(content).outline]
        return re.sub(r"Made on .*? at \d\d:\d\d", "", pdf.text_of(content)), about, bookmarks

    small, large = day(11_000), day(23_000)
    assert {"insured", "exposure", "quantity", "stock"} <= {f.rule for f in small.violations}
    assert everything(small) != everything(large)
    hidden = everything(small, with_amounts=False)
    assert hidden == everything(large, with_amounts=False)
    for words in ("Count ••• at 10:30", "Deliver 2 cassettes Collect", "Over the insured limit"):
        assert words in hidden[0]


@pytest.mark.parametrize(
    ("note", "shown"),
    [
        ("Door 3, after 10:30", "Door 3, after 10:30"),
        ("Üst kasete 250.000 TL koy", "Üst kasete ••• koy"),
        ("1 250 000, 250k or 1,5M", "•••, ••• or •••"),
        ("2 milyon, ₺50 and $ 5", "•••, ••• and •••"),
        ("Leave 40 by gate 4", "Leave ••• by gate 4"),
        ("Saat 9.15, 14.30'dan önce; 50 binlik, 1.25", "Saat 9.15, 14.30'dan önce; •••, •••"),
        ("TL250000 at 9:30, 5 min", "••• at 9:30, 5 min"),
    ],
)
def test_without_amounts_a_note_loses_what_could_be_one(note, shown):
    site = Site("A", 0, 0, demand=40, note=note)
    assert (Amounts(False, 0).note(site), Amounts(True, 0).note(site)) == (shown, note)


@pytest.mark.parametrize(
    "name", [*AWKWARD_NAMES, "<img src='x'/> &amp;", "<a href='x'>(a\\)</a>", "Москва Αθήνα ığşİ"]
)
def test_users_text_stays_text(name):
    texts = dict.fromkeys(("name", "address", "district", "note"), name)
    problem = square({"count": 1, "crew": name, "plate": name}, A=texts | {"close_min": 1}, D=texts)
    plan = Plan((replace(plan_of("DAD").routes[0], vehicle=name),))
    content = sheets(evaluate(replace(problem, name=name), plan))
    van = pdf.pages(content)[0]
    assert van.title == name
    for words in (f"Crew {name} Plate {name}", f"A · {name} · {name}", f"Note: {name}"):
        assert words in van.text
    assert f"After closing time: {name} reaches {name}" in van.text
    assert not any(page.get("/Annots") for page in pdf.reader(content).pages)


def test_letters_that_cannot_be_printed_are_marked_and_explained():
    van, vault = pdf.pages(sheets(a_day(B={"name": "東京 مصرف S\u0327ube\x00\n2"})))
    assert "�� ���� Şube 2" in van.text
    assert "� stands for a letter that cannot be printed." in van.text
    assert "�" not in vault.text


def test_text_that_is_longer_than_a_page_runs_on():
    day = a_day(B={"name": "W" * 300, "note": "word " * 2500})
    van = replace(day.problem.fleet[0], crew="crew " * 1500)
    plan = Plan((replace(day.plan.routes[0], vehicle="Q" * 200),))
    text = pdf.text_of(sheets(evaluate(replace(day.problem, fleet=(van,)), plan)))
    assert (text.count("word"), len(re.findall(r"W(?![a-z])", text))) == (2500, 300)
    assert "Q…" in text


def test_every_font_is_embedded():
    for page in pdf.reader(sheets(a_day())).pages:
        fonts = [font.get_object() for font in page["/Resources"]["/Font"].values()]
        assert all("/FontFile2" in font["/FontDescriptor"] for font in fonts)


def test_two_planners_may_download_at_once_each_in_their_language():
    with ThreadPoolExecutor(4) as pool:
        files = list(pool.map(lambda locale: sheets(a_day(), locale), ["tr", "en"] * 2))
    assert ["Ekip föyü" in pdf.text_of(file) for file in files] == [True, False] * 2
