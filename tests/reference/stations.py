"""Walks between stops by the rules for stations: pathways, entrances and stop_access.

Pathways must state a length, and a time that does not contradict it.
"""

import math
from functools import cache, lru_cache


@lru_cache(maxsize=4)  # the queries on one feed share their rules
class StationRules:
    def __init__(self, feed, metres_between, metres_per_second, wheelchair):
        self.feed, self.stops, self.metres_between = feed, feed.stops, metres_between
        self.speed, self.wheelchair = metres_per_second, wheelchair
        self.rows = [(row["from_stop_id"], row["to_stop_id"], row) for row in feed.pathways]
        self.mapped = {self._platform(stop) for *ends, _ in self.rows for stop in ends}
        self.joined = {frozenset(map(self._station, ends)) for *ends, _ in self.rows}
        self.costs_from, self.walk = cache(self._costs_from), cache(self._walk)
        self.arcs = cache(lambda wheelchair: [*self._arcs(wheelchair)])

    def _platform(self, stop):
        row = self.stops[stop]
        return row["parent_station"] if row["location_type"] == "4" else stop

    def _station(self, stop):
        return self.feed.station(self._platform(stop))

    def are_joined(self, one, other):
        """Whether two stops are in one station, or in two that a pathway joins."""
        stations = frozenset((self._station(one), self._station(other)))
        return len(stations) == 1 or stations in self.joined

    def _walk(self, start, end):
        """Seconds and metres, however far; None if there is no way. A place may be (lat, lon)."""
        if start == end:
            return 0, 0
        if isinstance(start, tuple) or isinstance(end, tuple) or not self.are_joined(start, end):
            walks = self._by_street(start, end)
        elif {start, end} <= self.mapped:
            walks = self._on_pathways(start, end, self.wheelchair)
            is_inside = walks and self._station(start) == self._station(end)
            if not is_inside and all(self._is_direct(s) or self._gates(s) for s in (start, end)):
                walks += self._by_street(start, end)
        elif self._station(start) == self._station(end) and not {start, end} & self.mapped:
            walks = [self._straight(start, end)]
        else:
            walks = self._by_street(start, end)
        best = min(walks, key=lambda walk: (round(walk[0], 6), walk[1]), default=None)
        return best and (math.ceil(best[0] - 1e-9), round(best[1]))

    def _straight(self, *ends):
        positions = (end if isinstance(end, tuple) else self.feed.position(end) for end in ends)
        metres = self.metres_between(*positions)
        return metres / self.speed, metres

    def _by_street(self, start, end):
        return [
            tuple(map(sum, zip(leaving, self._straight(one, other), entering, strict=True)))
            for one, leaving in self._ways_to_street(start, True)
            for other, entering in self._ways_to_street(end, False)
        ]

    def _ways_to_street(self, place, is_leaving):
        gates = [] if isinstance(place, tuple) else self._gates(place)
        if not gates:
            return [(place, (0, 0))]
        return [
            (gate, cost)
            for gate in gates
            if not (self.wheelchair and self._bars_wheelchair(gate))
            for cost in self._on_pathways(
                *(place, gate)[:: 1 if is_leaving else -1], self.wheelchair
            )
        ]

    def _bars_wheelchair(self, gate):
        own = self.stops[gate]["wheelchair_boarding"]
        return (own.strip("0") or self.stops[self._station(gate)]["wheelchair_boarding"]) == "2"

    def _is_direct(self, stop):
        return self.stops[stop]["stop_access"] == "1" and self._station(stop) != stop

    def _own_gates(self, station):
        entrances = (s for s, row in self.stops.items() if row["location_type"] == "2")
        # A parent without a row is a station too.
        is_station = station not in self.stops or self.stops[station]["location_type"] == "1"
        return [s for s in entrances if self._station(s) == station] or [station] * is_station

    def _gates(self, stop):
        """Those that pathways connect with it, in either direction and for anyone."""
        if stop not in self.mapped and self.stops[stop]["stop_access"] != "0":
            return []
        own = self._station(stop)
        stations = {own}.union(*(pair for pair in self.joined if own in pair))
        return [
            gate
            for station in sorted(stations)
            for gate in self._own_gates(station)
            if not self._is_direct(stop)
            and (self._on_pathways(stop, gate, False) or self._on_pathways(gate, stop, False))
        ]

    def _on_pathways(self, start, end, wheelchair):
        costs = self.costs_from(start, wheelchair).items()
        return sorted(cost for stop, cost in costs if self._platform(stop) == end)[:1]

    def _arcs(self, wheelchair):
        for tail, head, row in self.rows:
            if not (wheelchair and _is_impassable(row)):
                metres = float(row["length"])
                untimed = 60 if row["pathway_mode"] == "5" else metres / self.speed
                seconds = float(row["traversal_time"] or untimed)
                yield tail, head, seconds, metres
                if row["is_bidirectional"] == "1":
                    yield head, tail, seconds, metres
        for stop, row in self.stops.items():
            if row["stop_access"] == "0" and row["parent_station"] and stop not in self.mapped:
                for gate in self._own_gates(self._station(stop)):
                    yield stop, gate, *self._straight(stop, gate)
                    yield gate, stop, *self._straight(gate, stop)

    def _costs_from(self, start, wheelchair):
        """By the method of Bellman and Ford."""
        arcs, changed = self.arcs(wheelchair), True
        best = {stop: (0, 0) for stop in self.stops if self._platform(stop) == start}
        while changed:
            changed = False
            for tail, head, seconds, metres in arcs:
                offer = tail in best and (best[tail][0] + seconds, best[tail][1] + metres)
                if offer and offer < best.get(head, (math.inf,)):
                    best[head], changed = offer, True
        return best


def _is_impassable(row):
    is_sloped_or_stepped = abs(float(row["max_slope"] or 0)) > 0.084 or int(row["stair_count"] or 0)
    return (
        row["pathway_mode"] in ("2", "4")
        or (row["pathway_mode"] != "5" and is_sloped_or_stepped)
        or float(row["min_width"] or 1) < 0.75
    )
