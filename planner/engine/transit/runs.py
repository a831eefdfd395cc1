"""The runs of each pattern over the service days, listed when a search first needs them."""

from typing import TYPE_CHECKING, Final

import numpy as np

from planner.engine.native import Ints, Long, Longs, ReadBytes, ReadInts, kernel, native
from planner.engine.structures.buffers import NEVER, new_ints
from planner.engine.structures.labels import Labels
from planner.engine.transit.departure_lists import DepartureListCache, DepartureLists
from planner.engine.transit.open_towns import OpenTowns

if TYPE_CHECKING:
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.service_days import ServiceDays

PERIODS: Final = 62  # equal parts of the clock's span; a set of them is a 64-bit mask


@native
class Runs:
    """A *run* is a trip on one day. A pattern's runs have consecutive numbers, in order of time.

    Run numbers are positive, so 0 can mean none. A sentinel stands before and after a pattern's
    runs, earlier and later than any time, so that a search may read one run past either end. The
    lists of the last few spans of service days are kept.
    """

    # The arrays of `TransitNetwork`.
    first_call: ReadInts
    first_trip: ReadInts
    pattern_line: ReadInts
    pattern_zone: ReadInts
    pattern_class: ReadInts
    call_stop: ReadInts
    call_pattern: ReadInts
    call_flags: ReadBytes
    first_stop_call: ReadInts
    stop_calls: ReadInts
    trip_start: ReadInts
    trip_row: ReadInts
    trip_service: ReadInts
    arrival_offset: ReadInts
    departure_offset: ReadInts
    stop_count: int
    call_count: int
    line_count: int
    capacity: int  # the most runs, with their sentinels

    day_start: ReadInts  # a time, by zone * day_count + day
    running: ReadBytes  # by day * service_count + service
    day_count: int
    service_count: int
    end: int
    periods_per_second: Long  # times 2 ** 32

    cache: object  # a DepartureListCache
    lists: DepartureLists  # of these days
    first_run: Labels  # by pattern; 0 until its runs are listed
    end_run: Ints  # by pattern: one past its last run
    last_found: Ints  # by pattern: the last result of `first_leaving`, where the next one starts
    periods: Longs  # by pattern: the mask of periods in which it runs
    trip: Ints  # by run
    day: Ints  # by run: an index into the service days
    start: Ints  # by run: the time at which it starts
    row: Ints  # by run: its trip's trip_row

    # Two subsets of stop_calls, with its offsets. `listed` has the patterns that run on these days.
    # `served` has those that run in the search window, which are often fewer than half.
    listed: Ints
    listed_periods: Longs  # by index of `listed`: its pattern's periods
    listed_end: Labels  # by stop: its end in `listed`, or -1 until needed
    served: Ints
    served_end: Labels  # by stop: its end in `served`, or -1 until needed
    window_periods: Long
    window_start: int
    window_end: int
    towns: OpenTowns  # `served` omits the lines of the others

    def __init__(self, network: "TransitNetwork", max_days: int) -> None:
        self.first_call = network.first_call.data
        self.first_trip = network.first_trip.data
        self.pattern_line = network.pattern_line.data
        self.pattern_zone = network.pattern_zone.data
        self.pattern_class = network.pattern_class.data
        self.call_stop = network.call_stop.data
        self.call_pattern = network.call_pattern.data
        self.call_flags = network.call_flags.data
        self.first_stop_call = network.first_stop_call.data
        self.stop_calls = network.stop_calls.data
        self.trip_start = network.trip_start.data
        self.trip_row = network.trip_row.data
        self.trip_service = network.trip_service.data
        self.arrival_offset = network.arrival.data
        self.departure_offset = network.departure.data
        self.stop_count = network.stop_count
        self.call_count = len(network.call_stop)
        self.line_count = 1 + int(network.pattern_line.max(initial=0))
        self.capacity = 1 + len(network.trip_start) * max_days + 2 * len(network.pattern_line)
        self.cache = DepartureListCache(
            len(network.pattern_line), self.call_count, self.stop_count, self.capacity
        )
        self.served_end = Labels(self.stop_count, -1)
        self.towns = OpenTowns(self.stop_count)
        self.served = new_ints(self.call_count)

    def set_days(self, days: "ServiceDays") -> None:
        self.day_start = np.ravel(days.start).data
        self.running = np.ravel(days.running).data
        self.day_count, self.service_count = days.running.shape
        self.end = days.end
        self.periods_per_second = int(PERIODS * 2.0**32 / (days.end + 1))
        self._use_lists(self.cache.lists_for(days))  # type: ignore[attr-defined]
        self.set_window(0, self.end)

    def _use_lists(self, lists: DepartureLists) -> None:
        """Its arrays are held here directly, which saves the inner loops an indirection."""
        self.lists = lists
        self.first_run = lists.first_run
        self.end_run = lists.end_run
        self.last_found = lists.last_found
        self.periods = lists.periods
        self.trip = lists.trip
        self.day = lists.day
        self.start = lists.start
        self.row = lists.row
        self.listed = lists.listed
        self.listed_periods = lists.listed_periods
        self.listed_end = lists.listed_end

    @kernel
    def set_window(self, start: int, end: int) -> None:
        """From now on `served` may omit the patterns that do not run between these times."""
        self.window_periods = self.periods_between(start, end)
        self.window_start = start
        self.window_end = end
        self.served_end.clear()

    @kernel
    def widen_window(self, end: int) -> None:
        """To `end` at least, and by half at least, so that `served` is seldom selected anew."""
        if end > self.window_end:
            self.set_window(self.window_start, end + (end - self.window_start >> 1))

    @kernel
    def periods_between(self, start: int, end: int) -> Long:
        one: Long = 1
        first = min(max(start, 0), self.end) * self.periods_per_second >> 32
        last = min(max(end, 0), self.end) * self.periods_per_second >> 32
        return (one << last + 1) - (one << first)

    @kernel
    def arrival(self, run: int, call: int) -> int:
        return self.start[run] + self.arrival_offset[self.row[run] + call]

    @kernel
    def departure(self, run: int, call: int) -> int:
        return self.start[run] + self.departure_offset[self.row[run] + call]

    @kernel
    def line(self, call: int) -> int:
        return self.pattern_line[self.call_pattern[call]]

    @kernel
    def runs_on(self, service: int, day: int) -> bool:
        return self.running[day * self.service_count + service] != 0

    @kernel
    def first_leaving(self, call: int, time: int) -> int:
        """The first run that leaves `call` at `time` or later, or NEVER."""
        pattern = self.call_pattern[call]
        guess = self.last_found[pattern]
        low = self.first_run.get(pattern)
        high = self.end_run[pattern]
        if self.departure(guess, call) < time:
            low = guess + 1
            high = low if self.departure(low, call) >= time else high
        else:
            high = guess
            low = high if self.departure(high - 1, call) < time else low
        while low < high:
            middle = (low + high) >> 1
            early: bool = self.departure(middle, call) < time
            low = middle + 1 if early else low
            high = high if early else middle
        if low == self.end_run[pattern]:
            return NEVER
        self.last_found[pattern] = low
        return low

    @kernel
    def last_arriving(self, call: int, time: int, low: int) -> int:
        """The last run from `low` on that reaches `call` by `time`, or 0."""
        if self.arrival(low, call) > time:
            return 0
        end = self.end_run[self.call_pattern[call]]
        step = 1
        while low + step < end and self.arrival(low + step, call) <= time:
            low += step
            step *= 2
        while step > 1:
            step >>= 1
            if low + step < end and self.arrival(low + step, call) <= time:
                low += step
        return low

    @kernel
    def find(self, pattern: int, trip: int, day: int) -> int:
        """The run of this trip on this day, or 0."""
        self.list_runs(pattern)
        low = self.first_run.get(pattern)
        end = self.end_run[pattern]
        high = end
        while low < high:
            middle = (low + high) >> 1
            if self.day[middle] < day or (self.day[middle] == day and self.trip[middle] < trip):
                low = middle + 1
            else:
                high = middle
        return low if low < end and self.day[low] == day and self.trip[low] == trip else 0

    @kernel
    def end_served(self, stop: int) -> int:
        """The stop's calls in the window are `served[first_stop_call[stop]:end_served(stop)]`."""
        end = self.served_end.get(stop)
        return end if end >= 0 else self._select_served(stop)

    @kernel
    def _select_served(self, stop: int) -> int:
        if self.listed_end.get(stop) < 0:
            self._list_calls(stop)
        end: int = self.first_stop_call[stop]
        for i in range(self.first_stop_call[stop], self.listed_end.get(stop)):
            self.served[end] = self.listed[i]
            if not self.towns.is_closing or self.towns.allows(self.call_pattern[self.listed[i]]):
                end += self.listed_periods[i] & self.window_periods != 0
        self.served_end.put(stop, end)
        return end

    @kernel
    def _list_calls(self, stop: int) -> None:
        end = self.first_stop_call[stop]
        for i in range(self.first_stop_call[stop], self.first_stop_call[stop + 1]):
            pattern = self.call_pattern[self.stop_calls[i]]
            self.list_runs(pattern)
            if self.periods[pattern] != 0:
                self.listed[end] = self.stop_calls[i]
                self.listed_periods[end] = self.periods[pattern]
                end += 1
        self.listed_end.put(stop, end)

    @kernel
    def list_runs(self, pattern: int) -> None:
        if self.first_run.get(pattern) == 0:
            self._add_sentinel(pattern, -NEVER)
            self.periods[pattern] = 0
            self.first_run.put(pattern, self.lists.count)
            self.last_found[pattern] = self.lists.count
            for day in range(self.day_count):
                self._list_day(pattern, day)
            self.end_run[pattern] = self.lists.count
            self._add_sentinel(pattern, NEVER)

    @kernel
    def _add_sentinel(self, pattern: int, start: int) -> None:
        self.start[self.lists.count] = start
        self.row[self.lists.count] = -self.first_call[pattern]
        self.lists.count += 1

    @kernel
    def _list_day(self, pattern: int, day: int) -> None:
        day_start = self.day_start[self.pattern_zone[pattern] * self.day_count + day]
        first = self.first_call[pattern]
        last = self.first_call[pattern + 1] - 1
        for trip in range(self.first_trip[pattern], self.first_trip[pattern + 1]):
            if self.trip_service[trip] < 0 or not self.runs_on(self.trip_service[trip], day):
                continue
            start = day_start + self.trip_start[trip]
            row = self.trip_row[trip]
            begins = start + self.departure_offset[row + first]
            ends = start + self.arrival_offset[row + last]
            if begins > self.end:
                break
            if ends > 0:
                self.periods[pattern] |= self.periods_between(begins, ends)
                self.trip[self.lists.count] = trip
                self.day[self.lists.count] = day
                self.start[self.lists.count] = start
                self.row[self.lists.count] = row
                self.lists.count += 1
