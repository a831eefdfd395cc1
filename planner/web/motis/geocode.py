"""`geocode` and `reverse-geocode`."""

from __future__ import annotations

from planner.journeys.service import TransitService
from planner.notices import Notices
from planner.places.directory import PLACE_PREFIX
from planner.places.finder import PlaceFinder
from planner.places.stop import Stop
from planner.web import limits
from planner.web.motis.map import box_between
from planner.web.motis.modes import modes_at, transit_modes
from planner.web.motis.parameters import GeocodeQuery, ReverseGeocodeQuery
from planner.web.motis.places import Json


def geocode(service: TransitService, query: GeocodeQuery, notices: Notices) -> list[Json]:
    box = box_between(query.min, query.max) if query.min and query.max else None
    count = limits.STOPS if query.mode else query.num_results
    wanted, finder = transit_modes("mode", query.mode or None, notices), service.planned.places
    if not query.text.strip() or "STOP" not in (query.type or ["STOP"]):
        return []
    found = [_stop_match(finder, stop) for stop in finder.like(query.text, count, True, box)]
    found = [one for one in found if not query.mode or wanted.intersection(one["modes"])]
    return _scored(found[: query.num_results])


def reverse_geocode(
    service: TransitService, query: ReverseGeocodeQuery, notices: Notices
) -> list[Json]:
    finder, text = service.planned.places, "{:.7f},{:.7f}".format(*query.place)
    if "STOP" not in (query.type or ["STOP"]):
        return []
    return _scored([_stop_match(finder, one) for one in finder.like(text, query.num_results, True)])


def _scored(matches: list[Json]) -> list[Json]:
    """As in MOTIS, the best has the lowest score."""
    return [one | {"score": float(rank)} for rank, one in enumerate(matches)]


def _stop_match(finder: PlaceFinder, stop: Stop) -> Json:
    """Its id stands for the nearby stops of its name too, as both sides of a street do."""
    whole = finder.find(f"{PLACE_PREFIX}{stop.id}")
    is_alone = set(whole.numbers) == set(finder.find(stop).numbers)
    return {
        "type": "STOP",
        "id": stop.id if is_alone else f"{PLACE_PREFIX}{stop.id}",
        "name": stop.name,
        "lat": stop.lat or 0.0,
        "lon": stop.lon or 0.0,
        "tz": stop.time_zone,
        "tokens": [],
        "areas": [],
        "modes": modes_at(finder.feed, whole.numbers),
    }
