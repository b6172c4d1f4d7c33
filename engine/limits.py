"""The sizes past which input is refused. They lie above what a bank brings."""

FILE_MB = 50
UNPACKED_MB = 500
UNPACKED_RATIO = 200
SHEET_CELLS = 20_000_000
SITE_ROWS = 200_000
STOPS_PER_DAY = 10_000
LARGEST_NUMBER = 1e15  # whole numbers stay exact in a float, and sums stay finite
