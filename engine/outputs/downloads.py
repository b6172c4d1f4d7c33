"""The files that a plan can be saved as."""

import re
from collections.abc import Callable
from typing import NamedTuple

from engine.documents.plan_file import SUFFIX, plan_file
from engine.documents.plan_json import plan_json
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.csv_export import plan_csv
from engine.outputs.geojson_export import plan_geojson
from engine.outputs.workbook import plan_workbook


class Download(NamedTuple):
    """A file format for a plan, with the function that makes the file's content."""

    label: str
    media_type: str
    make: Callable[[Evaluation], bytes]


EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

SHEETS = ".pdf"
_LONGEST_NAME = 80  # Excel opens no file whose whole path is much over 200 characters


def crew_sheets(evaluation: Evaluation, *, with_amounts: bool = True) -> bytes:
    from engine.outputs.sheets.document import sheets_pdf  # ReportLab and its fonts load slowly

    return sheets_pdf(evaluation, with_amounts=with_amounts)


DOWNLOADS = {
    SHEETS: Download("Crew sheets", "application/pdf", crew_sheets),
    ".xlsx": Download("Excel workbook", EXCEL, plan_workbook),
    ".csv": Download("CSV", "text/csv", plan_csv),
    ".geojson": Download("GeoJSON", "application/geo+json", plan_geojson),
    ".json": Download("Plan JSON", "application/json", plan_json),
    SUFFIX: Download("Plan with its problem", "application/octet-stream", plan_file),
}


def file_name(name: str, suffix: str, noun: str = "plan") -> str:
    """A safe name for a download, such as `Monday_plan.xlsx`."""
    return re.sub(r"\W+", "_", f"{name[:_LONGEST_NAME]} {noun}") + suffix
