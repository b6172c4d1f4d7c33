"""Finds the sites that lie far from all the others."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from engine.base.errors import Place
from engine.base.wording import number
from engine.model.travel.straight import great_circle_km
from engine.tables.notices import Notice
from engine.tables.records import Record

_FAR_KM = 50
_MOST_SUSPECTS = 50


def check_outliers(records: Sequence[Record], place: Place, *, is_geographic: bool) -> list[Notice]:
    """Notices about sites that lie far from the rest.

    If swapping latitude and longitude puts one among the others, its record is changed in place.
    """
    if len(records) < 3:
        return []
    x_name, y_name = ("lon", "lat") if is_geographic else ("x", "y")
    x, y = np.array([(record.values[x_name], record.values[y_name]) for record in records]).T

    def km_from(at_x: float, at_y: float) -> NDArray[np.float64]:
        return great_circle_km(at_y, at_x, y, x) if is_geographic else np.hypot(x - at_x, y - at_y)

    from_centre = km_from(float(np.median(x)), float(np.median(y)))
    radius = float(np.median(from_centre))
    far_km = max(_FAR_KM, (3 if is_geographic else 10) * radius)
    is_central = from_centre <= far_km

    notices = []
    suspects = np.flatnonzero(~is_central)
    for index in suspects[np.argsort(-from_centre[suspects])][:_MOST_SUSPECTS].tolist():
        record, km = records[index], km_from(x[index], y[index])
        gap_km, nearest_km = km[is_central].min(), np.partition(km, 1)[1]
        mirror_km = km_from(y[index], x[index])[is_central].min()
        if is_geographic and gap_km > 6 * far_km and mirror_km < far_km / 3:
            record.values.update(lon=float(y[index]), lat=float(x[index]))
            cause = "Latitude and longitude look swapped here, and were read the other way round."
        elif nearest_km > far_km or gap_km > 20 * far_km:
            cause = (
                f"The site lies far from the others, by {number(gap_km)} km. Check its position."
            )
        else:
            continue
        notices.append(Notice(cause, place, (record.row,)))
    return sorted(notices, key=lambda notice: notice.rows)
