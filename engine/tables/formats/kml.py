"""KML, as Google Earth and My Maps save it. A placemark's row number is its position, from 1."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from engine.base.errors import InputError, Place
from engine.tables.formats.json_records import POSITION, sheet_of_records
from engine.tables.sheet import Sheet, refuse_past_row_limit
from engine.tables.source import Source

_NOT_KML = "This is a web page with no table, or XML but not KML. Save it as .xlsx or CSV."


def read_kml(source: Source) -> Sheet:
    """Reads the placemarks as a sheet, with their id, name, address, extended data and point."""
    refuse_past_row_limit(
        source.content.count(b"Placemark>") // 2, source.place, source.most_rows, slack=0
    )
    try:
        root = fromstring(source.content.lstrip())
    except DefusedXmlException:
        raise InputError("XML with entity declarations is not read.", source.place) from None
    except (ParseError, ValueError, LookupError) as error:
        if b"<kml" not in source.content:
            raise InputError(_NOT_KML, source.place) from None
        raise InputError(f"The KML is broken: {error}.", Place(source.name)) from None
    placemarks = root.findall(".//{*}Placemark")
    if not placemarks:
        is_kml = root.tag.endswith("kml")
        raise InputError("The KML has no placemarks." if is_kml else _NOT_KML, source.place)
    return sheet_of_records([dict(_fields(placemark)) for placemark in placemarks], source.place)


def _fields(placemark: Element) -> Iterator[tuple[str, str]]:
    if site_id := placemark.get("id"):
        yield "id", site_id
    for tag in ("name", "address"):
        if text := placemark.findtext(f"{{*}}{tag}"):
            yield tag, text
    for data in placemark.iterfind(".//{*}Data"):
        yield data.get("name", ""), data.findtext("{*}value") or ""
    for data in placemark.iterfind(".//{*}SimpleData"):
        yield data.get("name", ""), data.text or ""
    coordinates = (placemark.findtext(".//{*}Point/{*}coordinates") or "").replace(",", " ").split()
    yield POSITION, f"POINT ({' '.join(coordinates[:2])})" if coordinates else ""
