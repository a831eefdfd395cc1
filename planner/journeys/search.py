"""Runs the engine for a query, and cuts its itineraries into pages."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from planner import limits
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.access_egress import AccessEgress
from planner.engine.transit.flags import DISTINCT
from planner.engine.transit.itinerary import Itinerary
from planner.engine.transit.request import SearchRequest
from planner.engine.transit.router import SearchTooLarge
from planner.errors import QueryError
from planner.journeys.direct_walks import direct_walk
from planner.journeys.duplicates import SAME_JOURNEY_SECONDS
from planner.journeys.query import JourneyQuery
from planner.journeys.street_modes import TRANSIT


def search_page(query: JourneyQuery, page: int) -> list[Itinerary]:
    """Page 0 is the first k of the list, and higher pages go on with it.

    Negative pages hold the journeys on the other side of the query's time, the nearest first.
    The two lists share no journey, and each page is cut from a longer list, so none is missed.
    """
    k, is_other_side = query.options.k, page < 0
    skipped = k * (-page - 1 if is_other_side else page)
    if skipped + k > limits.JOURNEYS:
        raise QueryError(
            f"That page is past the limit of {limits.JOURNEYS:,} journeys. Ask at another time."
        )
    if query.goes_nowhere:
        return []
    if query.options.streets and query.options.streets.by != TRANSIT:
        from planner.journeys.roads.direct import street_itineraries

        return street_itineraries(query, page)
    if query.on_demand and not query.options.vias:
        from planner.journeys.on_demand.search import with_on_demand_rides

        found = with_on_demand_rides(query, is_other_side, skipped + k, _Search)
    else:
        found = _Search(query, is_other_side).itineraries(skipped + k)
    del found[:skipped]
    if is_other_side and query.options.arrive_by:
        found.sort(key=lambda one: (-one.departure, one.vehicles, one.arrival))
    elif is_other_side:
        found.sort(key=lambda one: (one.arrival, one.vehicles, -one.departure))
    return found


class _Search:
    """One run of the engine: forwards in time, or backwards on the mirrored network."""

    def __init__(self, query: JourneyQuery, is_other_side: bool) -> None:
        self.query, self.is_other_side = query, is_other_side
        context, origin, destination, _, options = query[:5]
        self.is_mirrored = options.arrive_by != is_other_side
        networks, walk, max_access = context.networks, options.walk, options.max_access
        self.access = networks.access_egress(origin, walk, max_access, True)
        self.egress = networks.access_egress(destination, walk, max_access, False)
        self.direct: AccessEgress | None = None
        if not options.filters.via:
            places, ends = (origin, destination), (self.access, self.egress)
            limit = options.longest_direct_walk
            self.direct = direct_walk(networks.walk_router(walk), places, ends, limit)
        if options.streets:
            self.access = networks.ways_to_stops(origin, options, True)
            self.egress = networks.ways_to_stops(destination, options, False)

    def itineraries(self, k: int) -> list[Itinerary]:
        found, direct = self._without_duplicates(k), self.direct
        if direct and not self.is_other_side and direct.seconds <= self.query.options.horizon:
            start = self.query.at - direct.seconds * self.is_mirrored
            end = start + direct.seconds
            rank = sum(
                one.departure > start if self.is_mirrored else one.arrival < end for one in found
            )
            found.insert(rank, Itinerary(start, end, 0, direct.metres, direct, [], None))
        return found[:k]

    def _without_duplicates(self, k: int) -> list[Itinerary]:
        context, at, options = self.query.context, self.query.at, self.query.options
        duplicates = context.networks.duplicates
        if duplicates is None or options.listing != DISTINCT or options.variants:
            return self._by_transit(k, 0)
        asked = k
        while True:
            found = self._by_transit(asked, SAME_JOURNEY_SECONDS)
            kept = duplicates.itineraries(found, self.is_mirrored)
            if self.is_other_side:
                kept = [
                    j for j in kept if (j.departure < at if self.is_mirrored else j.arrival > at)
                ]
            if len(kept) >= k or len(found) < asked:
                return kept
            asked *= 2

    def _by_transit(self, k: int, overlap: int) -> list[Itinerary]:
        """On the other side, the list starts `overlap` seconds short of the query's time."""
        context, at, options = self.query.context, self.query.at, self.query.options
        # Journeys on the other side of the query's time still compete with those on this side.
        first = at - options.horizon if options.arrive_by or self.is_other_side else at
        last = at + options.horizon if not options.arrive_by or self.is_other_side else at
        days = span = context.clock.span(first, last)
        access, egress = self.access, self.egress
        if self.is_mirrored:
            days, first, last, access, egress = days.mirrored, last, first, egress, access
        request = SearchRequest(  # by position, which takes half the time
            access,
            egress,
            days.clock(first),
            days.clock(last),
            k,
            options.listing,
            options.max_transfers + 1,
            options.slack,
            options.change_cost,
            options.variants,
            self.direct.seconds if self.direct else NEVER,
            options.filters.via,
            days.clock(at) - overlap if self.is_other_side else 0,
        )
        transfers = context.networks.transfers(options.walk, options.min_transfer, self.is_mirrored)
        router = context.networks.router(options.filters, self.is_mirrored)
        search: Callable[[SearchRequest], list[Itinerary]]
        search = partial(router.itineraries, transfers, days)
        if options.vias and options.filters.via:
            from planner.journeys.vias.search import via_router

            search = partial(via_router(self.query, self.is_mirrored).itineraries, days)
        if options.budget:
            from planner.journeys.budget import within_budget

            search = partial(
                within_budget, self.query, days=span, is_mirrored=self.is_mirrored, unlimited=search
            )
        try:
            if self.query.risk and self.query.risk.min_chance:
                from planner.journeys.risk.safe_journeys import safe_enough

                return safe_enough(self.query, request, days, search)
            return search(request)
        except SearchTooLarge:
            raise QueryError(
                "This search needs more memory than is allowed. "
                "Lower `k`, `slack`, `horizon` or `max_transfers`."
            ) from None
