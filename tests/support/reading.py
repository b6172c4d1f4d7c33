"""Short ways to put a file through intake."""

from engine.intake.draft import Draft
from engine.intake.sites_file import SitesFile
from engine.tables.options import ReadOptions
from engine.tables.source import Source


def draft_of(content, name="sites.csv", **options):
    data = content.encode() if isinstance(content, str) else content
    return Draft(SitesFile(Source(name, data), ReadOptions(**options)))


def draft_at(path, **options):
    return draft_of(path.read_bytes(), path.name, **options)


def said(draft):
    return "\n".join(map(str, [*draft.notices, *draft.site_list.faults]))


def set_aside(draft):
    return [row.row for row in draft.site_list.rows if row.site is None]


def with_column(header, cells, separator=";", **options):
    """Sites in Istanbul, one for each cell of a further column."""
    rows = [("lat", "lon", header), *(("41.05", "29.01", cell) for cell in cells)]
    return draft_of("\n".join(map(separator.join, rows)), **options)
