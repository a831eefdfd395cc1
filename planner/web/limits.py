"""What one request may ask of a server that others share. docs/server.md lists these for users."""

K = 50
PAGED_JOURNEYS = 200  # a page costs as much as all the pages up to it
HORIZON = "7d"
TRANSFERS = 8
MIN_TRANSFER = "2h"
SLACK = "30m"  # and change_cost
WALK_METRES = 1_000  # past the stored 400 m, the walks of the whole feed are worked out anew
ACCESS_METRES = 2_000
FILTERS = 20  # values of modes, avoid_route or avoid_stop
STOPS = 100

CUTOFFS = 6
CUTOFF = "24h"
WINDOW = "60m"
LEAST_CELL_METRES = 100

TEXT_CHARACTERS = 200
ADDRESS_BYTES = 8 << 10
HEADER_BYTES = 32 << 10

# Of each worker process. Slow work has a line of its own, so that travellers never wait for it.
QUERY_THREADS, QUERIES_WAITING = 4, 128
SLOW_THREADS, SLOW_WAITING = 2, 32
QUICK_JOURNEYS = 100  # a query that reaches further into the list counts as slow
