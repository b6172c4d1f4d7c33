"""Writes rows in the file formats that planners use."""

import csv
import io
import json
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P


def as_text(rows, separator=",", encoding="utf-8", newline="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=newline).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return _saved(book)


def as_xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
    return _saved(book)


def as_ods(**sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for row in rows:
            table.addElement(line := TableRow())
            for cell in row or [""]:
                kind = (
                    {"valuetype": "string"}
                    if isinstance(cell, str)
                    else {"valuetype": "float", "value": cell}
                )
                line.addElement(element := TableCell(**kind))
                element.addElement(P(text=str(cell)))
    return _saved(book)


def as_geojson(records, points):
    features = [
        {
            "type": "Feature",
            "properties": record,
            "geometry": {"type": "Point", "coordinates": point},
        }
        for record, point in zip(records, points, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def as_kml(records, points):
    def placemark(record, point):
        data = "".join(
            f"<Data name={quoteattr(key)}><value>{escape(str(value))}</value></Data>"
            for key, value in record.items()
        )
        place = f"<Point><coordinates>{point[0]},{point[1]},0</coordinates></Point>"
        return f"<Placemark><ExtendedData>{data}</ExtendedData>{place}</Placemark>"

    body = "".join(map(placemark, records, points))
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'.encode()


def _saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
