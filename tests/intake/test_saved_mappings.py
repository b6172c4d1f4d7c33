"""Column mappings that are saved for the next file."""

from engine.base.visitor import acting_for
from engine.intake import saved_mappings
from engine.intake.sites_file import SitesFile
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support.sign_in import MAKER, OTHER


def test_what_is_remembered_about_a_planners_files_is_their_own():
    source = Source("sites.csv", b"x,y,sum\n1,2,3")
    with acting_for(MAKER):
        saved_mappings.remember(SitesFile(source, ReadOptions(columns={"sum": "demand"})))
        assert saved_mappings.recall(SitesFile(source))
    with acting_for(OTHER):
        assert saved_mappings.recall(SitesFile(source)) is None
