"""Small feeds with on-demand trips. Everything lies on one meridian, so many km north of 50°."""

import json
import tempfile

from tests.notation import as_csv, build, gtfs, write

KM = 1 / 111.19508
COLUMNS = (
    "trip_id stop_sequence stop_id location_id location_group_id arrival_time departure_time "
    "start_pickup_drop_off_window end_pickup_drop_off_window pickup_type drop_off_type "
    "pickup_booking_rule_id"
)


def at(km):
    return 50 + km * KM, 8.0


def ring(south, north):
    low, high = at(south)[0], at(north)[0]
    return [[7.9, low], [8.1, low], [8.1, high], [7.9, high], [7.9, low]]


def zone(name, *rings, kind="Polygon"):
    geometry = {"type": kind, "coordinates": rings}
    return {"type": "Feature", "id": name, "properties": {}, "geometry": geometry}


def network(trips, stops, /, zones=(), groups=None, *, rule=None, draft=False, trip=None, **files):
    """A trip is `ID | PLACE TIME | PLACE START-END [on|off]`. `stops` gives each stop's km.

    `rule` and `trip` are columns of the one booking rule, and of every trip.
    """
    groups, trip, rows, ids = groups or {}, trip or {}, [], []
    for line in trips.strip().splitlines():
        name, *calls = (part.strip() for part in line.split("|"))
        ids.append((name, name, "daily", *trip.values()))
        for sequence, (place, when, *only) in enumerate(map(str.split, calls)):
            column = 0 if draft or place in stops else 2 if place in groups else 1
            places = [place * (column == one) for one in range(3)]
            times = ["", "", *when.split("-")] if "-" in when else [when, when, "", ""]
            usual = 2 * ("-" in when)
            types = 1 if only == ["off"] else usual, 1 if only == ["on"] else usual
            rows.append([name, sequence, *places, *times, *types, "rule" * bool(rule and usual)])
    members = [(group, stop) for group, own in groups.items() for stop in own.split()]
    tables = gtfs("1/t | A 8:00 | B 9:00") | {
        "stops": as_csv(
            "stop_id stop_name stop_lat stop_lon", [(s, s, *at(km)) for s, km in stops.items()]
        ),
        "routes": as_csv("route_id route_type", [(one[0], 3) for one in ids]),
        "trips": as_csv(" ".join(["route_id trip_id service_id", *trip]), ids),
        "stop_times": as_csv(COLUMNS, rows),
    }
    if draft:
        tables["location_groups"] = as_csv("location_group_id location_id", members)
    else:
        tables["location_groups"] = as_csv("location_group_id", [[group] for group in groups])
        tables["location_group_stops"] = as_csv("location_group_id stop_id", members)
    if rule:
        tables["booking_rules"] = as_csv(
            " ".join(["booking_rule_id", *rule]), [["rule", *rule.values()]]
        )
    with tempfile.TemporaryDirectory() as scratch:
        folder = write(scratch, tables | files)
        collection = {"type": "FeatureCollection", "features": zones}
        text = zones if isinstance(zones, str) else json.dumps(collection)
        (folder / "locations.geojson").write_text(text)
        return build(folder)
