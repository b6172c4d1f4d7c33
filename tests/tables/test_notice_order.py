"""How notices are ordered and folded."""

from engine.base.errors import Place
from engine.tables.notice_order import arranged
from engine.tables.notices import Choice, Notice

PLACE = Place("sites.csv", column="demand")


def test_notices_go_by_their_effect_on_the_plan():
    ordered = [
        Notice("Grave.", PLACE, (9,), is_grave=True),
        Notice("Assumed.", PLACE, choices=(Choice("Other", {"decimal": {"": ","}}),)),
        Notice("Fault.", PLACE, (4,), consequence="It is set aside."),
        Notice("Whole column.", PLACE),
        Notice("Two rows.", PLACE, (2, 3)),
        Notice("One row.", PLACE, (2,)),
    ]
    assert arranged(reversed(ordered)) == ordered


def test_one_cause_on_many_rows_is_one_notice_for_each_place():
    elsewhere = Notice("Blank.", Place("fleet.csv"), (2,))
    notices = [*(Notice("Blank.", PLACE, (row,)) for row in (5, 2, 3)), elsewhere]
    assert arranged(notices) == [Notice("Blank.", PLACE, (2, 3, 5)), elsewhere]


def test_a_few_different_faults_are_each_shown():
    faults = [Notice(f"Fault {n}.", PLACE, (n,), consequence="It is set aside.") for n in range(3)]
    assert arranged(faults) == faults
