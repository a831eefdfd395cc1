"""A railway beside a long road, with a home 2 km from its first stop and work 1.5 km from its last.

B has a park-and-ride, and A only a private one. The station of C has pathways and one entrance.
"""

from tests.notation import gtfs
from tests.street_maps import at

AT = "2026-03-04 08:00"
HOME, WORK = at(0, 2000), at(30_000, 1500)
ROAD = "highway=residential"
WAYS = [
    (f"{ROAD} name=Valley", *((x, 0) for x in (0, 5000, 5100, 15_000, 20_000, 30_000))),
    (f"{ROAD} name=Hill", (0, 0), (0, 2000)),
    (f"{ROAD} name=Works", (30_000, 0), (30_000, 1500)),
]
CAR_PARKS = [
    ("amenity=parking park_ride=yes name=Meadow", (5100, 0)),
    ("amenity=parking park_ride=yes access=private", (0, 0)),
    ("amenity=parking park_ride=no", (0, 10)),
]
STOPS = {"A": (0, 0), "B": (5000, 0), "C": (20_000, 50), "D": (30_000, 0)}
TRIPS = """
    1/first bikes=2 | A 08:10 | B 08:15 | C 08:25 | D 08:35
    1/next bikes=1  | A 08:30 | B 08:35 | C 08:45 | D 08:55
    2/back bikes=1  | D 08:15 | C 08:25 | B 08:35 | A 08:40
"""


def valley_files():
    rows = [(name, point, 0, "Central" * (name == "C")) for name, point in STOPS.items()]
    rows += [("Central", (20_000, 50), 1, ""), ("Gate", (20_000, 0), 2, "Central")]
    stops = [",".join(map(str, (name, name, *at(*point), *rest))) for name, point, *rest in rows]
    return gtfs(TRIPS) | {
        "stops": "\n".join(
            ["stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station", *stops]
        ),
        "pathways": "pathway_id,from_stop_id,to_stop_id,pathway_mode,is_bidirectional,"
        "traversal_time,length\nhall,Gate,C,1,1,120,50",
    }


def outline(journey):
    """Each leg's mode, times and end."""
    return [
        f"{leg.departure:%H:%M:%S} {leg.trip_id or leg.mode} {leg.arrival:%H:%M:%S} "
        + ("." if "," in leg.to_stop.name else leg.to_stop.name)
        for leg in journey.legs
    ]
