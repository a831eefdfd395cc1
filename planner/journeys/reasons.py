"""Why a query has no journey, and when the next one runs."""

from __future__ import annotations

from datetime import datetime
from math import ceil
from typing import Any, NamedTuple

from planner import limits
from planner.engine.transit.access_egress import WALK
from planner.engine.transit.flags import BEST
from planner.journeys.filters import Filters
from planner.journeys.journey import Journey
from planner.journeys.legs import journeys_of
from planner.journeys.query import JourneyQuery
from planner.journeys.search import search_page
from planner.model.service_days import DAY, service_day_start
from planner.places.finder import Place
from planner.text import counted, distance, moment, printable, span_of_time

WEEK = 7 * DAY
WEEKS_SEARCHED = 53


class Reason(NamedTuple):
    text: str
    next_service: datetime | None = None


def explain(query: JourneyQuery, page: int) -> Reason:
    options = query.options
    if query.goes_nowhere:
        return Reason("The origin and the destination are the same place.")
    if options.streets:
        from planner.journeys.roads.remarks import street_reason

        if text := street_reason(query, page):
            return Reason(text)
    if page < 0 or (page > 0 and search_page(query, 0)):
        hours = span_of_time(options.horizon)
        return Reason(f"There are no more journeys within {hours}. Try a longer `horizon`.")
    if query.risk and query.risk.min_chance:
        from planner.journeys.risk.reasons import at_any_risk, too_risky

        text = too_risky(query)
        return Reason(text) if text else explain(at_any_risk(query), page)
    if options.filters.modes == frozenset([WALK]) and not options.filters.via:
        option = _walk_option(query, "`max_direct`")
        return Reason(f"No walk within {option} leads there. Try a longer {option}.")
    if query.context.feed.on_demand and (reason := _on_demand_reason(query)):
        return reason
    for place, is_origin in ((query.origin, True), (query.destination, False)):
        if text := _out_of_reach(query, place, is_origin):
            return Reason(text)
    # This comes first, as a search within a budget with any number of changes is slow.
    if options.budget and (journey := _first(query, budget=None)):
        price = f"costs {journey.fare}" if journey.fare else "has no known fare"
        return Reason(
            f"No journey that {_within(query)} is known to be within `max_fare`. "
            f"Without that there is one, which {price}."
        )
    if journey := _first(query, max_transfers=limits.TRANSFERS):
        return Reason(_needs_changes(query, journey), journey.departure)
    blocking = _blocking_filters(query)
    why = f"No journey {_within(query)}" + (f" with {blocking}." if blocking else ".")
    journey = _nearest_in_time(query)
    if journey:
        return Reason(f"{why} {_describe_next(query, journey)}", journey.departure)
    if blocking:
        return Reason(f"{why} Without that, there is one.")
    if options.budget:
        return Reason(f"{why} Nor is there one within `max_fare` in the week that follows.")
    return Reason(f"{why} {_never(query)}")


def _on_demand_reason(query: JourneyQuery) -> Reason | None:
    if not query.on_demand:
        if _first(query._replace(on_demand=True)):
            return Reason(f"No journey {_within(query)} without an on-demand ride.")
    elif query.booked_at is not None and _first(query._replace(booked_at=None)):
        why = f"It is too late to book the on-demand rides of a journey that {_within(query)}."
        if journey := _nearest_in_time(query):
            return Reason(f"{why} {_describe_next(query, journey)}", journey.departure)
        return Reason(why)
    return None


def _walk_option(query: JourneyQuery, for_coordinates: str) -> str:
    are_stops = query.origin.walk_stops and query.destination.walk_stops
    return "`max_walk`" if are_stops else for_coordinates


def _within(query: JourneyQuery) -> str:
    hours = span_of_time(query.options.horizon)
    if query.options.arrive_by:
        return f"leaves and arrives in the {hours} before that time"
    return f"arrives within {hours} of that time"


def _first(query: JourneyQuery, at: int | None = None, **changed: Any) -> Journey | None:
    options = query.options._replace(k=1, listing=BEST, **changed)
    query = query._replace(at=at or query.at, options=options)
    journeys = journeys_of(query, search_page(query, 0))
    return journeys[0] if journeys else None


def _out_of_reach(query: JourneyQuery, place: Place, is_origin: bool) -> str | None:
    context, options = query.context, query.options
    is_served = context.feed.stop_index.is_served
    ends = context.networks.ways_to_stops(place, options, is_origin)
    if any(is_served[stop] for stop in ends):
        return None
    if query.on_demand:
        from planner.journeys.on_demand.hailing import with_hailing
        from planner.journeys.on_demand.search import ride_finder

        ways = with_hailing(query).context.networks.access_egress
        is_hailed = len(ways(place, options.walk, options.max_access, is_origin)) > len(ends)
        if is_hailed or ride_finder(query).points(place, is_origin):
            return None
    name, lat, lon = printable(place.stop.name), place.stop.lat, place.stop.lon
    on_foot = options.walk._replace(wheelchair=False)
    ends = context.networks.access_egress(place, on_foot, options.max_access, is_origin)
    if any(is_served[stop] for stop in ends):
        return f"No step-free way (`wheelchair`) joins {name} to any of the stops near it."
    if place.numbers:
        text = f"No vehicle calls at {name}, or within `max_walk` of it."
    else:
        text = f"No stop is within {distance(options.max_access)} (`max_access`) of {name}."
    if query.on_demand and context.feed.on_demand and len(context.feed.on_demand.zones.id):
        text += " It is in no on-demand zone."
    nearest = context.places.nearest(lat, lon) if lat is not None and lon is not None else None
    if nearest is None or lat is None or lon is None:
        return text
    swapped = context.places.nearest(lon, lat) if not place.numbers and abs(lon) <= 90 else None
    if swapped and swapped[1] < min(nearest[1] / 10, 50_000):
        return f"{text} Latitude comes first: did you mean {lon},{lat}?"
    model = context.feed.transfer_model
    has_detours = bool(model.map or len(model.pathways.head))
    text += f" The nearest is {printable(nearest[0].name)}, {distance(nearest[1])} away"
    return text + " in a straight line, and farther on foot" * has_detours + "."


def _needs_changes(query: JourneyQuery, journey: Journey) -> str:
    return (
        f"No journey {_within(query)} with at most "
        f"{counted(query.options.max_transfers, 'change')}. "
        f"With `max_transfers={journey.transfers}`, one leaves on {moment(journey.departure)}."
    )


def _blocking_filters(query: JourneyQuery) -> str:
    """The filter whose removal gives a journey; or all that are set, if it takes more than one."""
    filters = query.options.filters
    used = filters.in_use()
    for names in [[name] for name in used] + [used] * (len(used) > 1):
        eased = filters.without(names)
        walk = query.options.walk._replace(wheelchair=eased.wheelchair)
        if _first(query, filters=eased, walk=walk):
            return " and ".join(map(_filter_as_set, names))
    return ""


def _filter_as_set(name: str) -> str:
    return f"`{name}=False`" if Filters._field_defaults[name] is True else f"`{name}`"


def _nearest_in_time(query: JourneyQuery) -> Journey | None:
    """The first journey in the query's direction, or failing that the next to leave."""
    clock = query.context.clock
    weeks = 1 if query.options.budget else WEEKS_SEARCHED  # a search by fare is slower
    first, last = (
        service_day_start(day.toordinal(), clock.info.time_zone)
        for day in (clock.info.first_date, clock.info.last_date)
    )
    latest_time = clock.feed.details.latest_time
    horizon = min(WEEK + 2 * latest_time + DAY, limits.HORIZON_SECONDS)
    for arrive_by in dict.fromkeys((query.options.arrive_by, False)):
        for week in range(weeks):
            at = query.at + week * (-WEEK if arrive_by else WEEK)
            if not first - DAY <= at <= last + latest_time + DAY:
                break
            eased = {"arrive_by": arrive_by, "horizon": horizon}
            if journey := _first(query, at, **eased, max_transfers=limits.TRANSFERS):
                too_many = journey.transfers > query.options.max_transfers
                return (_first(query, at, **eased) if too_many else None) or journey
    return None


def _describe_next(query: JourneyQuery, journey: Journey) -> str:
    options = query.options
    is_before = journey.departure.timestamp() < query.at and options.arrive_by
    is_before &= journey.arrival.timestamp() <= query.at
    text = (
        f"The {'last before then' if is_before else 'next'} leaves on {moment(journey.departure)}"
    )
    text += f" and arrives on {moment(journey.arrival)}"
    if journey.transfers > options.max_transfers:
        text += f", with {counted(journey.transfers, 'change')} (see `max_transfers`)"
    if options.arrive_by and not is_before:
        return f"{text}. Try that time."
    far_end = journey.departure if options.arrive_by else journey.arrival
    hours = ceil(abs(far_end.timestamp() - query.at) / 3600)
    horizon = f"{hours}h" if hours <= 48 else f"{ceil(hours / 24)}d"
    return f"{text}. Try " + (f"`horizon={horizon}`." if hours <= 7 * 24 else "that date.")


def _never(query: JourneyQuery) -> str:
    last = query.context.clock.info.last_date
    ends_sooner = service_day_start(last.toordinal(), "UTC") < query.at + WEEKS_SEARCHED * WEEK
    until = f"up to the feed's last date, {last}" if ends_sooner else "in the year that follows"
    option = _walk_option(query, "`max_access`")
    return f"Nor is there one {until}. Try another date or a nearby stop, or a longer {option}."
