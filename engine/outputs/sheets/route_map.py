"""A small map of one route in black and white, with each stop's number."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.pathobject import PDFPathObject
from reportlab.platypus import Flowable

from engine.base.array_types import Floats
from engine.base.translation import _
from engine.base.wording import decimals_of, km
from engine.model.evaluator.journey import Journey
from engine.model.problem import Problem
from engine.outputs.map_view import MapView
from engine.outputs.pdf.fonts import BOLD, REGULAR, UNPRINTABLE, printable, width_of
from engine.outputs.sheets.day_lines import marks_of

_MARGIN = 1.18
_RADIUS, _LETTERS, _CAPTION = 4.4, 5.5, 9  # in points
_MOST_ROAD_POINTS, _MOST_NUMBERED = 4000, 60
_ROOM_FOR_A_TOWN = 60, 20
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def has_a_map(journey: Journey) -> bool:
    """False if all its sites are at one position, as with a matrix that comes with none."""
    return len({(halt.site.x, halt.site.y) for halt in journey.reached}) > 1


class RouteMap(Flowable):
    """The route over its coast, roads and towns, with a scale. North is up."""

    def __init__(self, problem: Problem, journey: Journey, size: tuple[float, float]) -> None:
        super().__init__()
        self.width, self.height = size
        traces = problem.travel.traces(journey.legs)
        self._is_rough = any(trace.failure for trace in traces)
        self._legs = [trace.points for trace in traces]
        sites = ((halt.site.x, halt.site.y) for halt in journey.reached)
        self._marks = dict(zip(marks_of(journey), sites, strict=True))
        points = [*self._marks.values(), *(point for leg in self._legs for point in leg)]
        self._view = MapView(points, (self.width, self.height - _CAPTION), problem.travel, _MARGIN)

    def draw(self) -> None:
        canvas, (width, height) = self.canv, self._view.size
        rough = _("Some legs are drawn straight.") if self._is_rough else ""
        canvas.setFont(REGULAR, 5)
        canvas.drawRightString(width, 2, printable(f"{rough} {self._view.credit()}"))
        self._draw_scale()
        canvas.translate(0, self.height)  # the view's y runs down from here
        frame = canvas.beginPath()
        frame.rect(0, -height, width, height)
        canvas.setLineWidth(0.4)
        canvas.clipPath(frame, stroke=0)
        self._draw_backdrop()
        self._draw_towns()
        canvas.setStrokeGray(0)
        canvas.setLineWidth(0.9)
        canvas.setLineJoin(1)
        canvas.drawPath(_path(canvas, map(self._view.place, self._legs)))
        self._draw_marks()
        canvas.setLineWidth(0.8)
        canvas.drawPath(frame)

    def _draw_backdrop(self) -> None:
        canvas, view = self.canv, self._view
        canvas.setStrokeGray(0.65)
        if view.is_geographic:
            canvas.setFillGray(0.88)
            canvas.rect(0, -view.size[1], *view.size, stroke=0, fill=1)
            canvas.setFillGray(1)
            if shores := view.shores():
                canvas.drawPath(_path(canvas, shores), fill=1)  # by the even-odd rule
        canvas.setStrokeGray(0.75)
        for rank, lines in enumerate(view.roads(_MOST_ROAD_POINTS), start=1):
            if lines:
                canvas.setLineWidth(0.7 / rank)
                canvas.drawPath(_path(canvas, lines))

    def _draw_towns(self) -> None:
        """Names the towns that can be read whole: inside the frame, and under no stop."""
        canvas, view = self.canv, self._view
        sites = view.place([*self._marks.values()])
        canvas.setFillGray(0.35)
        canvas.setFont(REGULAR, _LETTERS)
        for name, x, y in view.towns(_ROOM_FOR_A_TOWN):
            half = width_of(name, REGULAR, _LETTERS) / 2
            is_covered = (np.abs(sites - (x, y)) < (half + _RADIUS, 2 * _RADIUS)).all(axis=1).any()
            is_inside = half < x < view.size[0] - half and y > _LETTERS
            if is_inside and not is_covered and UNPRINTABLE not in printable(name):
                canvas.drawCentredString(x, -y, printable(name))

    def _draw_scale(self) -> None:
        canvas, per_km, y = self.canv, self._view.units_per_km, 2
        most_km = self.width / 6 / per_km
        power = 10 ** math.floor(math.log10(most_km))
        length_km = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most_km)
        end = length_km * per_km
        canvas.setLineWidth(0.6)
        canvas.lines([(0, y, end, y), (0, y, 0, y + 3), (end, y, end, y + 3)])
        canvas.drawString(end + 2, y, printable(km(length_km, decimals_of(length_km, 4))))

    def _draw_marks(self) -> None:
        """Draws a dot at each site, and its mark as near as it can be without hiding another."""
        canvas, step = self.canv, math.ceil(len(self._marks) / _MOST_NUMBERED)
        sites = dict(zip(self._marks, self._view.place([*self._marks.values()]), strict=True))
        marks = sorted(
            (m for m in sites if m.isalpha() or (int(m) - 1) % step == 0), key=str.isdigit
        )
        labels = _apart([sites[mark] for mark in marks], self._view.size)
        canvas.setLineWidth(0.3)
        canvas.setFillGray(0)
        for x, y in sites.values():
            canvas.circle(x, -y, 1, fill=1)
        for mark, (x, y) in zip(marks, labels, strict=True):
            canvas.line(sites[mark][0], -sites[mark][1], x, -y)
        canvas.setLineWidth(0.5)
        for mark, (x, y) in zip(marks, labels, strict=True):
            is_stop = mark.isdigit()
            canvas.setFillGray(is_stop)
            side = 2 * _RADIUS
            canvas.roundRect(x - _RADIUS, -y - _RADIUS, side, side, _RADIUS * is_stop, fill=1)
            canvas.setFillGray(not is_stop)
            canvas.setFont(BOLD, size := min(_LETTERS, 2 * _LETTERS / len(mark)))
            canvas.drawCentredString(x, -y - 0.36 * size, mark)


def _apart(points: Sequence[Floats], size: tuple[float, float]) -> Floats:
    """For each point, the first place on a spiral around it that is free and inside the map."""
    turns = np.arange(2000)
    angles = _GOLDEN_ANGLE * turns
    spiral = 1.5 * np.sqrt(turns)[:, np.newaxis] * np.column_stack([np.cos(angles), np.sin(angles)])
    taken = np.empty((0, 2))
    for point in points:
        for places in np.split(point + spiral, [20, 200]):  # most find room among the first few
            is_free = ((places > _RADIUS) & (places < np.array(size) - _RADIUS)).all(axis=1)
            gaps = np.linalg.norm(places[:, np.newaxis] - taken, axis=2)
            is_free &= (gaps > 2 * _RADIUS + 0.5).all(axis=1)
            if is_free.any():
                break
        taken = np.vstack([taken, places[is_free.argmax()] if is_free.any() else point])
    return taken


def _path(canvas: Canvas, lines: Iterable[Floats]) -> PDFPathObject:
    path = canvas.beginPath()
    for line in lines:
        for index, (x, y) in enumerate(line.tolist()):
            (path.lineTo if index else path.moveTo)(x, -y)
    return path
