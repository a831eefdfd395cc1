"""What one request may ask of a server that others share. docs/server.md lists these for users."""

HORIZON = "7d"
TRANSFERS = 8
# By option. Any other has the range of its declaration.
MOST: dict[str, int | str] = {
    "k": 50,
    "horizon": HORIZON,
    "max_transfers": TRANSFERS,
    "min_transfer": "2h",
    "slack": "30m",
    "change_cost": "30m",
    "max_walk": 1_000,  # past the stored 400 m, the walks of the whole feed are computed again
    "max_access": 2_000,
    "max_direct": 5_000,
    "max_bike": "60m",
    "max_drive": "2h",
    "cutoffs": "24h",
    "max_time": "24h",
    "window": "60m",
    "draws": 10,
}
LEAST = {"cell": 100}

PAGED_JOURNEYS = 200  # a page costs as much as all the pages up to it
PAGE_TOO_FAR = (
    f"That page is past this server's limit of {PAGED_JOURNEYS} journeys. Ask at another time"
)
FILTERS = 20  # values of an option that may be repeated
CUTOFFS = 6
MATRIX_PLACES = 50  # origins, and destinations
STOPS, STOPS_IN_BOX = 100, 500
# Of the MOTIS API, whose clients ask for 250 stop times unless they are told otherwise.
STOP_TIMES, MAP_STOPS, MOTIS_MODES = 500, 2_000, 50
ONWARD_TRIPS = 8  # joined to a trip; a vehicle on a ring goes on all day

TEXT_CHARACTERS = 200
ADDRESS_BYTES = 8 << 10
HEADER_BYTES = 32 << 10

# Of each worker process. Slow queries have their own queue, so that travellers never wait for it.
QUERY_THREADS, QUERIES_WAITING = 4, 128
SLOW_THREADS, SLOW_WAITING = 2, 32
QUICK_JOURNEYS = 100  # a query that reaches further into the list counts as slow
