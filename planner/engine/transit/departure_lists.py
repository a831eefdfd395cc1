"""The arrays of `Runs` that depend on the service days, kept for the dates last asked."""

from typing import TYPE_CHECKING, Final

from planner.engine.native import Ints, Longs, native
from planner.engine.structures.buffers import NEVER, new_ints, new_longs
from planner.engine.structures.labels import Labels

if TYPE_CHECKING:
    from planner.engine.transit.service_days import ServiceDays

SLICE_BITS: Final = 11  # connections are sorted for 2,048 seconds at a time
MOST_SPANS_KEPT: Final = 8
MOST_RUNS_KEPT: Final = 1 << 22  # at 16 bytes each, if searches have met every pattern


@native
class DepartureLists:
    """`Runs` describes the arrays, and fills them."""

    first_run: Labels
    end_run: Ints
    last_found: Ints
    periods: Longs
    trip: Ints
    day: Ints
    start: Ints
    row: Ints
    count: int
    listed: Ints
    listed_periods: Longs
    listed_end: Labels
    slice_number: Labels  # by time >> SLICE_BITS: in `Connections`, or 0

    def __init__(self, pattern_count: int, call_count: int, stop_count: int, capacity: int) -> None:
        self.first_run = Labels(pattern_count, 0)
        self.end_run = new_ints(pattern_count)
        self.last_found = new_ints(pattern_count)
        self.periods = new_longs(pattern_count)
        self.trip = new_ints(capacity)
        self.day = new_ints(capacity)
        self.start = new_ints(capacity)
        self.row = new_ints(capacity)
        self.count = 1
        self.listed = new_ints(call_count)
        self.listed_periods = new_longs(call_count)
        self.listed_end = Labels(stop_count, -1)
        self.slice_number = Labels(NEVER >> SLICE_BITS, 0)


class DepartureListCache:
    """One thread's lists, by span of service days. The least recently used make way."""

    def __init__(self, pattern_count: int, call_count: int, stop_count: int, capacity: int) -> None:
        self._sizes = pattern_count, call_count, stop_count, capacity
        self._kept: dict[bytes, DepartureLists] = {}

    def lists_for(self, days: "ServiceDays") -> DepartureLists:
        lists = self._kept.pop(days.timetable_key, None) or self._empty_lists()
        self._kept[days.timetable_key] = lists
        return lists

    def _empty_lists(self) -> DepartureLists:
        lists: DepartureLists
        runs = 0
        for lists in self._kept.values():
            runs += lists.count
        if len(self._kept) < MOST_SPANS_KEPT and runs < MOST_RUNS_KEPT:
            return DepartureLists(*self._sizes)
        lists = self._kept.pop(next(iter(self._kept)))
        lists.first_run.clear()
        lists.listed_end.clear()
        lists.slice_number.clear()
        lists.count = 1
        return lists
