"""MOTIS's modes of transit, which are finer than ours, and what it says of each route."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from planner.engine.transit.access_egress import WALK
from planner.model.feed import Feed, Routes
from planner.model.modes import MODES
from planner.notices import Notices
from planner.text import quoted

_BY_MODE = {
    "tram": "TRAM",
    "subway": "SUBWAY",
    "rail": "REGIONAL_RAIL",
    "bus": "BUS",
    "ferry": "FERRY",
    "cable_tram": "TRAM",
    "aerial_lift": "AERIAL_LIFT",
    "funicular": "FUNICULAR",
    "trolleybus": "BUS",
    "monorail": "SUBWAY",
    "air": "AIRPLANE",
    "other": "OTHER",
}
_BY_ROUTE_TYPE = (
    {101: "HIGHSPEED_RAIL", 102: "LONG_DISTANCE", 105: "NIGHT_RAIL", 109: "SUBURBAN"}
    | dict.fromkeys(range(200, 300), "COACH")
    | dict.fromkeys(range(300, 400), "SUBURBAN")
)
TRANSIT = frozenset((*_BY_MODE.values(), *_BY_ROUTE_TYPE.values()))
ON_DEMAND = frozenset(("FLEX", "ODM"))
NAMES_BEFORE_V5 = {"SUBURBAN": "METRO", "AERIAL_LIFT": "AREAL_LIFT"}
_GROUPS: dict[str, Collection[str]] = {
    "TRANSIT": TRANSIT,
    "RAIL": "HIGHSPEED_RAIL LONG_DISTANCE NIGHT_RAIL REGIONAL_RAIL SUBURBAN SUBWAY".split(),  # noqa: SIM905
    "REGIONAL_FAST_RAIL": ["REGIONAL_RAIL"],
    "CABLE_CAR": ["FUNICULAR"],
    **{old: [new] for new, old in NAMES_BEFORE_V5.items()},
}


class RouteFacts(NamedTuple):
    own_mode: str  # of model/modes.py
    mode: str
    fields: dict[str, Any]  # of a leg and of a stop time


class RouteTable:
    """It holds none of the feed's arrays, so that a feed that is replaced can be freed."""

    def __init__(self, routes: Routes) -> None:
        self.facts = [_facts(routes, route) for route in range(len(routes.id))]
        self.by_id = dict(zip(routes.id, self.facts, strict=True))

    def filters(self, wanted: frozenset[str]) -> dict[str, Any]:
        """The keywords of a request that rides these modes alone."""
        if wanted >= TRANSIT:
            return {}
        own = {one.own_mode for one in self.facts if one.mode in wanted}
        unwanted = [
            route_id
            for route_id, one in self.by_id.items()
            if route_id and one.own_mode in own and one.mode not in wanted
        ]
        return {"modes": ",".join(sorted(own)) or WALK, "avoid_route": unwanted or None}


_TABLES: WeakKeyDictionary[Routes, RouteTable] = WeakKeyDictionary()


def route_table(feed: Feed) -> RouteTable:
    if (table := _TABLES.get(feed.routes)) is None:
        table = _TABLES[feed.routes] = RouteTable(feed.routes)
    return table


def _facts(routes: Routes, route: int) -> RouteFacts:
    own_mode, route_type = MODES[routes.mode[route]], routes.type.item(route)
    colors = {"routeColor": routes.color[route], "routeTextColor": routes.text_color[route]}
    fields = {
        "routeId": routes.id[route],
        "routeShortName": routes.name(route),  # some clients show nothing else
        "routeLongName": routes.long_name[route],
        "displayName": routes.name(route),
        "routeType": route_type,
        "agencyId": routes.agency_id[route],
        "agencyName": routes.agency[route],
        "agencyUrl": "",
        "reservation": "NONE",
        "source": "",
        **{name: color for name, color in colors.items() if color},
    }
    return RouteFacts(own_mode, _BY_ROUTE_TYPE.get(route_type) or _BY_MODE[own_mode], fields)


def transit_modes(name: str, given: Iterable[str] | None, notices: Notices) -> frozenset[str]:
    """With groups such as RAIL spelled out. None stands for all."""
    if given is None:
        return TRANSIT
    modes = frozenset(mode for one in given for mode in _GROUPS.get(one, [one]))
    note_lacking_modes(name, modes - TRANSIT - ON_DEMAND - {"WALK"}, notices)
    return modes & TRANSIT


def note_lacking_modes(name: str, modes: Collection[str], notices: Notices) -> None:
    if modes:
        listed = ", ".join(quoted(mode, 20) for mode in sorted(modes))
        notices.add("not_supported", f"These of {name} are not used: {listed}.")


def modes_at(feed: Feed, stops: Iterable[int]) -> list[str]:
    """Of the routes that call at these stops."""
    network, facts, routes = feed.network, route_table(feed).facts, set[int]()
    for stop in stops:
        calls = network.stop_calls[
            network.first_stop_call[stop] : network.first_stop_call[stop + 1]
        ]
        routes.update(network.pattern_line[network.call_pattern[calls]].tolist())
    return sorted({facts[route].mode for route in routes})
