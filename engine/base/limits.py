"""The sizes past which input is refused. They lie above what a bank brings."""

FILE_MB = 50
EXTRACT_MB = 500  # a map extract
UNPACKED_MB = 500
UNPACKED_RATIO = 200  # of an archive's unpacked size to its own
SHEET_CELLS = 20_000_000
SITE_ROWS = 200_000
WITHDRAWAL_ROWS = 5_000_000
ROAD_ROWS = 2_000_000
FORECAST_DAYS = 366
WEEK_DAYS = 62
WEEK_ATMS = 2_000  # in a week that is planned from their stocks
CARRIER_POINTS = 200
CARRIER_TRUCKLOADS = 500
VISITS_PER_STOP = 8  # for a split stop; an oversize one gets as many for each load
STOPS_PER_DAY = 10_000
LARGEST_NUMBER = 1e15  # whole numbers stay exact in a float, and sums stay finite
