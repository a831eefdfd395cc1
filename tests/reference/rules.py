"""Walks, changes and filters, for one set of options."""

import math
from dataclasses import dataclass, field

MODE_TYPES = {"tram": "0", "subway": "1", "rail": "2", "bus": "3"}


def metres_between(one, other):
    lat1, lon1, lat2, lon2 = map(math.radians, (*one, *other))
    chord = (
        math.sin((lat2 - lat1) / 2) ** 2
        + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    )
    return 2 * 6371008.8 * math.asin(math.sqrt(chord))


@dataclass
class Rules:
    """The fields after `feed` are the keywords of `Timetable.journeys`."""

    feed: object = field(repr=False)
    k: int = 5
    list: str = "distinct"
    arrive_by: bool = False
    horizon: int = 86400
    max_transfers: int = 4
    min_transfer: int = 60
    slack: int = 300
    change_cost: int = 120
    variants: bool = False
    max_walk: float = 400
    max_access: float = 1000
    walk_speed: float = 3.6
    stay_seated: bool = True
    via: str | None = None
    modes: tuple | None = None
    avoid_route: tuple = ()
    avoid_stop: tuple = ()
    wheelchair: bool = False
    bikes: bool = False

    def walk_over(self, metres):
        return math.ceil(metres / (self.walk_speed / 3.6)), round(metres)

    def any_walk(self, start, end):
        """Seconds and metres, however far; None if pathways offer no way."""
        mapped = {
            row[side] for row in self.feed.pathways for side in ("from_stop_id", "to_stop_id")
        }
        together = self.feed.station(start) == self.feed.station(end)
        if start != end and together and {start, end} <= mapped:
            return self._along_pathways(start, end)
        return self.walk_over(metres_between(self.feed.position(start), self.feed.position(end)))

    def _along_pathways(self, start, end):
        arcs = []
        for row in self.feed.pathways:
            if not (self.wheelchair and row["pathway_mode"] in ("2", "4")):
                metres = float(row["length"] or 0)
                time = float(row["traversal_time"] or metres / (self.walk_speed / 3.6))
                arcs.append((row["from_stop_id"], row["to_stop_id"], time, metres))
                if row["is_bidirectional"] == "1":
                    arcs.append((row["to_stop_id"], row["from_stop_id"], time, metres))
        best, changed = {start: (0, 0)}, True
        while changed:
            changed = False
            for tail, head, time, metres in arcs:
                offer = tail in best and (best[tail][0] + time, best[tail][1] + metres)
                if offer and offer < best.get(head, (math.inf,)):
                    best[head], changed = offer, True
        return (math.ceil(best[end][0] - 1e-9), round(best[end][1])) if end in best else None

    def walk(self, start, end):
        """Seconds and metres if one may walk so far, else None. A place may be (lat, lon)."""
        if isinstance(start, tuple) or isinstance(end, tuple):
            ends = (p if isinstance(p, tuple) else self.feed.position(p) for p in (start, end))
            metres = metres_between(*ends)
            return self.walk_over(metres) if metres <= self.max_access else None
        metres = metres_between(self.feed.position(start), self.feed.position(end))
        is_near = self.max_walk > 0 and metres <= self.max_walk
        together = self.feed.station(start) == self.feed.station(end)
        return self.any_walk(start, end) if is_near or together else None

    def stops_of(self, place):
        return {place} if isinstance(place, tuple) else self.feed.platforms(place)

    def walk_between(self, starts, ends):
        return min(filter(None, (self.walk(a, b) for a in starts for b in ends)), default=None)

    def change(self, start, end, before, after):
        """Seconds and metres, or None."""
        rule = self.feed.rule(start, end, before, after)
        walk = self.any_walk(start, end) if rule else self.walk(start, end)
        straight = round(metres_between(self.feed.position(start), self.feed.position(end)))
        metres = walk[1] if walk else straight
        kind = rule["transfer_type"] if rule else "0"
        if kind == "3":
            return None
        if kind == "1":
            return 0, metres
        if kind == "2" and rule["min_transfer_time"]:
            own_need = self.min_transfer if self.min_transfer > 60 else 0
            return max(int(rule["min_transfer_time"]), own_need), metres
        return walk and (max(walk[0], self.min_transfer), metres)

    def allows_trip(self, trip):
        route_type = self.feed.routes[trip["route_id"]]["route_type"]
        return not (
            (self.modes and route_type not in [MODE_TYPES[mode] for mode in self.modes])
            or trip["route_id"] in self.avoid_route
            or (self.wheelchair and trip["wheelchair_accessible"] == "2")
            or (self.bikes and trip["bikes_allowed"] == "2")
        )

    def allows_stop(self, stop):
        if stop in self.avoid_stop or self.feed.station(stop) in self.avoid_stop:
            return False
        access = self.feed.stops[stop]["wheelchair_boarding"]
        if access in ("", "0") and self.feed.station(stop) in self.feed.stops:
            access = self.feed.stops[self.feed.station(stop)]["wheelchair_boarding"]
        return not (self.wheelchair and access == "2")
