import json

import pytest

from engine.geography import towns
from engine.geography.make_towns import packed_towns
from engine.geography.towns import Box, nearest_towns, towns_in

pytestmark = pytest.mark.without_search


def test_the_packed_list_covers_the_world_with_the_largest_first():
    everywhere = towns_in(Box(-180, -90, 180, 90), most=10**6)
    assert len(everywhere) > 30_000
    assert len({town.country for town in everywhere}) > 230
    people = [town.people for town in everywhere]
    assert people == sorted(people, reverse=True)


def test_the_nearest_town_keeps_its_letters_and_its_country():
    found, km = nearest_towns([30.52, 17.08], [39.78, -22.56])
    assert [town[:2] for town in found] == [("Eskişehir", "TR"), ("Windhoek", "NA")]
    assert km.max() < 2


def test_what_is_packed_is_read_back(tmp_path):
    fields = "name", "countrycode", "longitude", "latitude", "population"
    small, large = ("Şile, No. #1", "TR", 29.61, 41.17, 20), ("L'Aquila", "IT", -13.4, 42.35, 70)
    cities = {i: dict(zip(fields, town, strict=True)) for i, town in enumerate([small, large])}
    path = tmp_path / "towns.tsv.gz"
    path.write_bytes(packed_towns(json.dumps(cities).encode()))
    assert towns._read_towns(path).tolist() == [large, small]
