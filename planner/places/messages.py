"""What users are told when a text is not exactly one place."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from planner.errors import PlaceError
from planner.places.directory import StopDirectory
from planner.text import counted, position, printable, quoted, short_list

MOST_CANDIDATES = 8
MOST_CLOSEST = 5


def taken(text: str, name: str, other_names: int) -> str:
    others = f", with {counted(other_names, 'stop')} beside it" if other_names else ""
    return f"Took {quoted(text)} as {printable(name)}{others}".removesuffix(".") + "."


def ambiguous(text: str, found: list[int], directory: StopDirectory, by_place: bool) -> PlaceError:
    """`found` has one stop for each candidate."""
    heading = f"{quoted(text)} fits several places. Give the id of one:"
    return _listing(heading, found, directory, by_place)


def unknown(text: str, found: Iterable[int], directory: StopDirectory) -> PlaceError:
    closest = [*islice(found, MOST_CLOSEST)]
    advice = "The closest:" if closest else "`planner stops` lists the stops; LAT,LON works too."
    heading = f"No stop has the id, code or name {quoted(text)}. {advice}"
    return _listing(heading, closest, directory, by_place=True)


def _listing(
    heading: str, found: list[int], directory: StopDirectory, by_place: bool
) -> PlaceError:
    shown = found[:MOST_CANDIDATES]
    records = [directory.record(stop, by_place) for stop in shown]
    ids = [
        record["place_id"] if by_place and directory.place_of(stop) != [stop] else str(record["id"])
        for stop, record in zip(shown, records, strict=True)
    ]
    lines = [heading]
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
    return PlaceError("\n".join(lines), tuple(map(directory.id_of, found)))
