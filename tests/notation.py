"""Small timetables as a few lines of text, and journeys as one line each.

A trip is `ROUTE/TRIP [option=value ...] | STOP TIME | STOP ARRIVAL-DEPARTURE | ...`. The time `?`
is blank; `in` after a time allows only boarding, `out` only alighting, and `pass` neither.
Options are days, block, dir, wheelchair and bikes. Stops lie 5 km apart unless `metres` places
them on one line running north. Dates default to Wednesday 2026-03-04, in Europe/Berlin.
"""

import csv
import io
import tempfile
from datetime import date, datetime
from pathlib import Path

from planner import Timetable
from planner.gtfs.sources import path_source
from planner.store.importer import build_unstored

DAY = date(2026, 3, 4)
METRES_PER_DEGREE = 111_195.08
WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
WEEKS = {"daily": "1111111", "tue": "0100000", "wed": "0010000", "thu": "0001000", "sun": "0000001"}
BANS = {"": ("", ""), "in": ("", 1), "out": (1, ""), "pass": (1, 1)}


def as_csv(header, rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header.split(), *rows])
    return text.getvalue()


def _clock(text):
    return "" if text == "?" else text if text.count(":") == 2 else f"{text}:00"


def _read_trips(text):
    trips, times = [], []
    for line in text.strip().splitlines():
        head, *calls = (part.split() for part in line.split("|"))
        route, trip = head[0].split("/")
        given = {"days": "daily"} | dict(option.split("=") for option in head[1:])
        options = (given.get(name, "") for name in ("days", "block", "dir", "wheelchair", "bikes"))
        trips.append([route, trip, *options])
        for sequence, (stop, when, *ban) in enumerate(calls, 1):
            arrival, departure = when.split("-")[0], when.split("-")[-1]
            times.append(
                [trip, sequence, stop, _clock(arrival), _clock(departure), *BANS["".join(ban)]]
            )
    return trips, times


def gtfs(
    trips, /, *, metres=None, stations=None, stops=None, types=None, zone="Europe/Berlin", **files
):
    """The text of each file. `stops` adds columns to stops; `files` adds or replaces files."""
    trip_rows, time_rows = _read_trips(trips)
    north = {stop: 5000 * i for i, stop in enumerate(dict.fromkeys(row[2] for row in time_rows))}
    north |= metres or {}
    rows = {stop: {"stop_name": f"Stop {stop}", "north": at} for stop, at in north.items()}
    for station, platforms in (stations or {}).items():
        rows[station] = rows[platforms.split()[0]] | {"stop_name": station, "location_type": 1}
        for platform in platforms.split():
            rows[platform]["parent_station"] = station
    for stop, row in rows.items():
        row |= {"stop_id": stop, "stop_lat": f"{50 + row.pop('north') / METRES_PER_DEGREE:.8f}"}
        row |= {"stop_lon": 8} | (stops or {}).get(stop, {})
    columns = list(dict.fromkeys(name for row in rows.values() for name in row))
    routes = dict.fromkeys(row[0] for row in trip_rows)
    return {
        "agency": f"agency_name,agency_url,agency_timezone\nTown,https://example.org,{zone}\n",
        "stops": as_csv(
            " ".join(columns), ([r.get(c, "") for c in columns] for r in rows.values())
        ),
        "routes": as_csv(
            "route_id route_short_name route_type",
            ([r, r, (types or {}).get(r, 3)] for r in routes),
        ),
        "calendar": as_csv(
            f"service_id {WEEKDAYS} start_date end_date",
            ([name, *days, 20260101, 20261231] for name, days in WEEKS.items()),
        ),
        "trips": as_csv(
            "route_id trip_id service_id block_id direction_id wheelchair_accessible bikes_allowed",
            trip_rows,
        ),
        "stop_times": as_csv(
            "trip_id stop_sequence stop_id arrival_time departure_time pickup_type drop_off_type",
            time_rows,
        ),
    } | files


def transfers(*rules):
    """Each rule is `FROM TO TYPE [SECONDS]`. An end is `STOP`, `STOP:ROUTE` or `STOP/TRIP`."""
    rows = []
    for rule in rules:
        start, end, kind, *time = rule.split()
        row = [kind, "".join(time)]
        for side in (start, end):
            rest, _, trip = side.partition("/")
            stop, _, route = rest.partition(":")
            row += [stop, route, trip]
        rows.append(row)
    ends = (f"{side}_{thing}_id" for side in ("from", "to") for thing in ("stop", "route", "trip"))
    return as_csv("transfer_type min_transfer_time " + " ".join(ends), rows)


def write(folder, files, encoding="utf-8"):
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        if text is not None:
            data = text if isinstance(text, bytes) else text.encode(encoding)
            (folder / f"{name}.txt").write_bytes(data)
    return folder


def build(*paths, encoding=None):
    """A timetable that is not stored."""
    sources = [path_source(path, encoding) for path in paths]
    return Timetable("test", build_unstored(sources, lambda step, done: None), sources)


def from_files(files):
    with tempfile.TemporaryDirectory() as folder:
        return build(write(folder, files))


def timetable(trips, **details):
    return from_files(gtfs(trips, **details))


def summary(journey, day=DAY):
    """`08:00 t1 t2=t3 08:30`, where `=` is staying seated and `+1` after a time the next day."""

    def clock(moment):
        days = (moment.date() - day).days
        return f"{moment:%H:%M:%S}".removesuffix(":00") + (f"{days:+}" if days else "")

    rides = [("=" if leg.stay_seated else " ") + leg.trip_id for leg in journey.legs if leg.trip_id]
    return f"{clock(journey.departure)}{''.join(rides) or ' walk'} {clock(journey.arrival)}"


def ask(network, origin, destination, time, day=DAY, **options):
    at = datetime.fromisoformat(f"{day} {time}")
    found = network.journeys(origin, destination, at, **{"horizon": "12h"} | options)
    return [summary(journey, day) for journey in found]
