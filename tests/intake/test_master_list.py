"""Making a register, and bringing it up to date."""

import pytest

from engine import InputError
from engine.intake.draft import Draft
from engine.intake.master_list import with_master_list
from engine.intake.register.model import Outage, StandingOrder
from engine.intake.register_changes import register_changes
from engine.intake.sites_file import SitesFile
from tests.support.registers import MONDAY, NETWORK, register, source


def updated(text, network=None):
    return with_master_list(network or register(), Draft(SitesFile(source(text, "master.csv"))))


def test_a_register_keeps_a_chosen_depot_and_no_atms_stock():
    sites = "id,kind,x,y,stock\nOld,depot,9,9,\nA,atm,1,0,40\nB,branch,2,0,70\n"
    made = register(sites, depot=(5.0, 6.0))
    assert [(site["id"], site["x"], site.get("stock")) for site in made.sites] == [
        ("depot", 5, None),
        ("A", 1, None),
        ("B", 2, 70),
    ]
    assert not any("demand" in site for site in made.sites)


def test_a_master_list_adds_moves_changes_and_retires():
    old = register().with_standing_order(StandingOrder("A5", (0,), 10))
    old = old.with_outage(Outage("A5", MONDAY))
    text = "id,x,y,max_stock\n7,10,0,800\n12,20,3,500\nist-3,0,10,\nA4,oops,20,\nA9,4,4,\n"
    new, notices = updated(text, old)
    assert register_changes(old, new) == [
        "Ended: A5 is out of service from 2099-01-05 until further notice",
        "Ended: A5 gets 10 on every Monday",
        "Changed 007 Kızılay: Most stock: 500 → 800",
        "Moved 012 Ulus: by 3.0 km",
        "Added A9",
        "Retired A5 Çankaya",
    ]
    assert new.by_id["007"]["address"] == "Atatürk Bulvarı 1"
    assert ['"oops"' in str(notice) for notice in notices] == [True]


def test_the_same_list_again_changes_nothing():
    assert register_changes(register(), updated(NETWORK).register) == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,lat,lon\n7,39.9,32.8\n", "on a map, and the other on a plane"),
        ("x,y\n1,2\n", "needs ids or names"),
        ("id,x,y\n7,1,2\n007,1,2\n", "row 3: The row is a second one for the site 007"),
    ],
)
def test_a_list_that_cannot_be_matched_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        updated(text)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda r: r.with_site("D", None), "needs a depot"),
        (lambda r: r.with_site("new", {"x": 1.0}), "new needs a position"),
        (lambda r: r.with_outage(Outage("Van 4", MONDAY, is_van=True)), 'no van "Van 4"'),
        (lambda r: r.with_outage(Outage("0O7", MONDAY)), "not in the register"),
        (lambda r: r.with_standing_order(StandingOrder("D", (0,), 5)), "takes no order"),
        (lambda r: r.with_standing_order(StandingOrder("A4", (), 5)), "at least one day"),
    ],
)
def test_a_change_that_would_spoil_the_register_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        change(register())
