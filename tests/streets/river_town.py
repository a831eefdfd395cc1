"""A town on two banks of a river, to which tests add ways."""

from tests.notation import gtfs
from tests.street_maps import at

AT = "2026-03-04 08:00"
ROAD = "highway=residential"
# A river runs north between x = 0 and x = 200, with one bridge 400 m north of the stops W and E.
BANKS = [(ROAD, *((x, y) for y in (-3000, 0, 400, 3000))) for x in (0, 200)]
BRIDGE = (ROAD, (0, 400), (100, 400), (200, 400))
STOPS = {
    "S": (0, -2500),
    "W": (0, 0),
    "E": (200, 0),
    "N": (200, 2500),
    "X": (5000, 0),
    "Y": (5200, 0),
}
TRIPS = """
    1/west | S 08:00 | W 08:05
    2/soon | E 08:10 | N 08:15
    2/late | E 08:30 | N 08:35
    3/out | N 08:40 | X 08:50
    4/far | Y 08:55 | S 09:20
"""


def town_files(stops=STOPS, columns="", extra=None, **files):
    rows = [
        f"{name},{name},{lat},{lon}{(extra or {}).get(name, ',' * columns.count(','))}"
        for name, (lat, lon) in ((name, at(*point)) for name, point in stops.items())
    ]
    return (
        gtfs(TRIPS)
        | {"stops": "\n".join([f"stop_id,stop_name,stop_lat,stop_lon{columns}", *rows])}
        | files
    )


def walk(timetable, origin="W", destination="E", **options):
    found = timetable.journeys(origin, destination, AT, max_walk=2000, modes="ferry", **options)
    return found[0].legs[0] if found else None
