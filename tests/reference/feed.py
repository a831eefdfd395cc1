"""A GTFS feed as rows of text, and the rules that follow from single rows."""

import csv
import io
import math
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


@dataclass(frozen=True)
class Call:
    stop: str
    arrival: int | None
    departure: int | None
    boards: bool
    alights: bool


@dataclass(frozen=True, eq=False)
class Vehicle:
    """A trip on a day. Times are seconds since 1970, and None where the feed leaves them blank."""

    trip: dict
    day: date
    calls: list[Call]


def seconds(text):
    hours, minutes, secs = map(int, text.split(":"))
    return hours * 3600 + minutes * 60 + secs


def read_files(path):
    if Path(path).is_dir():
        files = {file.name: file.read_bytes() for file in Path(path).glob("*.txt")}
    else:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if "__MACOSX" not in name]
            files = {Path(name).name: archive.read(name) for name in names if "shapes" not in name}
    return {name: data.decode("utf-8-sig", errors="replace") for name, data in files.items()}


def rows_of(text):
    reader = csv.reader(io.StringIO(text, newline=""))
    names = [name.strip() for name in next(reader, [])]
    return (
        defaultdict(str, zip(names, map(str.strip, row), strict=False)) for row in reader if row
    )


class RawFeed:
    def __init__(self, path):
        files = defaultdict(str, read_files(path))
        self.zone = ZoneInfo(next(rows_of(files["agency.txt"]))["agency_timezone"])
        self.stops = {row["stop_id"]: row for row in rows_of(files["stops.txt"])}
        self.routes = {row["route_id"]: row for row in rows_of(files["routes.txt"])}
        self.trips = {row["trip_id"]: row for row in rows_of(files["trips.txt"])}
        self.weeks = {row["service_id"]: row for row in rows_of(files["calendar.txt"])}
        self.exceptions = {
            (row["service_id"], row["date"]): row["exception_type"]
            for row in rows_of(files["calendar_dates.txt"])
        }
        self.transfers = list(rows_of(files["transfers.txt"]))
        self.pathways = list(rows_of(files["pathways.txt"]))
        self.frequencies = defaultdict(list)
        for row in rows_of(files["frequencies.txt"]):
            self.frequencies[row["trip_id"]].append(row)
        self.calls = self._read_calls(files["stop_times.txt"])
        self.served = {call[1] for calls in self.calls.values() for call in calls}
        self.most_days = 1 + max(calls[-1][2] for calls in self.calls.values()) // 86400
        self.vehicles_of = cache(self._vehicles_of)
        self.rules_between = cache(self._rules_between)

    @staticmethod
    def _read_calls(text):
        calls, to_seconds = defaultdict(list), cache(lambda text: seconds(text) if text else None)
        for row in rows_of(text):
            arrival, departure = row["arrival_time"], row["departure_time"]
            times = to_seconds(arrival or departure), to_seconds(departure or arrival)
            allowed = row["pickup_type"] != "1", row["drop_off_type"] != "1"
            calls[row["trip_id"]].append(
                (int(row["stop_sequence"]), row["stop_id"], *times, *allowed)
            )
        return {trip: sorted(own) for trip, own in calls.items() if len(own) > 1}

    def runs_on(self, trip, day):
        service, text = trip["service_id"], f"{day:%Y%m%d}"
        if (service, text) in self.exceptions:
            return self.exceptions[service, text] == "1"
        week = self.weeks.get(service)
        in_range = week and week["start_date"] <= text <= week["end_date"]
        return bool(in_range) and week[WEEKDAYS[day.weekday()]] == "1"

    def _vehicles_of(self, trip_id, day):
        trip, calls = self.trips[trip_id], self.calls.get(trip_id)
        if not calls or not self.runs_on(trip, day):
            return []
        base = int(datetime.combine(day, time(12), self.zone).timestamp()) - 12 * 3600
        starts = {
            start
            for row in self.frequencies[trip_id]
            for start in range(
                seconds(row["start_time"]), seconds(row["end_time"]), int(row["headway_secs"])
            )
        }
        shifts = (
            [start - calls[0][3] for start in sorted(starts)] if self.frequencies[trip_id] else [0]
        )

        def moved(call, by):
            _, stop, arrival, departure, *allowed = call
            times = (None if t is None else t + by for t in (arrival, departure))
            return Call(stop, *times, *allowed)

        return [Vehicle(trip, day, [moved(call, base + by) for call in calls]) for by in shifts]

    def days_around(self, moment, before, after):
        day = datetime.fromtimestamp(moment, self.zone).date()
        return [day + timedelta(days) for days in range(-before, after + 1)]

    def station(self, stop):
        return self.stops[stop]["parent_station"] or stop

    def platforms(self, place):
        return {stop for stop in self.served if place in (stop, self.station(stop))} or {place}

    def position(self, stop):
        return float(self.stops[stop]["stop_lat"]), float(self.stops[stop]["stop_lon"])

    def _rules_between(self, start, end):
        return [
            (number, row)
            for number, row in enumerate(self.transfers)
            if row["from_stop_id"] in (start, self.station(start))
            and row["to_stop_id"] in (end, self.station(end))
            and row["transfer_type"] not in ("4", "5")
        ]

    def rule(self, start, end, before, after):
        """The row of transfers.txt that governs this change, if any."""

        def named(row, side, trip):
            if row[f"{side}_trip_id"]:
                return "trip" if row[f"{side}_trip_id"] == trip["trip_id"] else None
            if row[f"{side}_route_id"]:
                return "route" if row[f"{side}_route_id"] == trip["route_id"] else None
            return ""

        order = ["", "route", "routeroute", "trip", "routetrip", "triptrip"]
        matches = []
        for number, row in self.rules_between(start, end):
            sides = named(row, "from", before), named(row, "to", after)
            if None not in sides:
                platforms = (row["from_stop_id"] == start) + (row["to_stop_id"] == end)
                matches.append((order.index("".join(sorted(sides))), platforms, number))
        return self.transfers[max(matches)[2]] if matches else None

    def continuations(self, vehicle):
        """(position left, next vehicle, position entered) wherever one may stay seated."""
        trip, last = vehicle.trip, len(vehicle.calls) - 1
        rules = {
            row["to_trip_id"]: row
            for row in self.transfers
            if row["from_trip_id"] == trip["trip_id"] and row["transfer_type"] in ("4", "5")
        }
        found = [
            self._linked(vehicle, row) for row in rules.values() if row["transfer_type"] == "4"
        ]
        after = self._next_in_block(vehicle)
        if after and after.trip["trip_id"] not in rules:
            found.append((last, after, 0))
        return [link for link in found if link]

    def _linked(self, vehicle, row):
        stops = [call.stop for call in vehicle.calls]
        named = [i for i, stop in enumerate(stops) if i and stop == row["from_stop_id"]]
        leave = max(named, default=len(stops) - 1)
        own, other = self.calls[vehicle.trip["trip_id"]], self.calls[row["to_trip_id"]]
        enter = next((i for i, c in enumerate(other[:-1]) if c[1] == row["to_stop_id"]), 0)
        days = math.ceil((own[leave][2] - other[enter][3]) / 86400)
        for after in self.vehicles_of(row["to_trip_id"], vehicle.day + timedelta(days)):
            if after.calls[enter].departure >= vehicle.calls[leave].arrival:
                return leave, after, enter
        return None

    def _next_in_block(self, vehicle):
        trip = vehicle.trip
        if not trip["block_id"] or self.frequencies[trip["trip_id"]]:
            return None
        block = [
            other
            for trip_id, row in self.trips.items()
            if row["block_id"] == trip["block_id"] and not self.frequencies[trip_id]
            for other in self.vehicles_of(trip_id, vehicle.day)
        ]
        block.sort(key=lambda one: (one.calls[0].departure, one.calls[-1].arrival))
        after = next(iter(block[block.index(vehicle) + 1 :]), None)
        if after is None:
            return None
        directions = {trip["direction_id"], after.trip["direction_id"]}
        turns_back = trip["route_id"] == after.trip["route_id"] and directions == {"0", "1"}
        is_soon = 0 <= after.calls[0].departure - vehicle.calls[-1].arrival <= 1200
        is_there = self.station(after.calls[0].stop) == self.station(vehicle.calls[-1].stop)
        return after if is_soon and is_there and not turns_back else None
