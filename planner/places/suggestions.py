"""The places that a text or a position suggests: those of the map, with or without stops."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from planner.errors import PlaceError
from planner.geo import great_circle
from planner.notices import Notices
from planner.places.coordinates import checked_position, position_in
from planner.places.map_place import MapPlace
from planner.places.stop import Stop
from planner.text import printable

if TYPE_CHECKING:
    from planner.places.finder import PlaceFinder

NO_MAP = (
    "This feed has no street map, so only its stops are known. For addresses and places, import it "
    "with an OpenStreetMap extract as `streets`."
)


class Wanted(NamedTuple):
    limit: int
    kinds: Collection[str]  # of the map's places; empty for all
    has_map: bool  # whether those are wanted at all
    has_stops: bool
    near: tuple[float, float] | None


def wanted_of(
    finder: PlaceFinder,
    limit: int,
    kinds: Collection[str],
    with_stops: bool,
    centre: Stop | None,
) -> Wanted:
    own, has_stops = {*kinds} - {"stop"}, with_stops or "stop" in kinds
    if not (has_stops or finder.has_map):
        raise PlaceError(NO_MAP)
    lat, lon = (centre.lat, centre.lon) if centre else (None, None)
    near = None if lat is None or lon is None else (lat, lon)
    return Wanted(limit, own, finder.has_map and bool(own or not kinds), has_stops, near)


def suggest(finder: PlaceFinder, text: str, wanted: Wanted, notices: Notices) -> list[MapPlace]:
    if (at := position_in(text)) and not finder.feed.stop_index.by_id.find(text):
        return _around(finder, text, checked_position(*at), wanted)
    if not wanted.has_map:
        return _stops(finder, finder.suggested(text, wanted.limit).stops)
    if not text:
        return finder.map.first(wanted.limit, wanted.kinds)
    places, is_complete, lacking = finder.map.suggest(text, wanted.limit, wanted.kinds, wanted.near)
    places = told_apart(finder, places)
    if lacking:
        number, street = printable(lacking), printable(places[0].name)
        notices.add("no_house_number", f"The map has no number {number} in {street}.")
    is_address = is_complete and places[0].kind == "address" and not finder.names_a_stop(text)
    if is_address or not wanted.has_stops:
        return places
    stops, stops_are_complete = finder.suggested(text, wanted.limit)
    if is_complete != stops_are_complete:
        return places if is_complete else _stops(finder, stops)
    # Stops lead, as a query takes a stop first, but leave up to half of the list to other places.
    room = wanted.limit - min(len(places), wanted.limit // 2)
    return [*_stops(finder, stops[:room]), *places][: wanted.limit]


def told_apart(finder: PlaceFinder, places: list[MapPlace]) -> list[MapPlace]:
    """Those that would look the same in a list get `near`: another street beside them."""
    looks = Counter((one.name, one.kind, one.where) for one in places)
    return [
        replace(one, near=finder.map.street_beside(one))
        if looks[one.name, one.kind, one.where] > 1
        else one
        for one in places
    ]


def _around(
    finder: PlaceFinder, text: str, at: tuple[float, float], wanted: Wanted
) -> list[MapPlace]:
    found = finder.map.around(*at, wanted.limit, wanted.kinds) if wanted.has_map else []
    if wanted.has_stops:
        found += _stops(finder, finder.suggested(text, wanted.limit).stops, at)
    return sorted(found, key=lambda place: place.metres or 0)[: wanted.limit]


def _stops(
    finder: PlaceFinder, stops: list[int], at: tuple[float, float] | None = None
) -> list[MapPlace]:
    """A stop without a position is left out."""
    found = []
    for record in (finder.directory.record(stop, by_place=True) for stop in stops):
        if (lat := record["lat"]) is not None and (lon := record["lon"]) is not None:
            found.append(
                MapPlace(
                    name=record["name"],
                    kind="stop",
                    lat=lat,
                    lon=lon,
                    place_id=record["place_id"],
                    metres=round(float(great_circle(*at, lat, lon))) if at else None,
                    id=record["id"],
                    code=record.get("code"),
                    routes=tuple(record["routes"]),
                    near=record.get("near"),
                )
            )
    return found
