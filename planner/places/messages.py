"""What users are told when a text is not exactly one place."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from planner.errors import PlaceError
from planner.places.directory import StopDirectory
from planner.places.map_place import MapPlace
from planner.text import counted, position, printable, quoted, short_list

MOST_CANDIDATES = 8
MOST_CLOSEST, MOST_CLOSEST_BESIDE_MAP = 5, 3


def taken(text: str, name: str, other_names: int) -> str:
    others = f", with {counted(other_names, 'stop')} beside it" if other_names else ""
    return f"Took {quoted(text)} as {printable(name)}{others}".removesuffix(".") + "."


def ambiguous(
    text: str,
    found: list[int],
    directory: StopDirectory,
    by_place: bool,
    on_map: Sequence[MapPlace] = (),
) -> PlaceError:
    """`found` has one stop for each candidate."""
    heading = f"{quoted(text)} fits several places. Give the id of one:"
    return _error([heading, *_stop_lines(found, directory, by_place)], found, directory, on_map)


def unknown(
    text: str, found: Iterable[int], directory: StopDirectory, on_map: Sequence[MapPlace] | None
) -> PlaceError:
    """`on_map` is None for a feed without a map."""
    closest = [*islice(found, MOST_CLOSEST_BESIDE_MAP if on_map else MOST_CLOSEST)]
    sentences = [f"No stop has the id, code or name {quoted(text)}."]
    if on_map is not None:
        sentences.append("Nothing on the map is clearly meant either.")
    elif re.search(r"\d.* \D{4}|\D{4} \d", text):
        sentences.append("For addresses, import the feed with a map as `streets`.")
    has_any = closest or on_map
    sentences.append(
        "The closest:" if has_any else "`planner stops` lists the stops; LAT,LON works too."
    )
    lines = [" ".join(sentences), *_stop_lines(closest, directory, by_place=True)]
    return _error(lines, closest, directory, on_map or ())


def refused(reason: str, places: Sequence[MapPlace]) -> PlaceError:
    heading = f"{reason} Give LAT,LON, or one of these; a street stands for its middle:"
    return PlaceError("\n".join([heading, *_map_lines(places)]), (), tuple(places))


def _error(
    lines: list[str], stops: list[int], directory: StopDirectory, on_map: Sequence[MapPlace]
) -> PlaceError:
    lines += _map_lines(on_map)
    return PlaceError("\n".join(lines), tuple(map(directory.id_of, stops)), tuple(on_map))


def _map_lines(places: Sequence[MapPlace]) -> list[str]:
    more = ["  and more; add the town, or see `planner places`"] * (len(places) > MOST_CANDIDATES)
    return [*map(_map_line, places[:MOST_CANDIDATES]), *more]


def _map_line(place: MapPlace) -> str:
    what = (place.category or place.kind).replace("_", " ")
    district = f" in {place.district}" if place.district not in (None, place.name) else ""
    near = f", near {place.near}" if place.near else ""
    return printable(f'  "{place.place_id}"  {what}{district}{near}')


def _stop_lines(found: list[int], directory: StopDirectory, by_place: bool) -> list[str]:
    shown = found[:MOST_CANDIDATES]
    records = [directory.record(stop, by_place) for stop in shown]
    ids = [
        record["place_id"] if by_place and directory.place_of(stop) != [stop] else str(record["id"])
        for stop, record in zip(shown, records, strict=True)
    ]
    lines = []
    for own_id, record in zip(ids, records, strict=True):
        parts = [own_id.ljust(max(map(len, ids))), record["name"]]
        if record["routes"]:
            parts.append(f"({short_list(record['routes'])})")
        if "near" in record:
            parts.append(f"near {record['near']}")
        if record["lat"] is not None and sum(r["name"] == record["name"] for r in records) > 1:
            parts.append(f"at {position(record['lat'], record['lon'])}")
        lines.append(printable("  " + "  ".join(parts)))
    if len(found) > len(shown):
        lines.append("  and more; `planner stops` lists them")
    return lines
