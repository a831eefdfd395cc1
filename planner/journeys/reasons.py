"""Why a query has no journey, and when the next one runs."""

from __future__ import annotations

from datetime import datetime
from math import ceil
from typing import Any, NamedTuple

from planner import limits
from planner.engine.transit.flags import BEST
from planner.journeys.journey import Journey
from planner.journeys.options import LONGEST_HORIZON, Filters
from planner.journeys.search import Question
from planner.model.service_days import DAY, service_day_start
from planner.places.finder import Place
from planner.text import counted, distance, moment, printable, span_of_time

WEEK = 7 * DAY
WEEKS_SEARCHED = 53


class Reason(NamedTuple):
    text: str
    next_service: datetime | None = None


def explain(question: Question, page: int) -> Reason:
    options = question.options
    if question.is_one_place and not options.filters.via:
        return Reason("The origin and the destination are the same place.")
    if page < 0 or (page > 0 and question.page(0)):
        hours = span_of_time(options.horizon)
        return Reason(f"There are no more journeys within {hours}. Try a longer --horizon.")
    if options.filters.modes == frozenset(["walk"]) and not options.filters.via:
        flag = _walk_flag(question)
        return Reason(f"No walk within {flag} leads there. Try a longer {flag}.")
    for place, is_origin in ((question.origin, True), (question.destination, False)):
        if text := _out_of_reach(question, place, is_origin):
            return Reason(text)
    if journey := _first(question, max_transfers=limits.TRANSFERS):
        return Reason(_needs_changes(question, journey), journey.departure)
    blocking = _blocking_filters(question)
    why = f"No journey {_within(question)}" + (f" with {blocking}." if blocking else ".")
    journey = _nearest_in_time(question)
    if journey:
        return Reason(f"{why} {_describe_next(question, journey)}", journey.departure)
    if blocking:
        return Reason(f"{why} Without that, there is one.")
    return Reason(f"{why} {_never(question)}")


def _walk_flag(question: Question) -> str:
    are_stops = question.origin.numbers and question.destination.numbers
    return "--max-walk" if are_stops else "--max-access"


def _within(question: Question) -> str:
    hours = span_of_time(question.options.horizon)
    if question.options.arrive_by:
        return f"leaves and arrives in the {hours} before that time"
    return f"arrives within {hours} of that time"


def _first(question: Question, at: int | None = None, **changed: Any) -> Journey | None:
    options = question.options._replace(k=1, listing=BEST, **changed)
    journeys = question._replace(at=at or question.at, options=options).page(0)
    return journeys[0] if journeys else None


def _out_of_reach(question: Question, place: Place, is_origin: bool) -> str | None:
    context, options = question.context, question.options
    is_served = context.networks.feed.stop_index.is_served
    ends = context.networks.ends(place, options.walk, options.max_access, is_origin)
    if any(is_served[stop] for stop in ends):
        return None
    name, lat, lon = printable(place.stop.name), place.stop.lat, place.stop.lon
    if place.numbers:
        text = f"No vehicle calls at {name}, or within --max-walk of it."
    else:
        text = f"No stop is within {distance(options.max_access)} (--max-access) of {name}."
    nearest = context.places.nearest(lat, lon) if lat is not None and lon is not None else None
    if nearest is None or lat is None or lon is None:
        return text
    swapped = context.places.nearest(lon, lat) if not place.numbers and abs(lon) <= 90 else None
    if swapped and swapped[1] < min(nearest[1] / 10, 50_000):
        return f"{text} Latitude comes first: did you mean {lon},{lat}?"
    text += f" The nearest is {printable(nearest[0].name)}, {distance(nearest[1])} away"
    return (
        text
        + " in a straight line, and farther on foot"
        * bool(context.networks.feed.transfer_model.map)
        + "."
    )


def _needs_changes(question: Question, journey: Journey) -> str:
    return (
        f"No journey {_within(question)} with at most "
        f"{counted(question.options.max_transfers, 'change')}. With --max-transfers "
        f"{journey.transfers}, one leaves on {moment(journey.departure)}."
    )


def _blocking_filters(question: Question) -> str:
    """The filter whose removal gives a journey; or all that are set, if it takes more than one."""
    filters, plain = question.options.filters, Filters()
    flags = ("modes", "avoid-route", "avoid-stop", "via", "wheelchair", "bikes", "no-stay-seated")
    used = {
        name: f"--{flag}"
        for name, flag in zip(Filters._fields, flags, strict=True)
        if getattr(filters, name) != getattr(plain, name)
    }
    for names in [[name] for name in used] + [list(used)] * (len(used) > 1):
        eased = filters._replace(**{name: getattr(plain, name) for name in names})
        walk = question.options.walk._replace(wheelchair=eased.wheelchair)
        if _first(question, filters=eased, walk=walk):
            return " and ".join(used[name] for name in names)
    return ""


def _nearest_in_time(question: Question) -> Journey | None:
    """The first journey in the query's direction, or failing that the next to leave."""
    clock = question.context.clock
    first, last = (
        service_day_start(day.toordinal(), clock.info.time_zone)
        for day in (clock.info.first_date, clock.info.last_date)
    )
    latest_time = clock.feed.details.latest_time
    horizon = min(WEEK + 2 * latest_time + DAY, LONGEST_HORIZON)
    for arrive_by in dict.fromkeys((question.options.arrive_by, False)):
        for week in range(WEEKS_SEARCHED):
            at = question.at + week * (-WEEK if arrive_by else WEEK)
            if not first - DAY <= at <= last + latest_time + DAY:
                break
            eased = {"arrive_by": arrive_by, "horizon": horizon}
            if journey := _first(question, at, **eased, max_transfers=limits.TRANSFERS):
                too_many = journey.transfers > question.options.max_transfers
                return (_first(question, at, **eased) if too_many else None) or journey
    return None


def _describe_next(question: Question, journey: Journey) -> str:
    options = question.options
    is_before = journey.departure.timestamp() < question.at and options.arrive_by
    is_before &= journey.arrival.timestamp() <= question.at
    text = (
        f"The {'last before then' if is_before else 'next'} leaves on {moment(journey.departure)}"
    )
    text += f" and arrives on {moment(journey.arrival)}"
    if journey.transfers > options.max_transfers:
        text += f", with {counted(journey.transfers, 'change')} (see --max-transfers)"
    if options.arrive_by and not is_before:
        return f"{text}. Try that time."
    far_end = journey.departure if options.arrive_by else journey.arrival
    hours = ceil(abs(far_end.timestamp() - question.at) / 3600)
    horizon = f"{hours}h" if hours <= 48 else f"{ceil(hours / 24)}d"
    return f"{text}. Try " + (f"--horizon {horizon}." if hours <= 7 * 24 else "that date.")


def _never(question: Question) -> str:
    last = question.context.clock.info.last_date
    ends_sooner = service_day_start(last.toordinal(), "UTC") < question.at + WEEKS_SEARCHED * WEEK
    until = f"up to the feed's last date, {last}" if ends_sooner else "in the year that follows"
    flag = _walk_flag(question)
    return f"Nor is there one {until}. Try another date or a nearby stop, or a longer {flag}."
