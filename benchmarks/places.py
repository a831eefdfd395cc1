"""Addresses: how often the typed one is the first match, how fast, and the import's growth.

python -m benchmarks.places FEED MAP --date 2022-09-21 [--addresses 1000000]
"""

from __future__ import annotations

import argparse
import os
import random
import statistics
import tempfile
import unicodedata
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import osmium
from osmium.osm import mutable

import planner
from benchmarks.timing import Table, timed

SEED, SAMPLE, SUGGESTIONS = 1, 300, 8
NEAR_DEGREES = 0.002  # between a found address and the sampled one
HOUSES_IN_STREET, STREETS_IN_TOWN = 25, 400  # of a generated map
STREET_DEGREES = 0.002
_SYLLABLES = [a + b + c for a in "bdfghklmnprstwz" for b in "aeiou" for c in ("", "n", "r", "l")]


class Address(NamedTuple):
    street: str
    number: str
    town: str
    lat: float
    lon: float


def plain(text: str) -> str:
    """In lower case, without accents or hyphens, and abbreviated."""
    short = text.casefold().replace("strasse", "str").replace("avenida", "av").replace("rua ", "r ")
    return unicodedata.normalize("NFKD", short).encode("ascii", "ignore").decode().replace("-", " ")


def with_slip(text: str, rng: random.Random) -> str:
    """Two letters of its longest word are swapped."""
    word = max(text.replace("-", " ").split(), key=len)
    at = rng.randrange(max(len(word) - 1, 1))
    return text.replace(word, word[:at] + word[at : at + 2][::-1] + word[at + 2 :])


FORMS: dict[str, Callable[[Address, random.Random], str]] = {
    "street and number": lambda one, _: f"{one.street} {one.number}",
    "number first, with the town": lambda one, _: f"{one.number} {one.street}, {one.town}",
    "abbreviated, without accents": lambda one, _: f"{plain(one.street)} {one.number}",
    "two letters swapped": lambda one, rng: f"{with_slip(one.street, rng)} {one.number}",
}


def addresses_in(path: Path) -> list[Address]:
    """Those that state their street and number, read without the planner."""
    found = []
    objects = osmium.FileProcessor(str(path)).with_locations()
    for one in objects.with_filter(osmium.filter.KeyFilter("addr:housenumber")):
        if "addr:street" in one.tags and isinstance(one, osmium.osm.Node | osmium.osm.Way):
            at = one.location if isinstance(one, osmium.osm.Node) else one.nodes[0].location
            street, number, town = (
                one.tags.get(f"addr:{key}") or "" for key in ("street", "housenumber", "city")
            )
            found += [Address(street, number, town, at.lat, at.lon)] if at.valid() else []
    return found


def is_first(found: Sequence[planner.MapPlace], address: Address) -> bool:
    return any(
        place.house_number == address.number
        and max(abs(place.lat - address.lat), abs(place.lon - address.lon)) < NEAR_DEGREES
        for place in found[:1]
    )


def report(title: str, timetable: planner.Timetable, sample: list[Address], at: str) -> None:
    """Each search takes turns with a journey query between two stops."""
    rng, stops = random.Random(SEED), timetable.stops()
    table = Table(title, "typed", "first, %", "ms", "95th percentile", "journey, ms", "ratio")
    typing = {"the first letters": lambda one, rng: one.street[: rng.randint(2, 9)]}
    for name, form in (FORMS | typing).items():
        for with_stops in (False, True)[: 1 + (name in typing)]:
            hits, own, journeys = 0, [], []
            for address in sample:
                search = partial(
                    timetable.places, form(address, rng), SUGGESTIONS, stops=with_stops
                )
                milliseconds, found = timed(search)
                hits += is_first(found, address)
                own.append(milliseconds)
                journeys.append(journey_milliseconds(timetable, rng.sample(stops, 2), at))
            share = "" if name in typing else 100 * hits / len(sample)
            median, journey = statistics.median(own), statistics.median(filter(None, journeys))
            slowest = statistics.quantiles(own, n=20)[-1]
            label = name + ", with stops" * with_stops
            table.add(label, share, median, slowest, journey, median / journey)


def journey_milliseconds(timetable: planner.Timetable, pair: list[planner.Stop], at: str) -> float:
    """0 if there is no journey, as explaining that takes longer than finding one."""
    milliseconds, found = timed(lambda: timetable.journeys(pair[0], pair[1], at).to_dict())
    return milliseconds * bool(found["journeys"])


def generated(count: int, lat: float, lon: float) -> Iterator[list[Address]]:
    """Streets in a square around a position. A third have one of a few common names."""
    rng, streets = random.Random(SEED), count // HOUSES_IN_STREET
    side = int(streets**0.5) + 1

    def word() -> str:
        return "".join(rng.choices(_SYLLABLES, k=rng.randint(2, 3))).title()

    def street_name() -> str:
        forms = "{}straße", "{}weg", "{}er Straße", "Am {}", "{}-{}-Straße"
        return rng.choice(forms).format(word(), word())

    common, towns = [street_name() for _ in range(1000)], [word() for _ in range(side * side)]
    for number in range(streets):
        row, column = divmod(number, side)
        town = towns[row // 20 * side + column // (STREETS_IN_TOWN // 20)]
        name = rng.choice(common) if number % 3 == 0 else street_name()
        north, east = ((own - side / 2) * STREET_DEGREES * 0.75 for own in (row, column))
        step = STREET_DEGREES * 0.7 / HOUSES_IN_STREET
        yield [
            Address(name, str(house + 1), town, lat + north, lon + east + house * step)
            for house in range(HOUSES_IN_STREET)
        ]


def write_map(path: Path, streets: list[list[Address]]) -> None:
    side = int(len(streets) ** 0.5) + 1
    with osmium.SimpleWriter(str(path), overwrite=True) as writer:
        for number, one in enumerate((one for street in streets for one in street), 1):
            tags = {
                "addr:street": one.street,
                "addr:housenumber": one.number,
                "addr:city": one.town,
            }
            writer.add_node(mutable.Node(id=number, location=(one.lon, one.lat), tags=tags))
        for number, street in enumerate(streets):
            # It leads to the next street of its row, and from there to the row before.
            joined = [number + 1, number + 1 - side] if (number + 1) % side else []
            corners = [number, *(other for other in joined if 0 <= other < len(streets))]
            ends = [other * HOUSES_IN_STREET + 1 for other in corners]
            tags = {"highway": "residential", "name": street[0].street}
            writer.add_way(mutable.Way(id=number + 1, nodes=ends, tags=tags))


def among_generated(feed: Path, count: int, folder: Path, at: str) -> None:
    table = Table("Import of generated maps", "addresses", "CPU s", "µs for each")
    bare, timetable = timed(partial(planner.import_feed, feed))
    centre = timetable.stops(limit=1, box=(-90, -180, 90, 180))[0]  # the busiest
    for size in (count // 16, count // 4, count):
        streets = list(generated(size, centre.lat or 0, centre.lon or 0))
        write_map(path := folder / "generated.osm.pbf", streets)
        milliseconds, timetable = timed(partial(planner.import_feed, feed, streets=path))
        table.add(f"{size:,}", (milliseconds - bare) / 1000, (milliseconds - bare) * 1000 / size)
    rng = random.Random(SEED)
    sample = [rng.choice(street) for street in rng.sample(streets, min(SAMPLE, len(streets)))]
    report(f"Among {count:,} generated addresses", timetable, sample, at)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feed", type=Path)
    parser.add_argument("map", type=Path)
    parser.add_argument("--date", required=True)
    parser.add_argument("--addresses", type=int, default=1_000_000, help="to generate; 0 for none")
    given = parser.parse_args()
    warnings.simplefilter("ignore", planner.PlannerWarning)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PLANNER_HOME"], at = folder, f"{given.date} 08:00"
        mapped = addresses_in(given.map)
        sample = random.Random(SEED).sample(mapped, min(SAMPLE, len(mapped)))
        report(given.map.name, planner.import_feed(given.feed, streets=given.map), sample, at)
        if given.addresses:
            among_generated(given.feed, given.addresses, Path(folder), at)


if __name__ == "__main__":
    main()
