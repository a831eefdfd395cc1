"""Checks a returned journey, leg by leg, against the rows of the feed."""

from itertools import groupby, pairwise
from typing import NamedTuple


class Ride(NamedTuple):
    vehicle: object
    board: int
    alight: int


def stamp(moment):
    return int(moment.timestamp())


def check_journey(rules, origin, destination, at, journey):
    legs = journey.legs
    assert (legs[0].departure, legs[-1].arrival) == (journey.departure, journey.arrival)
    first = at - rules.horizon if rules.arrive_by else at
    assert first <= stamp(journey.departure) <= stamp(journey.arrival) <= first + rules.horizon
    assert journey.walk_metres == sum(leg.metres or 0 for leg in legs)
    for before, after in pairwise(legs):
        assert after.departure - before.arrival == after.wait
        assert before.departure <= before.arrival <= after.departure
        assert before.to_stop == after.from_stop or after.stay_seated
        assert not before.mode == after.mode == "walk"
    rides = [leg for leg in legs if leg.mode != "walk"]
    starts, ends = rules.stops_of(origin), rules.stops_of(destination)
    if not rides:
        assert rules.direct_walk(starts, ends) == (journey.duration.seconds, journey.walk_metres)
        return
    first_walk = rules.walk_between(starts, {rides[0].from_stop.id})
    last_walk = rules.walk_between({rides[-1].to_stop.id}, ends)
    assert stamp(rides[0].departure) - first_walk[0] == stamp(journey.departure)
    assert stamp(rides[-1].arrival) + last_walk[0] == stamp(journey.arrival)
    assert journey.transfers == sum(not leg.stay_seated for leg in rides) - 1 <= rules.max_transfers
    _check_rides(rules, rides)


def _check_rides(rules, legs):
    assert not legs[0].stay_seated
    leaves_seated = [leg.stay_seated for leg in legs[1:]] + [False]
    options = [_rides_like(rules, *pair) for pair in zip(legs, leaves_seated, strict=True)]
    for leg, rides in zip(legs, options, strict=True):
        assert rides, f"no vehicle makes {leg}"
    for (before, after), (ones, others) in zip(pairwise(legs), pairwise(options), strict=True):
        if after.stay_seated:
            assert rules.stay_seated
            assert any(
                (one.alight, other.vehicle, other.board) in rules.feed.continuations(one.vehicle)
                for one in ones
                for other in others
            )
        else:
            trips = ones[0].vehicle.trip, others[0].vehicle.trip
            change = rules.change(before.to_stop.id, after.from_stop.id, *trips)
            assert stamp(before.arrival) + change[0] <= stamp(after.departure)
    if rules.via:
        called = {call.stop.id for leg in legs for call in leg.calls}
        assert called & rules.feed.platforms(rules.via)


def _rides_like(rules, leg, leaves_seated):
    feed = rules.feed
    assert feed.trips[leg.trip_id]["route_id"] == leg.route_id
    assert rules.allows_trip(feed.trips[leg.trip_id])
    assert leg.stay_seated or rules.allows_stop(leg.from_stop.id)
    assert leaves_seated or rules.allows_stop(leg.to_stop.id)
    stops = [call.stop.id for call in leg.calls]
    assert (stops[0], stops[-1]) == (leg.from_stop.id, leg.to_stop.id)
    rides = [
        Ride(vehicle, board, alight)
        for day in feed.days_around(stamp(leg.departure), feed.most_days, 1)
        for vehicle in feed.vehicles_of(leg.trip_id, day)
        for board in range(len(vehicle.calls))
        if vehicle.calls[board].stop == stops[0]
        for alight in range(board + 1, len(vehicle.calls))
        if vehicle.calls[alight].stop == stops[-1]
        and _once_each(call.stop for call in vehicle.calls[board : alight + 1]) == _once_each(stops)
    ]
    return [
        ride
        for ride in rides
        if _is_at(ride.vehicle.calls, ride.board, "departure", leg)
        and _is_at(ride.vehicle.calls, ride.alight, "arrival", leg)
        and (leg.stay_seated or ride.vehicle.calls[ride.board].boards)
        and (leaves_seated or ride.vehicle.calls[ride.alight].alights)
    ]


def _once_each(stops):
    """A stop in several rows running is one call."""
    return [stop for stop, _ in groupby(stops)]


def _is_at(calls, position, event, leg):
    """A blank time must lie between the given times around it, and be marked."""
    time, given = stamp(getattr(leg, event)), getattr(calls[position], event)
    if given is not None:
        return time == given
    before = max(call.departure for call in calls[:position] if call.departure is not None)
    after = min(call.arrival for call in calls[position:] if call.arrival is not None)
    return leg.approximate and before <= time <= after
