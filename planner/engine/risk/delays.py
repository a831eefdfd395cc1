"""The delay model: from the counts, the distribution of an event's delay and its cancellation."""

from typing import TYPE_CHECKING, Final

import numpy as np

from planner.engine.arrays import ints
from planner.engine.native import (
    Floats,
    Ints,
    Long,
    Longs,
    ReadBytes,
    ReadFloats,
    ReadInts,
    ReadLongs,
    kernel,
    native,
)
from planner.engine.risk.counts import DELAYS, LEVELS
from planner.engine.risk.traits import (
    DIRECTION,
    HOUR,
    KIND,
    NUMBER,
    ROUTE,
    STAGE,
    STAGE_SECONDS,
    STATION,
    TIME,
    TRAITS,
)
from planner.engine.structures.buffers import NONE, new_floats, new_ints, new_longs

if TYPE_CHECKING:
    from planner.engine.arrays import IntArray
    from planner.engine.risk.counts import DelayCounts, Predictions
    from planner.engine.transit.network import TransitNetwork

ROWS: Final = 1 << 14  # estimates that are kept
EVENTS_PER_HALF: Final = 100  # with few events in all, there is little to borrow from
HALF_TRUSTED_LEAD: Final = 1800  # seconds ahead at which a prediction replaces half the estimate


@native
class Delays:
    """One thread's estimates for the events of a network, which is never mirrored.

    An estimate lies in a *row* until another takes its place. Arrivals have the even rows and
    departures the odd ones, so one of each can be held at a time.
    """

    # The arrays of `DelayCounts`.
    first_group: ReadInts
    key: ReadLongs
    events: ReadInts
    cancelled: ReadInts
    skipped: ReadInts
    first_count: ReadInts
    delay: ReadBytes
    times: ReadInts
    route_kind: ReadInts
    trip_number: ReadInts

    # The fields of `LEVELS`, by level.
    parent: ReadInts
    trait: ReadInts
    half: ReadFloats
    most: ReadFloats
    noise: ReadFloats
    level_count: int
    seconds: ReadInts  # DELAYS
    bins: int

    # The network, and its `Predictions`.
    first_call: ReadInts
    pattern_line: ReadInts
    call_pattern: ReadInts
    call_stop: ReadInts
    trip_start: ReadInts
    trip_row: ReadInts
    arrival: ReadInts
    departure: ReadInts
    station: ReadInts  # by stop
    feed_trip: ReadInts  # by trip
    numbered_trips: int
    first_live_entry: int
    live_planned: ReadInts
    live_lead: ReadInts

    traits: Ints  # of the event in hand
    groups: Ints  # of that event, by level
    shares: Floats  # of that event, by bin
    held: Longs  # by row: 1 + a number for its event
    by_then: Floats  # by row * bins + bin: the chance of a delay no greater
    run_cancelled: Floats  # by row
    call_skipped: Floats  # by row: if the run takes place

    def __init__(
        self,
        counts: "DelayCounts",
        network: "TransitNetwork",
        station: "IntArray",
        feed_trip: "IntArray",
        predictions: "Predictions",
    ) -> None:
        self._set_counts(counts)
        self.first_call = network.first_call.data
        self.pattern_line = network.pattern_line.data
        self.call_pattern = network.call_pattern.data
        self.call_stop = network.call_stop.data
        self.trip_start = network.trip_start.data
        self.trip_row = network.trip_row.data
        self.arrival = network.arrival.data
        self.departure = network.departure.data
        self.station = station.data
        self.feed_trip = feed_trip.data
        self.first_live_entry = predictions.first_entry
        self.live_planned = predictions.planned.data
        self.live_lead = predictions.lead.data
        self.traits = new_ints(TRAITS)
        self.groups = new_ints(self.level_count)
        self.shares = new_floats(self.bins)
        self.held = new_longs(ROWS)
        self.by_then = new_floats(ROWS * self.bins)
        self.run_cancelled = new_floats(ROWS)
        self.call_skipped = new_floats(ROWS)

    def _set_counts(self, counts: "DelayCounts") -> None:
        self.first_group = counts.first_group.data
        self.key = counts.key.data
        self.events = counts.events.data
        self.cancelled = counts.cancelled.data
        self.skipped = counts.skipped.data
        self.first_count = counts.first_count.data
        self.delay = counts.delay.data
        self.times = counts.times.data
        self.route_kind = counts.route_kind.data
        self.trip_number = counts.trip_number.data
        self.numbered_trips = len(counts.trip_number)
        columns = np.array(LEVELS, dtype=np.float64).T.copy()
        self.parent = ints(columns[0]).data
        self.trait = ints(columns[1]).data
        self.half = columns[2].data
        self.most = columns[3].data
        self.noise = columns[4].data
        self.level_count = len(LEVELS)
        self.seconds = DELAYS.data
        self.bins = len(DELAYS)

    def of_ride(self, trip: int, board: int, alight: int) -> "tuple[float, float, float] | None":
        """The chances that the run takes place, and then that it makes each of the two calls."""
        runs = self.runs(trip, board)
        if runs < 0:
            return None
        return runs, self.calls(trip, board, True), self.calls(trip, alight, False)

    def of_change(
        self, from_trip: int, alight: int, to_trip: int, board: int, spare: int
    ) -> "float":
        return self.gap_holds(from_trip, alight, to_trip, board, spare)

    def of_arrival(self, trip: int, call: int, delay: int) -> "float":
        return self.arrives_within(trip, call, delay)

    def quantile(
        self, arrivals: "list[tuple[float, int, int, int]]", share: float, earliest: Long
    ) -> "int | None":
        """The first time from `earliest` by which that share has arrived; None if it never does.

        Each of `arrivals` is a share, its planned time, and the trip and call whose delay it has,
        or -1 for these two.
        """
        low: Long = earliest
        high: Long = earliest
        for one in arrivals:
            high = max(high, one[1] + self.seconds[self.bins - 1])
        if self._share_by(arrivals, high) < share:
            return None
        while low < high:
            middle: Long = (low + high) >> 1
            if self._share_by(arrivals, middle) < share:
                low = middle + 1
            else:
                high = middle
        return low

    def _share_by(self, arrivals: "list[tuple[float, int, int, int]]", time: Long) -> "float":
        total: float = 1e-9  # for the rounding of the sum
        for share, planned, trip, call in arrivals:
            margin: int = time - planned
            total += share * (self.arrives_within(trip, call, margin) if trip >= 0 else margin >= 0)
        return total

    @kernel
    def runs(self, trip: int, call: int) -> float:
        """The chance that the run is not cancelled whole; negative if its kind was never observed.

        The other estimates may be asked for only if it was. `call` is any of its calls.
        """
        pattern = self.call_pattern[call]
        row = self._row(trip, self.first_call[pattern], True)
        arrivals = 2 * self.route_kind[self.pattern_line[pattern]]
        if row == NONE or self._group(0, arrivals) == NONE:
            return -1.0
        is_confirmed: bool = self._lead(trip, self.first_call[pattern + 1] - 1, False) >= 0
        return 1.0 if is_confirmed else 1.0 - self.run_cancelled[row]

    @kernel
    def calls(self, trip: int, call: int, is_departure: bool) -> float:
        return 1.0 - self.call_skipped[self._row(trip, call, is_departure)]

    @kernel
    def arrives_within(self, trip: int, call: int, delay: int) -> float:
        first = self._row(trip, call, False) * self.bins
        if delay >= self.seconds[self.bins - 1]:
            return 1.0
        above = self._bin_of(delay + 1)
        return self.by_then[first + above - 1] if above else 0.0

    @kernel
    def gap_holds(self, from_trip: int, alight: int, to_trip: int, board: int, spare: int) -> float:
        """The chance that the arrival's delay exceeds the departure's by no more than `spare`."""
        arriving = self._row(from_trip, alight, False) * self.bins
        if arriving < 0:
            return 0.0
        leaving = self._row(to_trip, board, True) * self.bins
        chance = 0.0
        before = 0.0
        in_time = 0.0
        above = 0
        for at in range(self.bins):
            while above < self.bins and self.seconds[above] <= self.seconds[at] + spare:
                in_time = self.by_then[arriving + above]
                above += 1
            chance += (self.by_then[leaving + at] - before) * in_time
            before = self.by_then[leaving + at]
        return min(chance, 1.0)

    @kernel
    def _row(self, trip: int, call: int, is_departure: bool) -> int:
        event: Long = trip
        event = event << 31 | call
        row: int = 2 * ((trip % ROWS * 61 + call % ROWS) % (ROWS // 2)) + is_departure
        if self.held[row] != event + 1:
            self._set_traits(trip, call, is_departure)
            if not self._find_groups():
                return NONE
            self._estimate(row)
            lead = self._lead(trip, call, is_departure)
            if lead >= 0:
                self._narrow(row, lead)
            self.held[row] = event + 1
        return row

    @kernel
    def _set_traits(self, trip: int, call: int, is_departure: bool) -> None:
        pattern = self.call_pattern[call]
        first = self.first_call[pattern]
        last = self.first_call[pattern + 1] - 1
        time = self._planned(trip, call, is_departure)
        under_way = max(time - self._planned(trip, first, True), 0)
        neighbour = min(call + 1, last) if is_departure else max(call - 1, first)
        is_at_end: bool = call == (first if is_departure else last)
        own = self.feed_trip[trip]
        self.traits[KIND] = 2 * self.route_kind[self.pattern_line[pattern]] + is_departure
        self.traits[HOUR] = time // 3600 % 24
        self.traits[STATION] = self.station[self.call_stop[call]]
        self.traits[ROUTE] = self.pattern_line[pattern]
        self.traits[STAGE] = 0 if call == first else 1 + under_way // STAGE_SECONDS
        self.traits[DIRECTION] = 2 * self.station[self.call_stop[neighbour]] + is_at_end
        self.traits[NUMBER] = self.trip_number[own] if own < self.numbered_trips else NONE
        self.traits[TIME] = time

    @kernel
    def _planned(self, trip: int, call: int, is_departure: bool) -> int:
        entry = self.trip_row[trip] + call
        if entry >= self.first_live_entry:
            return self.live_planned[2 * (entry - self.first_live_entry) + is_departure]
        offset = self.departure[entry] if is_departure else self.arrival[entry]
        return self.trip_start[trip] + offset

    @kernel
    def _lead(self, trip: int, call: int, is_departure: bool) -> int:
        entry = self.trip_row[trip] + call - self.first_live_entry
        return self.live_lead[2 * entry + is_departure] if entry >= 0 else NONE

    @kernel
    def _find_groups(self) -> bool:
        for level in range(self.level_count):
            parent: Long = self.groups[self.parent[level]] if level else 0
            trait = self.traits[self.trait[level]]
            is_known: bool = parent >= 0 and trait >= 0
            self.groups[level] = self._group(level, parent << 32 | trait) if is_known else NONE
        return self.groups[0] != NONE

    @kernel
    def _group(self, level: int, key: Long) -> int:
        low = self.first_group[level]
        high = self.first_group[level + 1]
        while low < high:
            middle = (low + high) >> 1
            if self.key[middle] < key:
                low = middle + 1
            else:
                high = middle
        return low if low < self.first_group[level + 1] and self.key[low] == key else NONE

    @kernel
    def _estimate(self, row: int) -> None:
        for at in range(self.bins):
            self.shares[at] = 0.0
        cancelled = 0.0
        skipped = 0.0
        for level in range(self.level_count):
            group = self.groups[level]
            if group != NONE:
                events = self.events[group]
                weight = self._weight(level, events)
                cancelled += weight * (1.0 * self.cancelled[group] / events - cancelled)
                skipped += weight * (1.0 * self.skipped[group] / events - skipped)
                self._add_delays(level, group, events - self.cancelled[group] - self.skipped[group])
        self.run_cancelled[row] = min(cancelled, 1.0)
        self.call_skipped[row] = min(skipped / (1.0 - cancelled), 1.0) if cancelled < 1 else 0.0
        self._accumulate(row)

    @kernel
    def _weight(self, level: int, events: int) -> float:
        half = min(self.half[level], 1.0 * self.events[self.groups[0]] / EVENTS_PER_HALF)
        return self.most[level] * events / (events + half)

    @kernel
    def _add_delays(self, level: int, group: int, made: int) -> None:
        if made == 0:
            return
        weight = self._weight(level, made)
        if self.noise[level] > 0:
            difference = self._difference(group, made)
            if made * difference * difference > self.noise[level]:
                weight = max(weight, 1.0 - self.noise[level] / (made * difference * difference))
        kept = 1.0 - weight
        for at in range(self.bins):
            self.shares[at] *= kept
        each = weight / made
        for i in range(self.first_count[group], self.first_count[group + 1]):
            self.shares[self.delay[i]] += each * self.times[i]

    @kernel
    def _difference(self, group: int, made: int) -> float:
        """The Kolmogorov-Smirnov distance between the group and the estimate so far."""
        i = self.first_count[group]
        ahead = 0.0
        greatest = 0.0
        for at in range(self.bins):
            ahead -= self.shares[at]
            if i < self.first_count[group + 1] and self.delay[i] == at:
                ahead += 1.0 * self.times[i] / made
                i += 1
            greatest = max(greatest, ahead, -ahead)
        return greatest

    @kernel
    def _accumulate(self, row: int) -> None:
        total = 0.0
        for at in range(self.bins):
            total += self.shares[at]
            self.by_then[row * self.bins + at] = total

    @kernel
    def _narrow(self, row: int, lead: int) -> None:
        """The event keeps to its prediction, or else varies around it as it does around its median.

        The second is the likelier the further ahead the event is.
        """
        first = row * self.bins
        varies = 1.0 * lead / (lead + HALF_TRUSTED_LEAD)
        median = 0
        while median < self.bins - 1 and self.by_then[first + median] < 0.5:
            median += 1
        for at in range(self.bins):
            self.shares[at] = 0.0
        self.shares[self._bin_of(0)] = 1.0 - varies
        before = 0.0
        for at in range(self.bins):
            moved = self._bin_of(self.seconds[at] - self.seconds[median])
            self.shares[moved] += varies * (self.by_then[first + at] - before)
            before = self.by_then[first + at]
        self.call_skipped[row] *= varies
        self._accumulate(row)

    @kernel
    def _bin_of(self, delay: int) -> int:
        low = 0
        high = self.bins - 1
        while low < high:
            middle = (low + high) >> 1
            if self.seconds[middle] < delay:
                low = middle + 1
            else:
                high = middle
        return low
