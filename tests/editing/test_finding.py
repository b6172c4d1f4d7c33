import pytest

from engine import Site
from engine.editing.finding import find_sites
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
