"""Random feeds against a search that tries every ride, and shares no code with the planner."""

import random
from datetime import datetime, time, timedelta
from itertools import combinations, pairwise
from math import ceil, inf

import pytest

from tests.flex.feeds import at, network, ring, zone
from tests.notation import DAY

STOPS = {name: 3.01 * number for number, name in enumerate("ABCDEFGH")}
MIDNIGHT = datetime.combine(DAY, time())
CHANGE, HORIZON = 60, 6 * 3600


class World:
    def __init__(self, rng):
        self.zones = {
            f"z{n}": (low := rng.uniform(-6, 20), low + rng.uniform(4, 12)) for n in range(3)
        }
        self.group = rng.sample(sorted(STOPS), 2)
        self.timed, self.flexible = [], []
        for _ in range(14):
            times = sorted(rng.sample(range(start := rng.randrange(420, 660), start + 30, 3), 3))
            self.timed.append(
                [(s, 60 * t) for s, t in zip(rng.sample(sorted(STOPS), 3), times, strict=True)]
            )
        for _ in range(3):
            areas = rng.choices([*self.zones, "g"], k=2)
            starts = [60 * rng.randrange(420, 540) for _ in areas]
            self.flexible.append(
                [
                    (a, s, s + 60 * rng.randrange(20, 200))
                    for a, s in zip(areas, starts, strict=True)
                ]
            )

    def timetable(self, **files):
        def clock(seconds):
            return str(timedelta(seconds=seconds))

        lines = [[f"{stop} {clock(when)}" for stop, when in trip] for trip in self.timed]
        lines += [
            [f"{area} {clock(a)}-{clock(b)}" for area, a, b in trip] for trip in self.flexible
        ]
        trips = "\n".join(" | ".join([f"t{n}", *calls]) for n, calls in enumerate(lines))
        zones = [zone(name, ring(*span)) for name, span in self.zones.items()]
        return network(trips, STOPS, zones, {"g": " ".join(self.group)}, **files)

    def serves(self, area, place):
        if area == "g":
            return place in self.group
        is_used = place not in STOPS or any(place in dict(trip) for trip in self.timed)
        return is_used and self.zones[area][0] <= STOPS.get(place, place) <= self.zones[area][1]

    def on_demand(self, start, end, ready):
        metres = 1000 * abs(STOPS.get(start, start) - STOPS.get(end, end))
        driving, best = max(ceil(metres * 1.3 / (40 / 3.6)), 60), inf
        for (here, opens, closes), (there, first, last) in self.flexible:
            if metres and self.serves(here, start) and self.serves(there, end):
                pickup = max(ready, opens)
                if pickup <= closes and (arrival := max(pickup + driving, first)) <= last:
                    best = min(best, arrival)
        return best

    def earliest(self, origin, destination, start, vehicles):
        best = self.on_demand(origin, destination, start)
        by_flex = {stop: self.on_demand(origin, stop, start) + CHANGE for stop in STOPS}
        for ready, used in (({origin: start}, 0), (by_flex, 1)):
            for count in range(used + 1, vehicles + 1):
                reached = {}
                for trip in self.timed:
                    for (here, leaves), (there, arrives) in combinations(trip, 2):
                        if ready.get(here, inf) <= leaves:
                            reached[there] = min(reached.get(there, inf), arrives)
                best = min(best, reached.get(destination, inf))
                ready = {stop: when + CHANGE for stop, when in reached.items()}
                if count < vehicles:
                    best = min(
                        [best, *(self.on_demand(s, destination, t) for s, t in ready.items())]
                    )
        return best


def seconds(moment):
    return (moment.replace(tzinfo=None) - MIDNIGHT).total_seconds()


@pytest.mark.parametrize("seed", [*range(7), 8])
def test_the_first_journey_is_the_best(seed):
    rng = random.Random(seed)
    world, with_rides = World(rng), 0
    timetable, served = world.timetable(), sorted({s for trip in world.timed for s, _ in trip})
    for _ in range(30):
        ends = rng.sample([*served, *(km + 1.5 for km in STOPS.values())], 2)
        places = [end if end in STOPS else at(end) for end in ends]
        start, changes = 60 * rng.randrange(400, 560), rng.choice((0, 1, 2, 4))
        options = {"max_transfers": changes, "horizon": HORIZON, "max_direct": 0, "k": 3}
        found = timetable.journeys(*places, MIDNIGHT + timedelta(seconds=start), **options)
        expected = world.earliest(*ends, start, changes + 1)
        assert (seconds(found[0].arrival) if found else inf) == expected, (ends, start, changes)
        if not found:
            continue
        with_rides += any(leg.on_demand for journey in found for leg in journey.legs)
        end = expected + rng.choice((0, 1800))
        back = timetable.journeys(
            *places, MIDNIGHT + timedelta(seconds=end), arrive_by=True, **options
        )
        latest = seconds(back[0].departure)
        assert world.earliest(*ends, latest, changes + 1) <= end
        assert world.earliest(*ends, latest + 1, changes + 1) > end
        for journey in (*found, *back):
            check_legs(journey)
    assert with_rides


def check_legs(journey):
    legs = journey.legs
    assert (legs[0].departure, legs[-1].arrival) == (journey.departure, journey.arrival)
    for before, after in pairwise(legs):
        assert before.to_stop == after.from_stop
        assert after.departure - before.arrival == after.wait >= timedelta(seconds=CHANGE)
    for leg in legs:
        if leg.on_demand:
            assert leg.pickup_window[0] <= leg.departure <= leg.pickup_window[1]
            assert leg.drop_off_window[0] <= leg.arrival <= leg.drop_off_window[1]
