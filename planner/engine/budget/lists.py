"""The lists of journeys within a budget, by the rules of docs/journeys.md.

A journey's `start` and `end` are on the clock of its list, which runs backwards for arrive-by.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

from planner.engine.budget.results import FoundJourney
from planner.engine.transit.flags import DISTINCT, NOTABLE_WALK
from planner.engine.transit.itinerary import Itinerary
from planner.engine.transit.request import SearchRequest


class Candidate(NamedTuple):
    """Its first three fields give the list's order."""

    end: int
    vehicles: int
    minus_start: int
    metres: int
    shortfall: int
    number: int  # so that a comparison never reaches `found`
    found: FoundJourney

    @property
    def start(self) -> int:
        return -self.minus_start


def listed(
    candidates: Sequence[Candidate],
    request: SearchRequest,
    first_end: int,
    final_until: int,
    shown: Callable[[FoundJourney], Itinerary],
) -> list[Itinerary]:
    """The start of the list, as far as no journey that ends after `final_until` can change it.

    No candidate is beaten by fewer vehicles or by the slack. `first_end` is the end of the first
    journey of all, which need not be among them.
    """
    entries = _one_of_each(_unbeaten_on_their_lines(sorted(candidates)))
    ends, cost = [one.end for one in entries], request.change_cost * (request.listing == DISTINCT)
    kept: list[tuple[Candidate, Itinerary]] = []
    for one in entries:
        is_first = one is entries[0] and one.end == first_end < request.start + request.walk_time
        reach = 0 if is_first else (one.vehicles - 1) * cost
        if one.end + max(reach - 1, 0) > final_until:
            break
        rivals = entries[bisect_left(ends, one.start - reach) : bisect_right(ends, one.end + reach)]
        if reach and any(_is_simpler(other, one, cost) for other in rivals):
            continue
        itinerary = shown(one.found)
        drops_variants = request.listing == DISTINCT and not request.keeps_variants
        if not (drops_variants and _is_variant(one, itinerary, kept, request.slack)):
            kept.append((one, itinerary))
    return [itinerary for one, itinerary in kept if one.end > request.listed_after]


def _unbeaten_on_their_lines(ordered: list[Candidate]) -> list[Candidate]:
    """The rest of step 1. In this order, a journey comes after any that beats it."""
    best: dict[tuple[int, int], Candidate] = {}
    kept = []
    for one in ordered:
        key = one.found.lines, one.vehicles
        other = best.get(key)
        if other is None or one.start > other.start or one[:3] == other[:3]:
            best[key] = one
            kept.append(one)
    return kept


def _one_of_each(ordered: list[Candidate]) -> list[Candidate]:
    """Step 2."""
    return [one for i, one in enumerate(ordered) if i == 0 or one[:3] != ordered[i - 1][:3]]


def _is_simpler(other: Candidate, one: Candidate, change_cost: int) -> bool:
    """Step 3."""
    lost = max(one.start - other.start, 0) + max(other.end - one.end, 0)
    return lost < (one.vehicles - other.vehicles) * change_cost


def _is_variant(
    one: Candidate, itinerary: Itinerary, kept: list[tuple[Candidate, Itinerary]], slack: int
) -> bool:
    """Step 4. After step 1, a journey that is as good in all criteria ends within the slack."""
    for other, others in reversed(kept):
        if other.end < one.end - slack:
            return False
        if other.start >= one.start and other.vehicles <= one.vehicles:
            extra = itinerary.metres - others.metres
            if extra > NOTABLE_WALK or (
                extra >= -NOTABLE_WALK and _runs(itinerary) & _runs(others)
            ):
                return True
    return False


def _runs(itinerary: Itinerary) -> set[tuple[int, int]]:
    return {(ride.trip, ride.day_start) for ride in itinerary.rides}
