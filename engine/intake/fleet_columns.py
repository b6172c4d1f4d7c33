"""The columns of a fleet table, with their English and Turkish names.

A column becomes part of a `VehicleType` in `fleet.py` (`vehicle_of`), and `rows_of` there writes it
back for the fleet editor, the register and the report. A plain column needs only an entry in
`_ATTRIBUTES`. An exported plan keeps its vehicle types whole, without columns. `status` is only
read: it becomes the count. A `plate` is kept, and names the van too (`fleet_rows.py`).
"""

from engine.base.translation import N_
from engine.tables.schema import Field, Schema

FLEET = Schema(
    "fleet",
    (
        Field("name", "text", N_("Type"),
              "vehicle type, type, vehicle, van, arac tipi, arac turu, arac, tip, "
              "tur, ad, adi, id"),
        Field("plate", "text", N_("Plate"), "plaka"),
        Field("crew", "text", N_("Crew"),
              "crew name, crew names, crew members, team, driver, driver name, ekip, ekip adi, "
              "personel, gorevli, gorevliler, sofor, sofor adi, surucu, surucu adi"),
        Field("count", "whole", N_("Count"),
              "vehicles, vans, number of vehicles, available, quantity, qty, adet, sayi, "
              "arac sayisi, number"),
        Field("capacity", "amount", N_("Capacity"), "kapasite, max load, arac kapasitesi",
              keywords="kapasite kapasitesi capacity", has_dimensions=True),
        Field("fixed_cost", "amount", N_("Cost a day"),
              "fixed, cost per day, daily cost, sabit maliyet"),
        Field("cost_per_km", "amount", N_("Cost a km"),
              "km cost, cost km, per km, km maliyeti, km basina maliyet"),
        Field("cost_per_hour", "amount", N_("Cost an hour"),
              "hourly cost, cost hour, per hour, saatlik maliyet, saat maliyeti"),
        Field("depot", "text", N_("Depot"), "start depot, depo, base, merkez"),
        Field("end_depot", "text", N_("End depot"), "bitis deposu"),
        Field("start", "time", N_("Shift starts"),
              "shift start, start time, baslangic, baslangic saati, vardiya baslangici"),
        Field("end", "time", N_("Shift ends"),
              "shift end, end time, bitis, bitis saati, vardiya bitisi"),
        Field("shift", "window", "Shift", "vardiya, working hours, calisma saatleri"),
        Field("max_hours", "amount", N_("Most hours"), "azami saat"),
        Field("speed_kmh", "amount", N_("Speed (km/h)"),
              "speed, hiz, ortalama hiz, average speed"),
        Field("break_min", "minutes", N_("Break (min)"),
              "break, break minutes, mola, mola suresi"),
        Field("break_from", "time", N_("Break from"), "break start, mola baslangici"),
        Field("break_until", "time", N_("Break starts by"), "break latest"),
        Field("max_km", "amount", N_("Most km"),
              "max distance, maximum distance, azami km, menzil"),
        Field("insured_limit", "amount", N_("Insured for"),
              "insured, insured value, insured for, insurance limit, sigorta limiti, teminat"),
        Field("has", "text", N_("Has"), "keys, clearance, clearances, anahtar, anahtarlar, yetki"),
        Field("returns", "text", N_("Returns"),
              "returns to depot, return to depot, returns to base, return to base, round trip, "
              "depoya donus, depoya doner, geri donus, return, donus"),
        Field("status", "text", "Status", "vehicle status, van status, durum, durumu, arac durumu"),
    ),
    required_columns=[(name,) for name in
           ("capacity", "count", "fixed_cost", "cost_per_km", "speed_kmh", "end", "insured_limit")],
    has_free_names=False,
)  # fmt: skip
