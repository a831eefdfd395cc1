"""Answers requests within a budget on one network, from any number of threads."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, cast

from planner.engine.budget.lists import Candidate, listed
from planner.engine.budget.results import Box, FoundJourney, KnownJourney
from planner.engine.budget.untimed import MOST_UNTIMED, UntimedAutomaton
from planner.engine.loading import load_kernels
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.flags import ALL, DISTINCT

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.budget.automaton import FareAutomaton
    from planner.engine.budget.one_to_one import BudgetOneToOne
    from planner.engine.transit.itinerary import Itinerary
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.request import SearchRequest
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.transfers import Transfers

LEAST_SPAN = 1800  # seconds
WIDENING = 3


class BudgetRequest(NamedTuple):
    search: SearchRequest  # as for the plain search, so on the mirrored clock if `is_mirrored`
    is_mirrored: bool
    budget: int  # in the automaton's unit
    is_affordable: Callable[[Itinerary], bool]
    likely_end: int  # a guess at when the kth journey ends, on the clock of `search`
    known: Sequence[Itinerary] = ()  # some journeys within the budget, which speed the search up


class BudgetRouter:
    """Keeps a pool of kernels, so that each running request has its own scratch space."""

    def __init__(self, network: TransitNetwork, station: IntArray, fares: FareAutomaton) -> None:
        self._network, self._station, self._fares = network, station, fares
        self._idle: list[tuple[int, int, BudgetOneToOne]] = []
        self._untimed: BudgetRouter | None = None
        if 0 < fares.most_timers <= MOST_UNTIMED:
            self._untimed = BudgetRouter(
                network, station, cast("FareAutomaton", UntimedAutomaton(fares))
            )

    def itineraries(
        self, transfers: Transfers, days: ServiceDays, request: BudgetRequest
    ) -> list[Itinerary]:
        """The first k. The network, `transfers` and `days` are never mirrored."""
        if (
            self._untimed
            and not request.known
            and not self._untimed.has_any(transfers, days, request)
        ):
            return []
        search = request.search
        size, rounds, kernel = self._prepared(transfers, days, request)
        clock, lister, found = days.clock, _Lister(kernel, request, days.end + 1), []
        if not kernel.is_too_dear():
            kernel.set_known(
                [
                    KnownJourney(clock(j.departure), clock(j.arrival), j.vehicles)
                    for j in request.known
                ]
            )
            found = lister.every_journey() if search.listing == ALL else lister.filtered()
        self._idle.append((size, rounds, kernel))
        return found[: search.k]

    def has_any(self, transfers: Transfers, days: ServiceDays, request: BudgetRequest) -> bool:
        size, rounds, kernel = self._prepared(transfers, days, request)
        found = not kernel.is_too_dear() and _Lister(kernel, request, days.end + 1).has_any()
        self._idle.append((size, rounds, kernel))
        return found

    def _prepared(
        self, transfers: Transfers, days: ServiceDays, request: BudgetRequest
    ) -> tuple[int, int, BudgetOneToOne]:
        search = request.search
        size, rounds, kernel = self._borrow(len(days.running), search.max_vehicles)
        if request.is_mirrored:
            search = search._replace(access=search.egress, egress=search.access)
        kernel.set_request(transfers, days, search, request.budget)
        return size, rounds, kernel

    def _borrow(self, days: int, rounds: int) -> tuple[int, int, BudgetOneToOne]:
        try:
            idle = self._idle.pop()
        except IndexError:
            pass
        else:
            if idle[0] >= days and idle[1] >= rounds:
                return idle
        kernel = load_kernels(__package__).BudgetOneToOne
        return days, rounds, kernel(self._network, self._station, self._fares, days, rounds)


class _Lister:
    """For one request. Times called start and end are on its clock, which may be mirrored.

    Fares are not symmetric in time, so the kernel always searches forwards, within a window. What
    can beat a journey lies within that journey's times, so a window's list is the list's start.
    """

    def __init__(self, kernel: BudgetOneToOne, request: BudgetRequest, mirror: int) -> None:
        self.kernel, self.request, self.search = kernel, request, request.search
        self._mirror, self._is_any_known = mirror, bool(request.known)

    def filtered(self) -> list[Itinerary]:
        """`best` or `distinct`."""
        search = self.search
        after = max(search.start, search.listed_after)
        end = min(self.request.likely_end, search.deadline)
        while True:
            boxes = self.kernel.boxes(*self._open_window(search.start, end))
            found = self._listed(boxes, NEVER if end == search.deadline else end)
            if len(found) >= search.k or end == search.deadline:
                return found
            if not boxes and not self.has_any():
                return []
            end = min(after + max(WIDENING * (end - after), LEAST_SPAN), search.deadline)

    def every_journey(self) -> list[Itinerary]:
        """`all`. One end can have millions, so they are taken in order, and only until k."""
        search, found = self.search, list["Itinerary"]()
        for end in self._ends() if self.has_any() else ():
            for vehicles in range(1, search.max_vehicles + 1):
                found += self._ending_at(end, vehicles, search.k - len(found))
                if len(found) >= search.k:
                    return found
        return found

    def _open_window(self, start: int, end: int) -> tuple[int, int]:
        window = self._forwards(start, end)
        self.kernel.set_window(*window)
        return window

    def _forwards(self, start: int, end: int) -> tuple[int, int]:
        """From the request's clock to the kernel's, or back."""
        return (
            (self._mirror - end, self._mirror - start) if self.request.is_mirrored else (start, end)
        )

    def has_any(self) -> bool:
        """In growing windows, as time limits make a long one far dearer than a short one."""
        start, deadline, span = self.search.start, self.search.deadline, WIDENING * LEAST_SPAN
        while not self._is_any_known:
            end = min(start + span, deadline)
            self._is_any_known = self.kernel.first_arrival(*self._open_window(start, end)) != NEVER
            if end == deadline:
                break
            span *= WIDENING
        return self._is_any_known

    def _listed(self, boxes: list[Box], final_until: int) -> list[Itinerary]:
        """The boxes are searched in the list's order, until k journeys are final."""
        search = self.search
        spans = sorted((*self._ends_of(box), box) for box in boxes)
        margin = (search.max_vehicles - 1) * search.change_cost + 2 * search.slack
        candidates: list[Candidate] = []
        next_try = 2 * search.k
        for first, last, box in spans:
            if len(candidates) >= next_try:
                until = min(first - 1, final_until)
                found = listed(candidates, search, spans[0][0], until, self._shown)
                if len(found) >= search.k:
                    return found
                next_try = 2 * len(candidates)
            if last > search.listed_after - margin * (search.listing == DISTINCT):
                candidates += self._candidates(box, len(candidates))
        return listed(candidates, search, spans[0][0] if spans else 0, final_until, self._shown)

    def _ends_of(self, box: Box) -> tuple[int, int]:
        """The first and the last end of its journeys."""
        if self.request.is_mirrored:
            return self._forwards(box.first_departure, box.last_departure)
        return box.first_arrival, box.last_arrival

    def _candidates(self, box: Box, first_number: int) -> Iterator[Candidate]:
        for number, found in enumerate(self.kernel.journeys(box), first_number):
            start, end = self._forwards(found.departure, found.arrival)
            metres = found.itinerary.metres
            yield Candidate(end, box.vehicles, -start, metres, found.shortfall, number, found)

    def _shown(self, found: FoundJourney) -> Itinerary:
        is_same = found.shortened.rides == found.itinerary.rides
        is_affordable = is_same or self.request.is_affordable(found.shortened)
        return found.shortened if is_affordable else found.itinerary

    def _ends(self) -> Iterator[int]:
        """Each time at which a listed journey can end."""
        search, kernel = self.search, self.kernel
        end = max(search.start - 1, search.listed_after)
        while True:
            if self.request.is_mirrored:
                end = self._mirror - kernel.last_departure(self._mirror - end - 1)
            else:
                end = kernel.next_arrival(end)
            if end > search.deadline:
                return
            yield end

    def _ending_at(self, end: int, vehicles: int, wanted: int) -> list[Itinerary]:
        """At least the `wanted` shortest, if there are so many."""
        span = LEAST_SPAN
        while True:
            start = max(end - span, self.search.start)
            first, last = self._forwards(start, end)
            if self.request.is_mirrored:
                box = Box(first, first, first, last, vehicles)
            else:
                box = Box(first, last, last, last, vehicles)
            found = sorted(self._candidates(box, 0))
            if len(found) >= wanted or start == self.search.start:
                return [one.found.itinerary for one in found[:wanted]]
            span *= WIDENING
