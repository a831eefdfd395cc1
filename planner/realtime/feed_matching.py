"""Matching a source to one feed of a network of several."""

from __future__ import annotations

from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import FeedMessage
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.sources import UnusableSource


def resolver_for(schedule: ScheduleIndex, message: FeedMessage, member: str | None) -> IdResolver:
    """For the feed that the user named, or else the one that has most of the source's ids."""
    if len(schedule.members) == 1:
        return IdResolver(schedule, "")
    if member is not None:
        return IdResolver(schedule, f"{member}:")
    prefixes = [f"{name}:" for name in schedule.members] + [""]
    scores = [_count_known_ids(IdResolver(schedule, prefix), message) for prefix in prefixes]
    best = [prefix for prefix, score in zip(prefixes, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and (max(scores) or message.alerts):
        names = " and ".join(prefix[:-1] for prefix in best if prefix)
        raise UnusableSource(
            f"fits {names} alike; put its feed's name before it, as {best[0][:-1]}=…"
        )
    return IdResolver(schedule, best[0])


def _count_known_ids(resolver: IdResolver, message: FeedMessage) -> int:
    informed_entities = [one for entity in message.alerts for one in entity.informed_entities]
    trips = [update.trip for update in message.updates] + [one.trip for one in informed_entities]
    trips += [position.trip for position in message.vehicles]
    trips += [position.trip for position in message.positions]
    routes = {trip.route_id for trip in trips} | {one.route_id for one in informed_entities}
    stops = {stop.stop_id for update in message.updates for stop in update.stops}
    stops |= {one.stop_id for one in informed_entities}
    agencies = {resolver.prefix + one.agency_id for one in informed_entities if one.agency_id}
    numbers = (
        *(resolver.trip(trip.trip_id) for trip in trips),
        *map(resolver.route, routes),
        *map(resolver.stop, stops),
    )
    known_agencies = (
        agencies.intersection(resolver.schedule.feed.routes.agency_id) if agencies else ()
    )
    return sum(number >= 0 for number in numbers) + len(known_agencies)
