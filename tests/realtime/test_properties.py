"""On random towns, a live timetable answers like a static feed with the same times."""

import csv
import io
from datetime import datetime, time, timedelta
from unittest.mock import patch

import pytest
from hypothesis import given, note, settings

from tests.journeys.test_brute_force import answer, outline, towns
from tests.notation import as_csv, from_files
from tests.reference.legs import stamp
from tests.updates import ZONE, live, message, no_service, stop, update

QUERIES_A_TOWN = 8


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def text_of(rows, like):
    header = like.partition("\n")[0].split(",")
    return as_csv(" ".join(header), ([row.get(name, "") for name in header] for row in rows))


def seconds(clock):
    hours, minutes, rest = map(int, clock.split(":"))
    return 3600 * hours + 60 * minutes + rest


def clock(seconds):
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def day_start(day):
    return stamp(datetime.combine(day, time(12), ZONE)) - 12 * 3600


class Disruption:
    """Random events, written twice: into the town's files, and as updates for each day."""

    def __init__(self, town):
        self.town, self.rng, self.entities, self.times = town, town.rng, [], []
        self.days = [town.day + timedelta(shift) for shift in range(-3, 4)]
        self.trips, planned = rows_of(town.files["trips"]), rows_of(town.files["stop_times"])
        rules = rows_of(town.files["transfers"])
        # Which trips a static feed links depends on their times, so those move together.
        linked = {row["trip_id"] for row in self.trips if row["block_id"]}
        for rule in rules:
            if rule["transfer_type"] in "45":
                linked |= {rule["from_trip_id"], rule["to_trip_id"]}
        ruled = {rule[f"{end}_trip_id"] for rule in rules for end in ("from", "to")}
        headways = {row["trip_id"] for row in rows_of(town.files.get("frequencies", ""))}
        shift = self.rng.choice((0, 60, 420, -120))
        for trip in town.trips:
            calls = [row for row in planned if row["trip_id"] == trip]
            if trip in linked:
                self._shift(trip, calls, shift)
            elif trip in headways or self.rng.random() < 0.25:
                self.times += calls
            elif self.rng.random() < 0.15:
                self._each_day(trip, lambda day: [], kind="CANCELED")
            else:
                self._disturb(trip, calls, may_skip=trip not in ruled)
        for number in range(self.rng.randint(0, 2)):
            self._add(f"extra{number}")

    def files(self):
        old = self.town.files
        times, trips = text_of(self.times, old["stop_times"]), text_of(self.trips, old["trips"])
        return old | {"stop_times": times, "trips": trips}

    def _each_day(self, trip, stops, **more):
        for day in self.days:
            self.entities.append(update(trip, *stops(day), start_date=f"{day:%Y%m%d}", **more))

    def _write(self, call, arrival, departure):
        self.times.append(
            call | {"arrival_time": clock(arrival), "departure_time": clock(departure)}
        )

    def _shift(self, trip, calls, delay):
        self._each_day(trip, lambda day: [], delay=delay)
        for call in calls:
            self._write(
                call, *(seconds(call[f"{n}_time"]) + delay for n in ("arrival", "departure"))
            )

    def _disturb(self, trip, calls, may_skip):
        rng, delay, last, events = self.rng, 0, 0, []
        for number, call in enumerate(calls, 1):
            planned = seconds(call["arrival_time"]), seconds(call["departure_time"])
            if may_skip and number > 1 and rng.random() < 0.15:
                events.append((number, None, None))
                last = planned[1] + delay
                continue
            arriving = delay
            if number == 1 or rng.random() < 0.5:
                arriving = max(60 * rng.randint(-12, 12), last - planned[0])
                delay = max(arriving + 60 * rng.randint(-2, 2), planned[0] + arriving - planned[1])
                events.append((number, planned, (arriving, delay)))
            last = planned[1] + delay
            self._write(call, planned[0] + arriving, last)
        self._each_day(trip, lambda day: [self._stop(day, *event) for event in events])

    def _stop(self, day, number, planned, delays):
        if planned is None:
            return stop(number, kind="SKIPPED")
        if self.rng.random() < 0.5:
            return stop(number, *({"delay": delay} for delay in delays))
        times = (day_start(day) + sum(pair) for pair in zip(planned, delays, strict=True))
        return stop(number, *({"time": time} for time in times))

    def _add(self, trip):
        rng, town = self.rng, self.town
        route, stops = rng.choice(town.routes), rng.sample(town.stops, 2)
        start = 60 * (town.start + town.tick * rng.randint(0, 18))
        calls = list(zip(stops, (start, start + 60 * rng.randint(0, 3)), strict=True))
        self.trips.append({"route_id": route, "trip_id": trip, "service_id": "daily"})
        for number, (place, when) in enumerate(calls):
            self._write({"trip_id": trip, "stop_sequence": number, "stop_id": place}, when, when)

        def listed(day):
            return [stop(place, {"time": day_start(day) + when}) for place, when in calls]

        self._each_day(trip, listed, kind="NEW", route_id=route)


def with_keeper(town):
    """Keeps each stop served and the feed valid, whatever is cancelled. It takes no riders."""
    town.files["trips"] += f"{town.routes[0]},keeper,daily,,,,\n"
    for number, place in enumerate(town.stops):
        when = clock(15 * 3600 + 1800 * number)
        town.files["stop_times"] += f"keeper,{number},{place},{when},{when},1,1\n"
    return [row for row in rows_of(town.files["stop_times"]) if row["trip_id"] == "keeper"]


def assert_alike(town, static, entities):
    note("\n".join(town.files.values()))
    source = message(*entities, stamp=day_start(town.day + timedelta(2)))
    updated = from_files(town.files).with_realtime(source)
    for _ in range(QUERIES_A_TOWN):
        origin, destination, at, options = town.query()
        note(f"{origin} to {destination} at {datetime.fromtimestamp(at, ZONE)}: {options}")
        found, expected = (
            outline(answer(one, origin, destination, at, options)) for one in (updated, static)
        )
        if options["list"] == "all":  # there, equal journeys may come in any order
            found, expected = ([one[:3] for one in both] for both in (found, expected))
        assert found == expected
        when = datetime.fromtimestamp(at, ZONE)
        found, expected = (
            [(one.departure, one.trip_id) for one in network.departures(origin, when, k=500)]
            for network in (updated, static)
        )
        assert sorted(found) == sorted(expected)


@given(towns)
def test_a_live_timetable_answers_like_a_static_feed_with_its_times(town):
    keeper = with_keeper(town)
    disruption = Disruption(town)
    disruption.times += keeper
    # Random predictions may be at speeds that an import would repair.
    with patch("planner.gtfs.read.stop_times.impossible_times", lambda calls, *_: calls.trip < 0):
        static = from_files(disruption.files())
    assert_alike(town, static, disruption.entities)


@pytest.mark.filterwarnings("ignore:.*none fits")  # a trip may not run on the day drawn
@given(towns)
def test_runs_that_are_on_time_change_nothing(town):
    """Here updated runs meet planned ones, in blocks too, and on the days around."""
    days = [f"{town.day + timedelta(shift):%Y%m%d}" for shift in (-1, 0, 1)]
    entities = [
        update(trip, delay=0, start_date=day)
        for trip in town.trips
        for day in days
        if town.rng.random() < 0.5
    ]
    assert_alike(town, from_files(town.files), entities)


def random_closure(town):
    """A NO_SERVICE alert's selector, and its period in POSIX seconds."""
    rng = town.rng
    choices = {"stop_id": town.stops, "route_id": town.routes, "trip": [*town.trips]}
    names = rng.choice((["stop_id"], ["stop_id", "route_id"], ["stop_id", "trip"], ["route_id"]))
    start = day_start(town.day + timedelta(rng.randint(-1, 0))) + 60 * town.start
    start += 60 * town.tick * rng.randint(0, 12)
    end = start + 60 * town.tick * rng.randint(1, 12) + 86_400 * rng.randint(0, 2)
    return {name: rng.choice(choices[name]) for name in names}, start, end


def bans(town, closures, trip, day):
    """The same closures, as the pickup and drop-off types of one run."""
    route = next(r["route_id"] for r in rows_of(town.files["trips"]) if r["trip_id"] == trip)
    calls = (row for row in rows_of(town.files["stop_times"]) if row["trip_id"] == trip)
    for call in calls:
        own = {"stop_id": call["stop_id"], "route_id": route, "trip": trip}.items()
        types = {
            f"{kind}_type": "NONE"
            for kind, event in (("pickup", "departure"), ("drop_off", "arrival"))
            for selector, start, end in closures
            if selector.items() <= own
            and start <= day_start(day) + seconds(call[f"{event}_time"]) < end
        }
        if types:
            yield stop(int(call["stop_sequence"]), kind="NO_DATA", stop_time_properties=types)


@pytest.mark.filterwarnings("ignore:.*none fits")
@settings(max_examples=max(settings().max_examples // 2, 1))
@given(towns)
def test_closures_answer_like_updates_that_ban_each_call(town):
    town.files.pop("frequencies", None)
    closures = [random_closure(town) for _ in range(3)]
    alerts = [
        no_service(
            selector | ({"trip": {"trip_id": selector["trip"]}} if "trip" in selector else {}),
            impact_period=[{"start": start, "end": end}],
        )
        for selector, start, end in closures
    ]
    updates = [
        update(trip, *stops, start_date=f"{day:%Y%m%d}")
        for trip in town.trips
        for day in (town.day + timedelta(shift) for shift in range(-3, 4))
        if (stops := [*bans(town, closures, trip, day)])
    ]
    note(f"{town.files} {closures}")
    planned, made = from_files(town.files), day_start(town.day + timedelta(2))
    closed, banned = (live(planned, *entities, stamp=made) for entities in (alerts, updates))
    for _ in range(QUERIES_A_TOWN):
        origin, destination, at, options = town.query()
        # A run that is closed at every stop is gone, so nobody stays seated through it.
        options |= {"stay_seated": not any("stop_id" not in one[0] for one in closures)}
        found, expected = (
            [one[:3] for one in outline(answer(network, origin, destination, at, options))]
            for network in (closed, banned)
        )
        assert found == expected
        when = datetime.fromtimestamp(at, ZONE)
        found, expected = (
            [
                sorted((one.departure, one.trip_id) for one in listed)
                for listed in (result, result.cancelled)
            ]
            for result in (one.departures(origin, when, k=500) for one in (closed, banned))
        )
        assert found == expected
