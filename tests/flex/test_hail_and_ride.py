"""Hail-and-ride: single rules, and random feeds against a search that tries every ride."""

import pickle
import random
from datetime import datetime, time, timedelta
from itertools import combinations, pairwise
from math import ceil, dist, inf

import pytest

import planner
from tests.notation import DAY, as_csv, ask, from_files, gtfs, write
from tests.updates import live, no_service, stop, update

DEGREE = 111_195.08  # metres; all lies near the equator, so the plane is exact enough
MIDNIGHT = datetime.combine(DAY, time())
TIME_COLUMNS = (
    "trip_id stop_sequence stop_id arrival_time departure_time continuous_pickup "
    "continuous_drop_off pickup_booking_rule_id"
)


def degrees(point):
    return 0.01 + point[1] / DEGREE, 8 + point[0] / DEGREE


def way(start, end, bend):
    """A shape's corners between two stops: east and then north, or the other way round."""
    return [start, (end[0], start[1]) if bend else (start[0], end[1]), end]


def files_of(stops, trips, *, route=("", ""), route_type=3, rule="", **files):
    """A trip is its `bend` and its calls: a stop, seconds, and the two continuous columns."""
    times, shapes = [], []
    for number, (bend, calls) in enumerate(trips):
        for at, (name, seconds, *kinds) in enumerate(calls):
            times.append([number, at, name, *[timedelta(seconds=seconds)] * 2, *kinds, rule])
        ends = pairwise(stops[call[0]] for call in calls)
        corners = [corner for pair in ends for corner in way(*pair, bend)]
        shapes += [[number, at, *degrees(corner)] for at, corner in enumerate(corners)]
    return (
        gtfs("1/t | A 8:00 | B 9:00")
        | {
            "stops": as_csv(
                "stop_id stop_name zone_id stop_lat stop_lon",
                [(name, name, name, *degrees(point)) for name, point in stops.items()],
            ),
            "routes": as_csv(
                "route_id route_type continuous_pickup continuous_drop_off",
                [("r", route_type, *route)],
            ),
            "trips": as_csv(
                "route_id service_id trip_id shape_id",
                [("r", "daily", n, n) for n in range(len(trips))],
            ),
            "stop_times": as_csv(TIME_COLUMNS, times),
            "shapes": as_csv("shape_id shape_pt_sequence shape_pt_lat shape_pt_lon", shapes),
        }
        | files
    )


LINE = {"A": (0, 0), "B": (2990, 2990), "C": (5980, 5980)}
FIRST_CORNER, SECOND_CORNER = degrees((2990, 0)), degrees((5980, 2990))


def line(first=("", ""), second=("", ""), **details):
    calls = [
        ("A", 8 * 3600, *first),
        ("B", 8 * 3600 + 600, *second),
        ("C", 8 * 3600 + 1200, "", ""),
    ]
    return files_of(LINE, [(True, calls)], **details)


def test_a_ride_between_two_points_follows_the_shape():
    network = from_files(line(route=(0, 3)))
    (journey,) = network.journeys(FIRST_CORNER, SECOND_CORNER, f"{DAY} 8:00", horizon="2h")
    (ride,) = pickle.loads(pickle.dumps(journey)).legs
    assert (f"{ride.departure:%H:%M:%S}", f"{ride.arrival:%H:%M:%S}") == ("08:05:00", "08:15:00")
    assert [call.stop.name for call in ride.calls] == ["Between A and B", "B", "Between B and C"]
    assert (ride.pickup, ride.drop_off) == (None, "tell_driver")
    assert ride.to_dict()["hail_and_ride"] is ride.on_demand is ride.approximate is True
    assert ride.coordinates[0][::-1] == pytest.approx(FIRST_CORNER)
    assert ride.coordinates[-1][::-1] == pytest.approx(SECOND_CORNER)
    assert ask(network, degrees((1500, 1500)), "C", "08:00") == []
    assert ask(network, FIRST_CORNER, "C", "08:00", on_demand=False) == []
    assert ask(network, FIRST_CORNER, "C", "08:00", avoid_route="r") == []
    assert ask(network, FIRST_CORNER, "C", "08:00", via="B") == ["08:05 0 08:20"]
    assert ask(network, FIRST_CORNER, "C", "08:00", via="A") == []


def test_a_stop_time_overrides_its_route_up_to_the_next_stop():
    network = from_files(line((1, ""), route=(0, 0)))
    assert ask(network, FIRST_CORNER, "C", "08:00") == []
    assert ask(network, "A", FIRST_CORNER, "08:00") == ["08:00 0 08:05"]
    assert ask(network, SECOND_CORNER, "C", "08:00") == ["08:15 0 08:20"]


def test_a_stop_that_is_nearer_is_used():
    (journey,) = from_files(line(route=(0, 0))).journeys(degrees((-90, 0)), "B", f"{DAY} 7:00", 1)
    assert journey.legs[1].from_stop.id == "A"
    assert not journey.legs[1].on_demand


def test_live_data_holds_between_the_stops():
    planned, ends = from_files(line(route=(0, 0))), (FIRST_CORNER, "C", f"{DAY} 8:00")
    (late,) = live(planned, update("0", stop(0, 3, 3))).journeys(*ends, horizon="2h")[0].legs
    assert (f"{late.departure:%H:%M}", f"{late.planned_departure:%H:%M}") == ("08:08", "08:05")
    for entity in (update("0", kind="CANCELED"), no_service({"route_id": "r"})):
        found = live(planned, entity).journeys(*ends, horizon="2h")
        assert not found
        assert found.cancelled[0].legs[0].is_cancelled


def test_a_pickup_that_must_be_booked():
    rules = "booking_rule_id,booking_type,prior_notice_duration_min,phone_number\nb,1,60,123\n"
    network = from_files(line((2, ""), rule="b", booking_rules=rules))
    ride = network.journeys(FIRST_CORNER, "C", f"{DAY} 8:00", booked_at="7:05")[0].legs[0]
    assert (f"{ride.booking.deadline:%H:%M}", ride.agency_phone) == ("07:05", "123")
    late = {"booked_at": "7:06", "horizon": "30h", "list": "best"}
    assert ask(network, FIRST_CORNER, "C", "07:30", **late) == ["08:05+1 0 08:20+1"]
    assert ask(network, degrees((600, 0)), "C", "07:30", **late)[0].endswith("0 08:20")


@pytest.mark.parametrize(
    ("files", "problem"),
    [
        (line(route=(0, 0), shapes=None), "needs a shape"),
        (line((0, 0), (0, 0), route=(1, 1), route_type=2), "no bus"),
        (line((7, "")), "continuous_pickup is not 0 to 3"),
    ],
)
def test_what_is_not_used_is_reported(files, problem, tmp_path):
    assert any(problem in str(one) for one in planner.check(write(tmp_path, files)).findings)
    assert ask(from_files(files), FIRST_CORNER, "C", "08:00") == []


class World:
    """Stops lie on a diagonal, so no shape passes one that it does not call at."""

    def __init__(self, rng):
        self.stops = {name: (n * 1713, n * 1291) for n, name in enumerate("ABCDEF")}
        self.trips, kinds = [], ["", "", 0, 1, 3]
        lines = [sorted(rng.sample("ABCDEF", 3), reverse=rng.random() < 0.5) for _ in range(4)]
        for _ in range(16):
            times = sorted(rng.sample(range(start := rng.randrange(420, 600), start + 40), 3))
            calls = zip(rng.choice(lines), times, strict=True)
            calls = [(stop, 60 * t, *rng.choices(kinds, k=2)) for stop, t in calls]
            self.trips.append((rng.random() < 0.5, calls))
        self.prices = {(a, b): rng.randrange(1, 5) for a in self.stops for b in self.stops}

    def timetable(self):
        fares = [(a + b, price, "EUR", 0, 0) for (a, b), price in self.prices.items()]
        columns = "fare_id price currency_type payment_method transfers"
        rules = as_csv("fare_id origin_id destination_id", [(a + b, a, b) for a, b in self.prices])
        files = {"fare_attributes": as_csv(columns, fares), "fare_rules": rules}
        return from_files(files_of(self.stops, self.trips, route=(0, 0), **files))

    def points(self, bend, start, end):
        start, corner, end = way(self.stops[start], self.stops[end], bend)
        first, length = dist(start, corner), dist(start, corner) + dist(corner, end)
        parts = ceil(length / 50)
        for part in range(1, parts):
            along = length * part / parts
            a, b, rest = (start, corner, along) if along < first else (corner, end, along - first)
            yield part, parts, [x + (y - x) * rest / dist(a, b) for x, y in zip(a, b, strict=True)]

    def halts(self, trip, place, is_pickup):
        """Each with its position on the trip, its time, its walk and the stop that prices it."""
        bend, calls = trip
        walks = [dist(self.stops[call[0]], place) for call in calls]
        walks[-1 if is_pickup else 0] = inf
        found = [(at, call[1], walks[at], call[0]) for at, call in enumerate(calls)]
        for at, (one, other) in enumerate(pairwise(calls)):
            points = self.points(bend, one[0], other[0])
            walk, part, parts = min((dist(point, place), *share) for *share, point in points)
            if one[2 if is_pickup else 3] != 1 and walk < min(walks[at : at + 2]):
                passes = one[1] + (other[1] - one[1]) * part // parts
                found.append((at + part / parts, passes, walk, (one if is_pickup else other)[0]))
        return [(at, when, ceil(walk), stop) for at, when, walk, stop in found if walk <= 500]

    def journeys(self, origin, destination):
        """The departure, arrival and price of each with up to two rides."""
        boards = [self.halts(trip, origin, True) for trip in self.trips]
        alights = [self.halts(trip, destination, False) for trip in self.trips]
        calls = [[(at, c[1], 0, c[0]) for at, c in enumerate(own)] for _, own in self.trips]

        def rides(starts, ends):
            pairs = ((a, b) for x, y in zip(starts, ends, strict=True) for a in x for b in y)
            return [(a, b, self.prices[a[3], b[3]]) for a, b in pairs if a[0] < b[0]]

        found = [(a[1] - a[2], b[1] + b[2], price) for a, b, price in rides(boards, alights)]
        for a, change, price in rides(boards, calls):
            for again, b, more in rides(calls, alights):
                if again[3] == change[3] and again[1] >= change[1] + 60:
                    found.append((a[1] - a[2], b[1] + b[2], price + more))
        return found

    def place(self, rng):
        bend, calls = rng.choice(self.trips)
        at = rng.randrange(2)
        point = rng.choice([*self.points(bend, calls[at][0], calls[at + 1][0])])[2]
        return point[0] + rng.uniform(-9, 9), point[1] + rng.uniform(-9, 9)


def seconds(moment):
    return (moment.replace(tzinfo=None) - MIDNIGHT).total_seconds()


@pytest.mark.parametrize("seed", range(4))
def test_the_first_journey_is_the_best(seed):
    rng = random.Random(seed)
    world, hailed = World(rng), 0
    timetable = world.timetable()
    for ends in combinations([world.place(rng) for _ in range(9)], 2):
        if dist(*ends) <= 500:
            continue
        budget, start = rng.choice((None, 2, 4)), 60 * rng.randrange(400, 520)
        every = [one for one in world.journeys(*ends) if one[2] <= (budget or inf)]
        options = {"max_transfers": 1, "max_access": 500, "max_direct": 0, "max_fare": budget}
        for arrive_by, at in ((False, start), (True, start + 9000)):
            when = MIDNIGHT + timedelta(seconds=at)
            found = timetable.journeys(
                *map(degrees, ends), when, 2, arrive_by=arrive_by, horizon="8h", **options
            )
            if arrive_by:
                best = max((leaves for leaves, arrives, _ in every if arrives <= at), default=None)
            else:
                best = min((arrives for leaves, arrives, _ in every if leaves >= at), default=None)
            times = [(seconds(j.departure), seconds(j.arrival), j.fare.amount) for j in found]
            assert (times[0][not arrive_by] if found else None) == best
            assert set(times) <= set(every)
            for journey in found:
                legs = journey.legs
                assert (legs[0].departure, legs[-1].arrival) == (journey.departure, journey.arrival)
                assert all(a.to_stop == b.from_stop for a, b in pairwise(legs))
                hailed += any(leg.hail_and_ride for leg in legs)
    assert hailed > 10
