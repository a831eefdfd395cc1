"""Random small timetables for cargo, each also in the form that tests/reference/flows.py reads."""

from collections import Counter
from datetime import datetime, time
from itertools import pairwise

from hypothesis import note

from tests.notation import DAY, timetable, transfers
from tests.reference.flows import Town, Trip

NINE = 9 * 3600


def clock(seconds):
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}"


def seconds_of(moment):
    return (moment - datetime.combine(DAY, time(), moment.tzinfo)).total_seconds()


def random_calls(rng, stops, now, bans):
    calls = []
    for stop in stops:
        dwell = 60 * rng.choice((0, 0, 0, 2))
        calls.append((stop, now, now + dwell, rng.choice(bans)))
        now += dwell + 60 * rng.choice((0, 1, 3, 5))
    return calls


def random_town(rng, most_routes=6):
    """The reference's town, the timetable, and the options that go with them."""
    names, trips = "ABCDEF"[: rng.randint(3, 6)], []
    bans = rng.choice(([""], ["", "", "", "", "", "in", "out", "pass"]))
    for route in map(str, range(rng.randint(2, most_routes))):
        stops = rng.sample(names, rng.randint(2, min(4, len(names))))
        for _ in range(rng.randint(1, 3)):
            calls = random_calls(rng, stops, NINE + 60 * rng.randint(-4, 35), bans)
            trips.append(Trip(f"t{len(trips)}", route, calls))
            if rng.random() < 0.25:
                onward = [stops[-1], *rng.sample(sorted(set(names) - {stops[-1]}), 2)]
                trips[-1] = trips[-1]._replace(goes_on_as=f"t{len(trips)}")
                calls = random_calls(rng, onward, calls[-1][2] + 60, bans)
                trips.append(Trip(f"t{len(trips)}", rng.choice((route, "0")), calls))
    north, at = {}, 0.0  # near enough that the import takes no ride for impossibly fast
    for stop in sorted({call[0] for trip in trips for call in trip.calls}):
        north[stop] = at = at + rng.choice((119.3, 290.4, 410.1, 410.1, 410.1))
    capacity = {trip.route: rng.choice((1, 2, 3, 7, 2.5)) for trip in trips}
    town = Town(
        trips, capacity, north, (NINE, NINE + 60 * rng.choice((20, 60))), rng.choice((0, 0, 120))
    )
    note(str(town))
    options = {"date": DAY, "between": "-".join(map(clock, town.window)), "handling": town.handling}
    return town, _timetable(town), options | {"route_capacity": capacity}


def _timetable(town):
    lines = [
        f"{trip.route}/{trip.name} days=wed | "
        + " | ".join(f"{stop} {clock(a)}-{clock(d)} {ban}" for stop, a, d, ban in trip.calls)
        for trip in town.trips
    ]
    links = [f"/{trip.name} /{trip.goes_on_as} 4" for trip in town.trips if trip.goes_on_as]
    return timetable("\n".join(lines), metres=town.north, transfers=transfers(*links))


def calls_of(town, load):
    """The positions in its trip at which a load begins and ends."""
    stops = [call[0] for call in next(t for t in town.trips if t.name == load.trip_id).calls]
    return stops.index(load.from_stop.id), stops.index(load.to_stop.id)


def check_lot(town, lot, origin, destination, ready):
    """It rides real vehicles, is in time for each, and is loaded only where that is allowed."""
    trips = {trip.name: trip for trip in town.trips}
    loadings, unloadings = (
        {one[0][:2] for one in own} for own in (town.loadings(), town.unloadings())
    )
    at, now = origin, max(ready, town.window[0])
    for before, leg, after in zip((None, *lot.legs), lot.legs, (*lot.legs[1:], None), strict=False):
        (first, last), calls = calls_of(town, leg), trips[leg.trip_id].calls
        assert first < last
        assert (seconds_of(leg.departure), seconds_of(leg.arrival)) == (
            calls[first][2],
            calls[last][1],
        )
        if leg.stays_aboard:
            assert (trips[before.trip_id].goes_on_as, at, first) == (leg.trip_id, calls[0][0], 0)
        else:
            assert (leg.trip_id, first) in loadings
            assert now + town.walk(at, leg.from_stop.id) + town.handling <= calls[first][2]
        assert (leg.trip_id, last) in unloadings or after.stays_aboard
        assert leg.amount == lot.amount
        at, now = leg.to_stop.id, calls[last][1]
    assert seconds_of(lot.arrival) == now + town.walk(at, destination)


def check_no_overload(town, loads):
    aboard = Counter()
    for load in loads:
        first, last = calls_of(town, load)
        for hop in pairwise(range(first, last + 1)):
            aboard[load.trip_id, hop] += load.amount
            assert aboard[load.trip_id, hop] <= town.capacity[load.route] + 1e-7
