"""An itinerary as its vehicles, each with the chances of getting on and of being carried."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import TYPE_CHECKING, NamedTuple

from planner.engine.transit.itinerary import Ride

if TYPE_CHECKING:
    from planner.engine.risk.change_times import ChangeTimes
    from planner.engine.risk.delays import Delays


class Vehicle(NamedTuple):
    """One or more rides, between which one stays seated."""

    rides: list[Ride]
    left: Ride | None  # the ride before it
    spare: int = 0  # seconds, at the change from that ride
    is_guaranteed: bool = False


class Chances(NamedTuple):
    """Of one vehicle."""

    gap: float  # the gap before it is long enough
    picks_up: float  # it runs, and calls where one boards
    sets_down: float  # its last trip runs, and calls where one alights
    carries: float  # all its trips run, and it calls at both ends


def vehicles_of(rides: Sequence[Ride], times: ChangeTimes, left: Ride | None) -> list[Vehicle]:
    vehicles: list[Vehicle] = []
    for ride in rides:
        if ride.is_seated:
            vehicles[-1].rides.append(ride)
        elif left is None:
            vehicles.append(Vehicle([ride], None))
        else:
            seconds, is_guaranteed = times.between(left.alight_call, ride.board_call)
            spare = ride.departure - left.arrival - seconds
            vehicles.append(Vehicle([ride], left, spare, is_guaranteed))
        left = ride
    return vehicles


def chances_of(vehicle: Vehicle, delays: Delays) -> Chances | None:
    """None unless its kind of vehicle has been observed. `gap` is 0 if that before it has not."""
    own = []
    for ride in vehicle.rides:
        if (found := delays.of_ride(ride.trip, ride.board_call, ride.alight_call)) is None:
            return None
        own.append(found)
    (first_runs, boards, _), (last_runs, _, alights) = own[0], own[-1]
    gap, left, ride = 1.0, vehicle.left, vehicle.rides[0]
    if left and not vehicle.is_guaranteed:
        ends = left.trip, left.alight_call, ride.trip, ride.board_call
        gap = delays.of_change(*ends, vehicle.spare)
    carries = prod(one[0] for one in own) * boards * alights
    return Chances(gap, first_runs * boards, last_runs * alights, carries)
