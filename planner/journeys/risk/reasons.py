"""Why no journey reaches `min_chance`."""

from __future__ import annotations

from math import floor

from planner.journeys.query import JourneyQuery
from planner.journeys.risk.assessment import Assessment
from planner.journeys.risk.fallbacks import FallbackFinder
from planner.journeys.search import search_page

COMPARED = 20  # journeys of the ordinary list
HALVINGS = 5


def too_risky(query: JourneyQuery) -> str | None:
    """None if there is no journey at any risk either."""
    assert query.risk is not None
    plain = at_any_risk(query)._replace(options=query.options._replace(k=COMPARED))
    if not (found := search_page(plain, 0)):
        return None
    finder, arrive_by = FallbackFinder(plain), query.options.arrive_by
    risks = [Assessment(plain, one, finder) for one in found]
    known = [c for one in risks if (c := one.holds_in_time if arrive_by else one.holds) is not None]
    why = f"No journey is known to reach `min_chance={query.risk.min_chance:g}`."
    if not known:
        return (
            f"{why} Those that there are have an on-demand ride, or a mode of which too little "
            "was observed. Leave that option out to see them."
        )
    if not (best := _highest_reached(query, floor(max(known) * 100))):
        return f"{why} Try a longer `horizon`."
    return f"{why} With `min_chance={best / 100:g}` there is one; or try a longer `horizon`."


def at_any_risk(query: JourneyQuery) -> JourneyQuery:
    assert query.risk is not None
    return query._replace(risk=query.risk._replace(min_chance=0.0), on_demand=query.risk.on_demand)


def _highest_reached(query: JourneyQuery, reached: int) -> int:
    """In hundredths. A journey that waits may be safer than any in the ordinary list."""
    assert query.risk is not None
    risk, missed = query.risk, floor(query.risk.min_chance * 100) + 1
    query = query._replace(options=query.options._replace(k=1))
    for _ in range(HALVINGS):
        if (middle := (reached + missed) // 2) <= reached:
            break
        is_reached = search_page(query._replace(risk=risk._replace(min_chance=middle / 100)), 0)
        reached, missed = (middle, missed) if is_reached else (reached, middle)
    return reached
