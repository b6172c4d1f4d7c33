"""The columns of a road table and of its junctions, with their English and Turkish names."""

from engine.base import limits
from engine.tables.coordinate_columns import LAT_LON, X_Y
from engine.tables.schema import Field, Schema

ROADS = Schema(
    "roads",
    (
        Field("from", "text", "From",
              "from node, from id, from junction, origin, source, start, u, nereden, baslangic"),
        Field("to", "text", "To",
              "to node, to id, to junction, destination, target, end, v, nereye, bitis"),
        Field("km", "amount", "km", "distance, length, mesafe, uzunluk, metres, meters, miles",
              keywords="km distance length mesafe uzunluk"),
        Field("minutes", "minutes", "Minutes",
              "min, mins, time, travel time, duration, sure, dakika, seconds",
              keywords="minutes time duration sure"),
        Field("oneway", "text", "One-way", "is one way, tek yon"),
        Field("streets", "text", "Streets",
              "street, street name, road, road name, name, cadde, yol, yol adi"),
        *(Field(f"{end}_{axis}", "coordinate", f"{end} {axis}", f"{end} {word}")
          for end in ("from", "to")
          for axis, word in (("lat", "latitude"), ("lon", "longitude"), ("x", "x"), ("y", "y"))),
    ),
    required_columns=(("from", "to", "km"), ("from", "to", "minutes")),
    most_rows=limits.ROAD_ROWS,
)  # fmt: skip

JUNCTIONS = Schema(
    "junctions",
    (
        Field("node", "text", "Junction", "junction, id, kavsak, dugum, no"),
        *LAT_LON,
        *X_Y,
    ),
    required_columns=(("node", "lat", "lon"), ("node", "x", "y")),
    most_rows=limits.ROAD_ROWS,
)
