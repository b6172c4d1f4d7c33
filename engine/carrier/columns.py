"""The columns of the carrier's tables, with their English and Turkish names."""

from engine.tables.coordinate_columns import LAT_LON
from engine.tables.schema import Field, Schema

_POINT = Field("point", "text", "Point",
               "demand point, region, branch, customer, nokta, bolge, sube, bayi")  # fmt: skip
_ITEM = Field("item", "text", "Item", "item type, product, part, sku, urun, kalem, parca, malzeme")
_MAX_TRUCKS = Field("max_trucks", "whole", "Most trucks", "trucks, most trucks, kamyon sayisi")

CARRIER_ORDERS = Schema(
    "orders",
    (
        _POINT,
        _ITEM,
        Field("units", "whole", "Units", "quantity, qty, demand, amount, count, adet, miktar"),
        *LAT_LON,
    ),
    required_columns=(("point", "item", "units"),),
)

CARRIER_ITEMS = Schema(
    "items",
    (
        _ITEM,
        Field("size", "text", "Size (truckloads)",
              "truckload, truckloads, truckload per unit, share, hacim, boyut"),
    ),
    required_columns=(("item", "size"),),
)  # fmt: skip

CARRIER_TARIFF = Schema(
    "tariff",
    (
        Field("destination", "text", "Destination", "final destination, varis, varis noktasi"),
        Field("visited", "text", "Visited", "stop, extra stop, via, visit, ugrak, ugranan"),
        Field("cost", "amount", "Cost", "price, rate, charge, maliyet, ucret, fiyat"),
        _MAX_TRUCKS,
        *LAT_LON,
    ),
    required_columns=(("destination", "cost"),),
)

CARRIER_POINTS = Schema("points", (_POINT, _MAX_TRUCKS, *LAT_LON), required_columns=(("point",),))
