"""What a result must tell beyond its own list: cancellations, and the alerts of its places.

Cancellations are found by asking the same question of the network in which nothing is cancelled.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from math import inf
from typing import NamedTuple

from planner import limits
from planner.engine.transit.itinerary import Itinerary
from planner.errors import QueryError
from planner.journeys.context import RoutingContext
from planner.journeys.journey import Journey, Leg
from planner.journeys.legs import journeys_of
from planner.journeys.live_rides import LiveReader, Loss
from planner.journeys.query import JourneyQuery
from planner.journeys.search import search_page
from planner.realtime.message import Alert

MAX_CANCELLED = 5  # on a page, or k if that is more
WIDER_SEARCH = 4  # as a multiple of the journeys that could be shown


class _Span(NamedTuple):
    """The part of a list that one page covers, in ranks."""

    after: float
    until: float


def cancelled_journeys(
    query: JourneyQuery, page: int, listed: Sequence[Itinerary]
) -> tuple[Journey, ...]:
    """Those that would have been on this page, one for each run that is lost.

    `page` is as in `search_page`, and `listed` is what that gave.
    """
    context = _with_losses(query.context)
    if context is None:
        return ()
    is_backwards, k = query.options.arrive_by != (page < 0), query.options.k
    span, lost = _span_of_page(query, page, listed, is_backwards), []
    query, most = query._replace(context=context), max(k, MAX_CANCELLED)
    pages = -page if page < 0 else page + 1
    # Mostly nothing is lost, and one journey past the end of the page shows that.
    for size in (k * pages + 1, (k + most) * pages, WIDER_SEARCH * (k + most) * pages):
        wanted = min(size, limits.JOURNEYS)
        wider = query._replace(options=query.options._replace(k=wanted))
        found: list[Itinerary] = []
        with suppress(QueryError):  # past a limit: the page is still worth giving
            found = search_page(wider, -1 if page < 0 else 0)
            on_page = [one for one in found if span.after < _rank(one, is_backwards) <= span.until]
            lost = [*_lost_journeys(query, on_page)]
        is_past_page = any(_rank(one, is_backwards) > span.until for one in found)
        if len(found) < wanted or len(lost) >= most or is_past_page:
            break
    return tuple(lost[-most:] if page < 0 else lost[:most])


def _rank(itinerary: Itinerary, is_backwards: bool) -> int:
    return -itinerary.departure if is_backwards else itinerary.arrival


def _span_of_page(
    query: JourneyQuery, page: int, listed: Sequence[Itinerary], is_backwards: bool
) -> _Span:
    def end_of(itineraries: Sequence[Itinerary]) -> float:
        is_full = len(itineraries) >= query.options.k
        return max(_rank(one, is_backwards) for one in itineraries) if is_full else inf

    if page in (0, -1):
        return _Span(-inf, end_of(listed))
    return _Span(end_of(search_page(query, page - 1 if page > 0 else page + 1)), end_of(listed))


def _lost_journeys(query: JourneyQuery, itineraries: list[Itinerary]) -> Iterator[Journey]:
    reader = query.context.reader
    seen: set[tuple[int, int]] = set()
    assert isinstance(reader, LiveReader)
    for itinerary, journey in zip(itineraries, journeys_of(query, itineraries), strict=True):
        rides = itinerary.rides
        stays_seated = [*(ride.is_seated for ride in rides), False]
        losses = [
            reader.loss(ride, not stays_seated[at], not stays_seated[at + 1])
            for at, ride in enumerate(rides)
        ]
        runs = {
            (ride.trip, ride.day_start) for ride, loss in zip(rides, losses, strict=True) if loss
        }
        if runs and not runs & seen and not any(loss and loss.is_hidden for loss in losses):
            seen |= runs
            legs = (leg for leg in journey.legs if leg.is_timetabled)
            for leg, loss in zip(legs, losses, strict=True):
                _mark(leg, loss)
            yield journey


def _mark(leg: Leg, loss: Loss | None) -> Leg:
    if loss:
        leg.is_cancelled, leg.skipped_stop = True, loss.skipped_stop
    return leg


def _with_losses(context: RoutingContext) -> RoutingContext | None:
    """The network in which nothing is cancelled, skipped or closed; None if it is this one."""
    return context.reader.with_losses if isinstance(context.reader, LiveReader) else None


def journey_alerts(
    query: JourneyQuery, listed: Sequence[Journey], cancelled: Sequence[Journey]
) -> tuple[Alert, ...]:
    """The alerts of the origin and the destination that none of these journeys has."""
    context, options = query.context, query.options
    stops: list[int] = []
    for place, is_origin in ((query.origin, True), (query.destination, False)):
        stops += place.numbers
        if not listed:
            stops += context.networks.access_egress(
                place, options.walk, options.max_access, is_origin
            )
    times = [int(time.timestamp()) for one in listed for time in (one.departure, one.arrival)]
    far_end = query.at + (-options.horizon if options.arrive_by else options.horizon)
    shown = (alert for one in (*listed, *cancelled) for leg in one.legs for alert in leg.alerts)
    return other_alerts(context, stops, [query.at, *(times or [far_end])], not listed, shown)


def other_alerts(
    context: RoutingContext,
    stops: Sequence[int],
    times: Sequence[int],
    is_empty: bool,
    shown: Iterable[Alert],
) -> tuple[Alert, ...]:
    """The alerts of these stops over these times; for an empty result, those of their lines too."""
    if not isinstance(context.reader, LiveReader):
        return ()
    found = context.reader.alerts.at_stops(stops, min(times), max(times), is_empty)
    known = set(shown) if found else ()
    return tuple(alert for alert in found if alert not in known)
