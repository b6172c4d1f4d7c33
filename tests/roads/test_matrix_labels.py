"""Matrices as spreadsheets and other programs leave them. All the files are synthetic."""

import pytest

from engine import InputError
from engine.model.site import Site
from engine.roads.matrix_router import MatrixRouter
from engine.roads.road_table import read_roads
from engine.tables.options import ReadOptions
from engine.tables.source import Source

pytestmark = pytest.mark.without_search

IDS = ("Depo", "Atm1", "Atm2")
KM = [[0, 5, 7], [5, 0, 3], [7, 3, 0]]


def read(text):
    return read_roads(Source("roads.csv", text.encode()), ReadOptions(), None)


def sites(ids):
    return [Site(id=site_id, x=0, y=0) for site_id in ids]


def km_between(ids, text):
    router = MatrixRouter(read(text))
    assert not any(router.faults(sites(ids)))
    return router.measure(sites(ids), sites(ids), lambda _: None).km.tolist()


@pytest.mark.parametrize(
    "rows", ["Depo,0,5,7\nAtm1,0,0,3\nAtm2,0,0,0", "Depo,0,0,\nAtm1,5,0,0\nAtm2,7,3,0"]
)
def test_a_half_of_zeros_is_mirrored(rows):
    text = f"km,Depo,Atm1,Atm2\n{rows}"
    assert km_between(IDS, text) == KM
    assert "the same both ways" in str(read(text).notices[0])


@pytest.mark.parametrize(
    "text",
    [
        "km,Depo,Atm1,Atm2\nDepo,0,5,7\nAtm1,0,0,3\nAtm2,0,0,0\nTotal,0,5,10",
        "km,Depo,Atm1,Atm2,Toplam\nDepo,0,0,0,0\nAtm1,5,0,0,5\nAtm2,7,3,0,10",
        "km,Depo,Atm1,Atm2,Sum\nDepo,0,5,7,12\nAtm1,0,0,3,3\nAtm2,0,0,0,0\nSum,0,5,10,15",
        "km,No,Depo,Atm1,Atm2\nDepo,a,0,5,7\nAtm1,b,0,0,3\nAtm2,c,0,0,0\nTotal,d,0,5,10",
    ],
)
def test_totals_do_not_hide_a_half_of_zeros(text):
    assert km_between(IDS, text) == KM
    assert "totals were left out" in str(read(text).notices[0])


def test_a_site_may_be_called_total():
    text = "km,Depo,Atm1,Total\nDepo,0,5,7\nAtm1,5,0,3\nTotal,7,3,0"
    assert km_between(("Depo", "Atm1", "Total"), text) == KM


def test_a_lone_zero_gets_a_notice_unless_the_sites_share_an_address():
    (notice,) = read("km,D,A,B\nD,0,5,7\nA,5,0,3\nB,0,3,0").notices
    assert "from B to D" in str(notice)
    assert read("km,D,A,B\nD,0,5,5\nA,5,0,0\nB,5,0,0").notices == []


@pytest.mark.parametrize(
    "text",
    [
        "No,Ad,Depo,Atm1,Atm2\n1,Depo,,5,7\n2,Atm1,5,,3\n3,Atm2,7,3,",
        "Depo,Atm1,Atm2\n0,5,7\n5,0,3\n7,3,0",
        "Depo,Atm1,Atm2\n,5,7\n5,,3\n7,3,",
        "Kod,Ad,Depo,Atm1,Atm2\nDepo,Kasa,0,5,7\nAtm1,Moda,5,0,3\nAtm2,Pazar,7,3,0",
        "Kod,Ad,Kasa,Moda,Pazar\nDepo,Kasa,0,5,7\nAtm1,Moda,5,0,3\nAtm2,Pazar,7,3,0",
        "km,DEPO,ATM1,ATM2\nDepo,0,5,7\nAtm1,5,0,3\nAtm2,7,3,0",
        "km,Depo,ATM1,ATM2\nDepo,0,5,7\nATM1,5,0,3\nATM2,7,3,0",
    ],
)
def test_ids_are_found_in_any_layout_and_letter_case(text):
    assert km_between(IDS, text) == KM


def test_numbers_along_the_top_only_are_not_looked_for_among_the_distances():
    assert km_between("573", "5,7,3\n0,5,7\n5,0,3\n7,3,0") == KM


def test_turkish_capitals_match():
    text = "km,ŞİŞLİ,KADIKÖY\nŞİŞLİ,0,9\nKADIKÖY,8,0"
    assert km_between(["Şişli", "Kadıköy"], text) == [[0, 9], [8, 0]]


def test_case_counts_where_it_tells_two_ids_apart():
    assert km_between(["D", "ab", "AB"], "km,D,ab,AB\nD,0,5,7\nab,5,0,3\nAB,7,3,0") == KM
    router = MatrixRouter(read("km,D,AB\nD,0,5\nAB,5,0"))
    assert list(map(bool, router.faults(sites(["D", "AB", "ab"])))) == [False, False, True]


def test_a_row_number_is_no_id():
    router = MatrixRouter(read("No,Ad,D,A\n1,D,0,5\n2,A,5,0"))
    assert router.faults(sites("2")) == ['The matrix has no row for the id "2".']


def test_a_refusal_lists_every_column():
    with pytest.raises(InputError, match='"Road 29"'):
        read(",".join(f"Road {n}" for n in range(30)) + "\n" + ",".join("5" * 30))
