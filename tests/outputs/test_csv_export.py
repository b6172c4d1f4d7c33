"""A locale's CSV, as a page gives it and as Cashroute reads it back."""

import pytest

from engine.base import notation, visitor
from engine.intake.driven_routes import read_driven
from engine.outputs.csv_export import rows_csv
from engine.outputs.downloads import DOWNLOADS
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support.editing import from_table
from tests.support.square import outcome, square

pytestmark = pytest.mark.without_search

WITH_SEMICOLONS = ["tr", "de", "fr", "de_CH"]


@pytest.mark.parametrize("locale", ["en", "en_IN", *WITH_SEMICOLONS])
def test_a_download_keeps_the_pages_locale_and_reads_back_as_driven_routes(locale):
    evaluation = outcome(square(A={"demand": 4.25, "name": 'Kızılay; "2,5"'}), "DACBD")
    with notation.using(locale=locale):
        download = visitor.bind(lambda: DOWNLOADS[".csv"].make(evaluation))
    content = download()
    expected = {"en": b",4.25,", "en_IN": b",4.25,", "de_CH": b";4.25;"}.get(locale, b";4,25;")
    assert expected in content
    driven = read_driven(Source("plan.csv", content), ReadOptions())
    assert "".join(visit.site for visit in driven.calls) == "DACBD"


@pytest.mark.parametrize(
    "demands", [(1.125, 2.375), (1125, 0.5), (250.125, 950), (1e-05, 1234.567)]
)
@pytest.mark.parametrize("locale", WITH_SEMICOLONS)
def test_numbers_that_look_like_thousands_read_back_as_they_were(locale, demands):
    sites = [("D", "depot", 1.001, 2.002, 0)]
    sites += [(f"a;{n},", "atm", -3.125, 4.125 + n, d) for n, d in enumerate(demands)]
    titles = ["id", "kind", "x", "y", "demand"]
    with notation.using(locale=locale):
        content = rows_csv([dict(zip(titles, site, strict=True)) for site in sites], titles)
    read = from_table(content.decode()).draft.problem.sites
    assert [(s.id, s.kind, s.x, s.y, s.demand) for s in read] == sites
