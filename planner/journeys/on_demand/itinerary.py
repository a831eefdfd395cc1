"""An itinerary that starts or ends with an on-demand ride, or between two stops."""

from __future__ import annotations

from planner.engine.structures.buffers import NONE
from planner.engine.transit.access_egress import AccessEgress
from planner.engine.transit.itinerary import Itinerary
from planner.flex.runs import DatedRide


class HailWalk(AccessEgress):
    """A walk to or from a point of `HailAndRide`. Its `stop` is that of its ride."""

    point: int


class HailedItinerary(Itinerary):
    """Its access or its egress is a `HailWalk`.

    The ride there has the times at the point, but the stop and the call before or after it.
    """


class OnDemandItinerary(Itinerary):
    """`rides` are the timed ones. A ride from origin to destination is `before`."""

    before: DatedRide | None
    after: DatedRide | None


def joined(
    before: DatedRide | None, timed: Itinerary | None, after: DatedRide | None
) -> OnDemandItinerary:
    """The access and egress of `timed` count only where no on-demand ride takes their place."""
    own = [one for one in (before, after) if one]
    rides = timed.rides if timed else []
    access = timed.access if timed else AccessEgress(NONE, 0, 0, NONE)
    egress = timed.egress if timed else None
    departure, arrival = (timed.departure, timed.arrival) if timed else (0, 0)
    if before:
        departure = before.pickup - before.ride.start.seconds
        access = AccessEgress(access.stop, 0, 0, access.stop)
    if after or not timed:
        last = own[-1]
        arrival, egress = last.pickup + last.ride.seconds + last.ride.end.seconds, None
    metres = sum(one.ride.start.metres + one.ride.end.metres for one in own)
    metres += timed.metres if timed else 0
    vehicles = len(own) + (timed.vehicles if timed else 0)
    whole = OnDemandItinerary(departure, arrival, vehicles, metres, access, rides, egress)
    whole.before, whole.after = before, after
    return whole
