"""Which of several joined feeds a source is for."""

from __future__ import annotations

from planner.realtime.message import Message
from planner.realtime.schedule_index import Ids, ScheduleIndex
from planner.realtime.sources import Unusable


def ids_for(plan: ScheduleIndex, message: Message, member: str | None) -> Ids:
    """The feed that was named, else the one that knows the most of the source's ids."""
    if len(plan.members) == 1:
        return Ids(plan, "")
    if member is not None:
        return Ids(plan, f"{member}:")
    prefixes = [f"{name}:" for name in plan.members] + [""]
    scores = [_known_ids(Ids(plan, prefix), message) for prefix in prefixes]
    best = [prefix for prefix, score in zip(prefixes, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and (max(scores) or message.alerts):
        names = " and ".join(prefix[:-1] for prefix in best if prefix)
        raise Unusable(f"fits {names} alike; put its feed's name before it, as {best[0][:-1]}=…")
    return Ids(plan, best[0])


def _known_ids(ids: Ids, message: Message) -> int:
    selectors = [one for entity in message.alerts for one in entity.selectors]
    trips = [update.trip for update in message.updates] + [one.trip for one in selectors]
    routes = {trip.route_id for trip in trips} | {one.route_id for one in selectors}
    stops = {stop.stop_id for update in message.updates for stop in update.stops}
    stops |= {one.stop_id for one in selectors}
    agencies = {ids.prefix + one.agency_id for one in selectors if one.agency_id}
    numbers = (
        *(ids.trip(trip.trip_id) for trip in trips),
        *map(ids.route, routes),
        *map(ids.stop, stops),
    )
    known_agencies = agencies.intersection(ids.plan.feed.routes.agency_id) if agencies else ()
    return sum(number >= 0 for number in numbers) + len(known_agencies)
