"""The columns of sites, orders and other tables, with their English and Turkish names.

A new `Field` is matched and read into `Record.values`, under its name. A `SITES` column then
becomes part of a `Site` in `sites.py` (`_SiteBuilder.site_row`). For an exported plan,
`exported_plans.py` (`cells_of`) writes the `Site` back into columns. A value that it leaves out is
lost when the plan is opened again.

The exported file itself stores each `Site` and `VehicleType` field by field, through
`engine/documents/problem_record.py`, which needs no change.
"""

from dataclasses import replace

from engine.tables.coordinate_columns import LAT_LON, X_Y
from engine.tables.schema import Field, Schema

_AREAS = "il ilce mahalle city county district street sehir bolge region"

SITE_TIMES = ("open", "close", "release")
IS_DAILY = "is_daily"  # not a column: an exported plan's own word on a site's times
IS_URGENT = "is_urgent"  # not a column: the planner's mark on a stop

# The faults of an order that lie in no cell.
UNKNOWN_ID, OUT_OF_SERVICE = "unknown id", "out of service"

_DRIVEN = (
    Field("vehicle", "text", "Van today", "van, route, plate, arac, plaka, rota, guzergah"),
    Field("vehicle_type", "text", "Its type", "van type, arac tipi, arac turu"),
    Field("sequence", "amount", "Place in its route",
          "seq, stop order, visit order, stop sequence, ziyaret sirasi, rota sirasi"),
)  # fmt: skip

SITES = Schema(
    "sites",
    (
        Field("id", "text", "Id",
              "site id, atm id, atm no, atm kodu, terminal id, terminal no, stop id, customer id, "
              "code, kod, kodu, no, number, numara, sira no, cust no, ref"),
        Field("name", "text", "Name",
              "site name, atm name, atm adi, ad, adi, isim, atm, site, stop, customer, hospital, "
              "hastane, sube adi, nokta, title, label, bank, banka, banco",
              keywords="name adi ismi", unless=_AREAS),
        Field("kind", "text", "Kind",
              "site kind, site type, type, tur, turu, tip, tipi, nokta tipi"),
        *LAT_LON,
        *X_Y,
        Field("position", "position", "Both coordinates",
              "geometry, coordinates, coordinate, coords, koordinat, koordinatlar, georeference, "
              "lat lon, lat lng, lat long, latitude longitude, enlem boylam, lon lat, lng lat, "
              "wkt, geom, the geom, gps, point, geolocation, konum, location, map link, "
              "google maps, map, harita, harita linki, konum linki"),
        Field("demand", "amount", "Demand",
              "order amount, siparis tutari, "
              "amount, talep, tutar, miktar, supply amount, delivery, delivery amount, quantity, "
              "qty, cash, cash amount, nakit, load, ikmal tutari, yukleme tutari, talep miktari, "
              "demand amount, siparis, order value, ordered",
              never="last previous prior yesterday son onceki dunku",
              keywords="demand talep amount tutar tutari miktari",
              unless="pickup collection toplama max min date tarih tarihi stock balance bakiye",
              has_dimensions=True),
        Field("pickup", "amount", "Pickup",
              "collection, collect, pickup amount, collection amount, toplama, toplama tutari",
              has_dimensions=True),
        Field("service_min", "minutes", "Service (min)",
              "service, service time, service minutes, service mins, service duration, "
              "servis suresi, hizmet suresi, islem suresi, servis, sure, duration"),
        Field("open", "time", "Opens",
              "opens, opening, open time, opening time, ready time, earliest, window start, "
              "tw start, acilis, acilis saati, baslangic, baslangic saati, start, from"),
        Field("close", "time", "Closes",
              "closes, closing, close time, closing time, due time, due, latest, window end, "
              "tw end, kapanis, kapanis saati, bitis, bitis saati, end, until, to"),
        Field("window", "window", "Opening hours",
              "time window, opening hours, working time, working hours, hours, calisma saatleri, "
              "calisma saati, zaman penceresi, saat araligi, saatler"),
        Field("release", "time", "Cash ready at", "release time, hazir olma saati"),
        Field("priority", "whole", "Priority", "oncelik, importance, onem, aciliyet",
              ranks=("low dusuk", "medium normal standard orta", "high yuksek",
                     "urgent critical acil kritik")),
        Field("status", "text", "Status",
              "durum, durumu, atm status, atm durumu, terminal status, site status, active, "
              "is active, in service, aktif, aktif mi"),
        Field("currency", "text", "Currency",
              "ccy, currency code, doviz, doviz cinsi, doviz kodu, para birimi"),
        Field("requires", "text", "Requires",
              "required keys, required key, key required, keys required, required clearance, "
              "gerekli anahtar, gerekli yetki"),
        Field("depot", "text", "Its depot", "depot id, served by, served from, bagli depo"),
        Field("slots", "whole", "Cassette slots", "cassette slots, kaset yuvasi"),
        Field("stock", "amount", "Stock",
              "current stock, opening stock, balance, cash balance, stok, bakiye, mevcut"),
        Field("max_stock", "amount", "Most stock",
              "maximum stock, max balance, atm capacity, atm size, azami stok, maksimum stok, "
              "atm kapasitesi"),
        Field("node", "text", "Junction",
              "junction, network node, junction id, road node, kavsak, kavsak no"),
        Field("beds", "amount", "Beds",
              "bed count, number of beds, yatak, yatak sayisi, yatak kapasitesi"),
        Field("operations", "amount", "Operations a year",
              "surgeries, number of operations, operations a year, ameliyat, ameliyat sayisi"),
        Field("weekly_kg", "amount", "Other kg a week", "haftalik kg"),
        *_DRIVEN,
        Field("date", "date", "Date",
              "tarih, supply date, delivery date, visit date, demand date, ikmal tarihi, "
              "teslim tarihi, yukleme tarihi, day, gun"),
        Field("address", "text", "Address", "adres, street address, adresi, street",
              keywords="address adres adresi", unless="mail email ip web"),
        Field("district", "text", "District", "ilce, county", keywords="ilce district"),
        Field("city", "text", "City", "sehir, il, town", keywords="sehir city"),
        Field("note", "text", "Note",
              "crew note, notes, instruction, instructions, comment, comments, remark, remarks, "
              "ekip notu, not, notu, notlar, talimat, aciklama, aciklamalar"),
    ),
    required_columns=(("lat", "lon"), ("x", "y"), ("position",), ("address",)),
)  # fmt: skip

DENOMINATIONS = Schema(
    "denominations",
    (
        Field("value", "amount", "Note"),
        Field("share", "amount", "Share"),
        Field("notes_per_cassette", "whole", "Notes a cassette"),
    ),
    required_columns=(("value", "share"),),
)

DRIVEN = Schema(
    "routes",
    (
        *(field for field in SITES.fields if field.name in ("id", "name", "date")),
        *_DRIVEN[:2],
        replace(_DRIVEN[2], synonyms=f"{_DRIVEN[2].synonyms}, order, sira"),
    ),
    required_columns=(("vehicle", "id"), ("vehicle", "name")),
)

_ORDER_SYNONYMS = {
    "id": "terminal, terminal kodu, cihaz no, cihaz kodu, atm numarasi, sube kodu, branch code",
    "demand": "order, ikmal, yukleme, yuklenecek",
    "date": "order date, siparis tarihi",
}

ORDERS = Schema(
    "orders",
    [
        replace(field, synonyms=", ".join(filter(None, (field.synonyms, more))))
        for field in SITES.fields
        for more in [_ORDER_SYNONYMS.get(field.name)]
    ],
    required_columns=[(key, load) for key in ("id", "name") for load in ("demand", "pickup")],
)
