"""`geocode` and `reverse-geocode`."""

from __future__ import annotations

from collections.abc import Sequence

from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.places.finder import PlaceFinder
from planner.places.map_place import MapPlace
from planner.web import limits
from planner.web.motis.map import box_between
from planner.web.motis.modes import modes_at, transit_modes
from planner.web.motis.parameters import GeocodeQuery, ReverseGeocodeQuery
from planner.web.motis.places import Json

_KINDS = {
    "STOP": ["stop"],
    "ADDRESS": ["address", "street"],
    "PLACE": ["place", "district", "town"],
}
_TYPES = {kind: name for name, kinds in _KINDS.items() for kind in kinds}
TOWN_LEVEL, DISTRICT_LEVEL = 8, 10  # OpenStreetMap's usual admin_level


def geocode(service: TransitService, query: GeocodeQuery, notices: Notices) -> list[Json]:
    finder, wanted = service.planned.places, transit_modes("mode", query.mode or None, notices)
    box = box_between(query.min, query.max) if query.min and query.max else None
    count = limits.STOPS if box or query.mode else query.num_results
    kinds, near = _kinds(finder, query.type, notices), query.place
    if box and not near:
        near = (box.south + box.north) / 2, (box.west + box.east) / 2
    if not (query.text.strip() and kinds):
        return []
    found = finder.search(query.text, count, kinds, near=near, notices=notices)
    matches = [_match(finder, one) for one in found if not box or box.holds(one.lat, one.lon)]
    if query.mode:
        matches = [one for one in matches if wanted.intersection(one.get("modes", wanted))]
    return _scored(matches[: query.num_results])


def reverse_geocode(
    service: TransitService, query: ReverseGeocodeQuery, notices: Notices
) -> list[Json]:
    finder = service.planned.places
    kinds = [
        kind for kind in _kinds(finder, query.type, notices) if kind not in ("district", "town")
    ]
    found = finder.search(query.place, query.num_results, kinds, notices=notices) if kinds else []
    return _scored([_match(finder, one) for one in found])


def _kinds(finder: PlaceFinder, types: Sequence[str], notices: Notices) -> list[str]:
    if finder.has_map:
        return [kind for name in types or _KINDS for kind in _KINDS[name]]
    if set(types) - {"STOP"}:
        notices.add("no_map", "This feed has no street map, so only its stops are known.")
    return ["stop"] if not types or "STOP" in types else []


def _scored(matches: list[Json]) -> list[Json]:
    """As in MOTIS, the best has the lowest score."""
    return [one | {"score": float(rank)} for rank, one in enumerate(matches)]


def _match(finder: PlaceFinder, found: MapPlace) -> Json:
    match = {
        "type": _TYPES[found.kind],
        "id": found.place_id,
        "name": found.name,
        "lat": found.lat,
        "lon": found.lon,
        "category": found.category,
        "street": found.name if found.kind == "street" else found.street,
        "houseNumber": found.house_number,
        "zip": found.postcode,
        "tokens": [],
        "areas": _areas(found),
    }
    if found.id is not None:
        # Only where other stops share its name and place, as across a street, is its id longer.
        whole = finder.find(found.place_id)
        is_alone = set(whole.numbers) == set(finder.find(found.id).numbers)
        match["id"] = found.id if is_alone else found.place_id
        match |= {"tz": whole.stop.time_zone, "modes": modes_at(finder.feed, whole.numbers)}
    return {name: value for name, value in match.items() if value is not None}


def _areas(found: MapPlace) -> list[Json]:
    """Clients show the default one after the name. For a stop, a place nearby tells it apart."""
    levels = (found.town, TOWN_LEVEL), (found.district or found.near, DISTRICT_LEVEL)
    named = [(name, level) for name, level in levels if name]
    return [
        {"name": name, "adminLevel": level, "matched": False, "default": not at, "unique": at > 0}
        for at, (name, level) in enumerate(named)
    ]
