import pytest

from engine import Site
from engine.editing.finding import find_sites, why_not_found
from tests.support.editing import from_table
from tests.support.square import square

PROBLEM = square(
    extra=[
        Site("1", 1, 1, name="KIZILAY Şube", address="İnönü Caddesi 12"),
        Site("12", 2, 2, name="Kızılay Metro", district="Çankaya"),
    ]
)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("kizil", ["1", "12"]),
        ("inonu cad", ["1"]),
        ("metro CANKAYA", ["12"]),
        (" 12 ", ["12"]),
        ("depot", ["D"]),
        ("nowhere", []),
        (" ", []),
        ("%", []),
    ],
)
def test_a_part_of_an_id_a_name_or_an_address_finds_a_site(text, found):
    assert find_sites(PROBLEM, text) == found


def test_a_row_that_was_set_aside_is_named_with_its_reason():
    problem = from_table("id,kind,x,y,demand\nD,depot,0,0,\nA,atm,1,1,2\nS7,atm,2,2,-5").problem
    assert "is set aside" in why_not_found(problem, "s7")
    assert why_not_found(problem, "s8") == 'No id, name or address has "s8".'
