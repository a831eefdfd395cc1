"""Input past these limits is refused before it costs much. docs/feeds.md lists them for users."""

UNPACKED_BYTES = 16 << 30
PACKING_RATIO = 250  # GTFS packs by about 5 to 30; only checked past RATIO_FREE_BYTES
RATIO_FREE_BYTES = 256 << 20
DOWNLOAD_BYTES = 4 << 30
ZIP_NESTING = 3
LINE_BYTES = 1 << 20
HOURS_IN_A_TIME = 999
FREQUENCY_DEPARTURES = 10_000_000
WALKS = 30_000_000
TRANSFER_RULES = 10_000_000  # after stations are expanded to their platforms

JOURNEYS = 10_000
HORIZON_DAYS = 30
HORIZON_SECONDS = HORIZON_DAYS * 24 * 3600
TRANSFERS = 20
WALK_METRES = 5_000
ACCESS_METRES = 50_000
CHANGE_SECONDS = 6 * 3600  # for min_transfer, slack and change_cost

PATHS = 10_000_000
OVERLAP_ARCS = 5_000_000  # on the paths that are examined for max_overlap
TRACED_NODES = 200
LAYERED_SIZE = 100_000_000  # nodes and arcs in the network that chen-chin builds
CARGO_RIDES = 30_000_000  # pairs of stops on one trip, in the model of a timetable
CARGO_PATHS_EXAMINED = 50_000
CARGO_ARCS = 30_000_000  # in the time-expanded network of a timetable
SHIPMENTS = 10_000

WINDOW_SECONDS = 24 * 3600
MATRIX_CELLS_IN_MEMORY = 200_000_000
WINDOW_CELLS = 200_000_000  # minutes times destinations, for one origin
GRID_POINTS = 1_000_000

# Of a server's query, by default, from its arrival. The server's other limits are in web/limits.py.
DEADLINE_SECONDS = 30
SLOW_DEADLINE_FACTOR = 4
