"""The coordinate columns that tables of sites, junctions and demand points share."""

from engine.tables.schema import Field

LAT_LON = (
    Field("lat", "coordinate", "Latitude",
          "latitude, enlem, latitud, coord y, y coord, y coordinate, koordinat y, y koordinat, "
          "y koordinati, point y, northing",
          keywords="latitude enlem lat", unless="lon long lng longitude boylam depot"),
    Field("lon", "coordinate", "Longitude",
          "longitude, lng, long, boylam, longitud, coord x, x coord, x coordinate, "
          "koordinat x, x koordinat, x koordinati, point x, easting",
          keywords="longitude boylam lon lng", unless="lat latitude enlem depot"),
)  # fmt: skip
X_Y = (Field("x", "coordinate", "x (planar)"), Field("y", "coordinate", "y (planar)"))
