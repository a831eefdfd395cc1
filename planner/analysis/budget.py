"""Travel times within `max_fare`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from planner.engine.budget.many_to_many import BudgetManyToMany, BudgetMatrix
from planner.engine.transit.router import SearchTooLarge
from planner.errors import QueryError

if TYPE_CHECKING:
    from planner.analysis.travel_time_computer import TravelTimeComputer
    from planner.engine.arrays import IntArray
    from planner.engine.transit.access_egress import AccessEgressTable


class BudgetSearch(BudgetManyToMany):
    def travel_times(self, sources: AccessEgressTable) -> Iterator[IntArray]:
        try:
            yield from super().travel_times(sources)
        except SearchTooLarge:
            raise QueryError(
                "With `max_fare`, this search needs more memory than is allowed. "
                "Lower `window`, `max_transfers` or the longest travel time."
            ) from None


def budget_matrix(travel: TravelTimeComputer, at: int, draw: int | None) -> BudgetMatrix:
    options, budget = travel.options, travel.options.budget
    assert budget is not None
    return BudgetMatrix(
        data=travel.transit_data(at, draw, options.arrive_by),  # which runs forwards in time
        fares=travel.context.pricer(options.fares).automaton(budget.currency),
        budget=budget.amount,
        at=at,
        minutes=travel.sampling.minutes,
        longest=options.horizon,
        vehicles=options.max_transfers + 1,
        arrive_by=options.arrive_by,
    )
