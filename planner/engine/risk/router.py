"""Answers requests for safe journeys on one network, from any number of threads."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from planner.engine.budget.lists import Candidate, listed
from planner.engine.budget.results import FoundJourney
from planner.engine.loading import load_kernels
from planner.engine.risk.connections import Connections, connections_of
from planner.engine.risk.results import SafeJourney, Safety
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.flags import ALL, DISTINCT
from planner.engine.transit.itinerary import Itinerary, Ride
from planner.engine.transit.router import SearchTooLarge

if TYPE_CHECKING:
    from planner.engine.risk.change_times import ChangeTimes
    from planner.engine.risk.delays import Delays
    from planner.engine.risk.safe_search import SafeSearch
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.request import SearchRequest
    from planner.engine.transit.service_days import ServiceDays
    from planner.engine.transit.transfers import Transfers

FIRST_LABELS = 1 << 18
MOST_LABELS = 1 << 24
MOST_BOUNDS = 1 << 28
FIRST_CONNECTIONS = 50_000  # in the first window that is searched
KEPT_SPANS, KEPT_CONNECTIONS = 8, 2_000_000  # beside the span of days that was asked for last
LEAST_SPAN = 2 * 3600
WIDENING = 3


class SafeRouter:
    """Keeps a pool of kernels, so that each running request has its own scratch space."""

    def __init__(
        self,
        network: TransitNetwork,
        transfers: Transfers,
        new_delays: Callable[[], Delays],
        change_times: ChangeTimes,
    ) -> None:
        """`network` and `transfers` may be mirrored. The other two never are."""
        self._network, self._transfers = network, transfers
        self._new_delays, self._change_times = new_delays, change_times
        self._kept: list[tuple[ServiceDays, Connections]] = []  # the newest first
        self._idle: list[SafeSearch] = []

    def itineraries(
        self, days: ServiceDays, request: SearchRequest, safety: Safety
    ) -> list[Itinerary]:
        """The first k of the list that is formed from the journeys that are safe enough.

        What can beat a journey lies within its times, so a window's list is the list's start.
        """
        connections = self._connections(days)
        after = max(request.start, request.listed_after)
        last = int(connections.departure.searchsorted(after)) + FIRST_CONNECTIONS
        end = connections.departure.item(last) if last < len(connections.departure) else NEVER
        span = max(end - after, LEAST_SPAN)
        reader = _Reader(self._network, connections, days, request)
        while True:
            window = request._replace(deadline=min(after + span, request.deadline))
            found = self._in_window(reader, window, safety, window.deadline == request.deadline)
            if len(found) >= request.k or window.deadline == request.deadline:
                return found[: request.k]
            span *= WIDENING

    def _connections(self, days: ServiceDays) -> Connections:
        found = next((own for key, own in self._kept if key is days), None)
        if found is None:
            found = connections_of(self._network, days)
            spans = min(KEPT_CONNECTIONS // max(len(found.run), 1), KEPT_SPANS)
            self._kept = [(days, found), *self._kept[:spans]]
        return found

    def _in_window(
        self, reader: _Reader, request: SearchRequest, safety: Safety, is_last: bool
    ) -> list[Itinerary]:
        first, end = reader.connections.departure.searchsorted([request.start, request.deadline])
        if (end - first) * request.max_vehicles * (1 + bool(request.via)) > MOST_BOUNDS:
            raise SearchTooLarge
        capacity = FIRST_LABELS
        try:
            search = self._idle.pop()
        except IndexError:
            search = self._new_search(capacity)
        while True:
            search.begin(reader.connections, self._transfers, request, safety)
            if (found := _list(search, reader, request, is_last)) is not None:
                self._idle += [search] * (capacity == FIRST_LABELS)
                return found
            if (capacity := 8 * capacity) > MOST_LABELS:
                raise SearchTooLarge
            search = self._new_search(capacity)

    def _new_search(self, capacity: int) -> SafeSearch:
        models = self._new_delays(), self._change_times
        kernel = load_kernels(__package__).SafeSearch
        search: SafeSearch = kernel(self._network, self._transfers.is_mirrored, *models, capacity)
        return search


def _list(
    search: SafeSearch, reader: _Reader, request: SearchRequest, is_last: bool
) -> list[Itinerary] | None:
    """As much of the list as is final in the window; or None if the search needs more room."""
    margin = (request.max_vehicles - 1) * request.change_cost * (request.listing == DISTINCT)
    candidates: list[Candidate] = []
    wanted = request.k
    while (until := search.advance(wanted, margin)) is not None:
        for journey in search.journeys(len(candidates)):
            candidates.append(reader.candidate(journey, len(candidates)))
        if request.listing == ALL:
            return [one.found.itinerary for one in candidates]
        is_whole = until == request.deadline
        first_end = candidates[0].end if candidates else 0
        final_until = NEVER if is_whole and is_last else until
        found = listed(candidates, request, first_end, final_until, lambda one: one.itinerary)
        if len(found) >= request.k or is_whole:
            return found
        wanted = sum(one.end > request.listed_after for one in candidates) + request.k - len(found)
    return None


class _Reader:
    """Converts the journeys of one request to seconds since 1970 and the stored network."""

    def __init__(
        self,
        network: TransitNetwork,
        connections: Connections,
        days: ServiceDays,
        request: SearchRequest,
    ) -> None:
        self.network, self.connections = network, connections
        self.days, self.request = days, request
        self._lines: dict[tuple[int, ...], int] = {}

    def candidate(self, journey: SafeJourney, number: int) -> Candidate:
        """Of journeys that tie and walk as far, the safest is shown."""
        itinerary, risk = self._itinerary(journey), round(-journey.chance * 1e9)
        lines = self._line_number(itinerary) if self.request.listing == DISTINCT else 0
        found = FoundJourney(journey.departure, journey.arrival, lines, risk, itinerary, itinerary)
        place = journey.arrival, journey.vehicles, -journey.departure
        return Candidate(*place, itinerary.metres, risk, number, found)

    def _line_number(self, itinerary: Itinerary) -> int:
        network, last = self.network, len(self.network.call_stop) - 1
        calls = [ride.board_call for ride in itinerary.rides if not ride.is_seated]
        calls = [last - call for call in calls] if self.days.is_mirrored else calls
        lines = tuple(network.pattern_line.item(network.call_pattern.item(one)) for one in calls)
        return self._lines.setdefault(lines, len(self._lines))

    def _itinerary(self, journey: SafeJourney) -> Itinerary:
        rides = [self._ride(*hops) for hops in journey.rides]
        access, egress = self.request.access[rides[0][0]], self.request.egress[rides[-1][1]]
        times = self._seconds(journey.departure), self._seconds(journey.arrival)
        outline = journey.vehicles, journey.metres + egress.metres
        if not self.days.is_mirrored:
            return Itinerary(*times, *outline, access, rides, egress)
        seated = [*(ride.is_seated for ride in rides[1:]), False]
        rides = [*map(self._unmirrored, rides, seated)][::-1]
        return Itinerary(times[1], times[0], *outline, egress, rides, access)

    def _ride(self, first: int, last: int, is_seated: bool) -> Ride:
        own, stop = self.connections, self.network.call_stop
        run, board, alight = own.run.item(first), own.call.item(first), own.call.item(last) + 1
        times = self._seconds(own.departure.item(first)), self._seconds(own.arrival.item(last))
        trip, day_start = own.run_trip.item(run), self._seconds(own.run_day_start.item(run))
        stops = stop.item(board), stop.item(alight)
        return Ride(*stops, *times, bool(is_seated), trip, board, alight, day_start)

    def _unmirrored(self, ride: Ride, is_seated: bool) -> Ride:
        last_call, trip = (
            len(self.network.call_stop) - 1,
            len(self.network.trip_start) - 1 - ride.trip,
        )
        ends = ride.to_stop, ride.from_stop, ride.arrival, ride.departure
        calls = last_call - ride.alight_call, last_call - ride.board_call
        return Ride(*ends, is_seated, trip, *calls, ride.day_start)

    def _seconds(self, time: int) -> int:
        return self.days.zero - time if self.days.is_mirrored else self.days.zero + time
