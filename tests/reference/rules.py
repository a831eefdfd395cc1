"""Walks, changes and filters, for one set of options."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

from tests.reference.stations import StationRules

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
    max_direct: float = 2000
    walk_speed: float = 3.6
    stay_seated: bool = True
    via: str | None = None
    modes: tuple | None = None
    avoid_route: tuple = ()
    avoid_stop: tuple = ()
    wheelchair: bool = False
    bikes: bool = False

    @cached_property
    def stations(self):
        return StationRules(self.feed, metres_between, self.walk_speed / 3.6, self.wheelchair)

    def any_walk(self, start, end):
        """Seconds and metres, however far; None if pathways offer no way."""
        return self.stations.walk(start, end)

    def walk(self, start, end):
        """Seconds and metres if one may walk so far, else None. A place may be (lat, lon)."""
        ends = (p if isinstance(p, tuple) else self.feed.position(p) for p in (start, end))
        metres = metres_between(*ends)
        if isinstance(start, tuple) or isinstance(end, tuple):
            is_allowed = metres <= self.max_access
        elif self.max_walk:
            is_allowed = metres <= self.max_walk or self.stations.are_joined(start, end)
        else:
            is_allowed = self.feed.station(start) == self.feed.station(end)
        return self.any_walk(start, end) if is_allowed else None

    def stops_of(self, place):
        return {place} if isinstance(place, tuple) else self.feed.platforms(place)

    def walk_between(self, starts, ends):
        return min(filter(None, (self.walk(a, b) for a in starts for b in ends)), default=None)

    def direct_walk(self, starts, ends):
        longest = max(self.max_access, self.max_direct)
        return replace(self, max_access=longest).walk_between(starts, ends)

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
