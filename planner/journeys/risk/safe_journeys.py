"""The journeys that reach `min_chance`."""

from __future__ import annotations

from collections.abc import Callable

from planner.engine.risk.results import Safety
from planner.engine.transit.flags import ALL
from planner.engine.transit.itinerary import Itinerary
from planner.engine.transit.request import SearchRequest
from planner.engine.transit.service_days import ServiceDays
from planner.journeys.legs import journeys_of
from planner.journeys.query import JourneyQuery
from planner.journeys.risk.assessment import Assessment
from planner.journeys.risk.fallbacks import FallbackFinder
from planner.journeys.risk.models import safe_router

ROUNDING = 1e-9  # so that the order in which chances are multiplied decides nothing
MORE_WITH_A_BUDGET = 50


def safe_enough(
    query: JourneyQuery,
    request: SearchRequest,
    days: ServiceDays,
    at_any_risk: Callable[[SearchRequest], list[Itinerary]],
) -> list[Itinerary]:
    """The first k. `at_any_risk` is the search with all the other options."""
    assert query.risk is not None
    # Journeys on the other side of an arrive-by time are not meant to be there by then.
    safety = Safety(query.risk.min_chance - ROUNDING, query.options.arrive_by and days.is_mirrored)
    safety = safety._replace(least_chance=max(safety.least_chance, ROUNDING))
    router, budget = safe_router(query, days.is_mirrored), query.options.budget
    if budget is None:
        return router.itineraries(days, request, safety)
    longer = request._replace(k=request.k + MORE_WITH_A_BUDGET)
    safe = router.itineraries(days, longer, safety)
    priced = zip(safe, journeys_of(query, safe), strict=True)
    found = [one for one, journey in priced if budget.allows(journey.fare)]
    found += [one for one in at_any_risk(longer) if _is_safe(query, one, safety)]
    return _merged(found, request, days.is_mirrored)


def _is_safe(query: JourneyQuery, itinerary: Itinerary, safety: Safety) -> bool:
    risk = Assessment(query, itinerary, FallbackFinder(query))
    chance = risk.holds_in_time if safety.must_be_on_time else risk.holds
    return chance is not None and chance >= safety.least_chance


def _merged(found: list[Itinerary], request: SearchRequest, is_mirrored: bool) -> list[Itinerary]:
    def place(one: Itinerary) -> tuple[int, int, int]:
        if is_mirrored:
            return -one.departure, one.vehicles, one.arrival
        return one.arrival, one.vehicles, -one.departure

    def repeats(one: Itinerary, earlier: Itinerary) -> bool:
        if request.listing == ALL:
            return one.rides == earlier.rides
        return earlier.vehicles <= one.vehicles and place(earlier)[2] <= place(one)[2]

    kept: list[Itinerary] = []
    for one in sorted(found, key=place):
        if not any(repeats(one, earlier) for earlier in kept):
            kept.append(one)
    return kept[: request.k]
