"""Writes rows as reporting systems and map programs export them."""

import io
import zipfile
from xml.sax.saxutils import escape

import shapefile


def as_zip(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def as_html(rows):
    lines = ("".join(f'<td colspan="1">{escape(str(cell))}</td>' for cell in row) for row in rows)
    return f"<html><table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table></html>".encode()


def as_spreadsheet_ml(rows):
    def cell(index, value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell ss:Index="{index}"><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'

    lines = ("".join(cell(*pair) for pair in enumerate(row, start=1)) for row in rows)
    return spreadsheet_ml("".join(f"<Row>{line}</Row>" for line in lines))


def spreadsheet_ml(rows_xml):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="S"><Table>{rows_xml}</Table></Worksheet>'
    return f'<Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>'.encode()


def shapefile_parts(rows, points, encoding="utf-8"):
    """The files of a layer, by name. The first row is the header."""
    files = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, encoding=encoding) as writer:
        for name, example in zip(rows[0], rows[1], strict=True):
            writer.field(name[:10], *(("C", 30) if isinstance(example, str) else ("N", 16, 4)))
        for row, point in zip(rows[1:], points, strict=True):
            writer.record(*row)
            writer.point(*point)
    return {f"atms.{suffix}": file.getvalue() for suffix, file in files.items()}
