"""Pairing the stops and routes of two feeds, whose ids may have changed or been reused."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from planner.analysis.stop_matching import SAME_SPOT_METRES
from planner.antimeridian import unwrapped
from planner.engine.arrays import Array, IntArray, ints
from planner.geo import METRES_PER_DEGREE, great_circle
from planner.model.feed import Feed
from planner.model.modes import MODES
from planner.model.name_index import search_words
from planner.model.texts import Texts
from planner.places.abbreviations import OPTIONAL_WORDS
from planner.places.clusters import SAME_PLACE_METRES
from planner.text import name_key

# Among the possible pairs of stops the nearest is taken, counting these many metres more.
OTHER_NAME_METRES, OTHER_ID_METRES = 50, 5
# The share of their stops that two routes with different names must have in common.
OVERLAP, OVERLAP_WITH_SAME_ID = 0.6, 0.3
SAME_NAME_BONUS, SAME_ID_BONUS = 0.5, 0.1


@dataclass(frozen=True, eq=False)
class Line:
    """The routes of one agency with the same names and mode. Feeds often split a line so."""

    routes: list[int]
    id: str  # of its routes, with commas between
    name: str  # as riders know it
    full_name: str
    mode: str
    stops: frozenset[int]


def one_to_one(pairs: Iterable[tuple[int, int]]) -> dict[int, int]:
    """Take each pair, in order, whose two sides are still free."""
    found: dict[int, int] = {}
    taken = set()
    for old, new in pairs:
        if old not in found and new not in taken:
            found[old] = new
            taken.add(new)
    return found


def served_stops(feed: Feed) -> pd.DataFrame:
    """A row for each served stop, with its number as the index."""
    stops, served = feed.stops, np.flatnonzero(feed.stop_index.is_served)
    texts = {name: [getattr(stops, name)[stop] for stop in served] for name in ("id", "name")}
    return pd.DataFrame(texts | {"lat": stops.lat[served], "lon": stops.lon[served]}, index=served)


def match_stops(old: pd.DataFrame, new: pd.DataFrame) -> dict[int, int]:
    """From the numbers of old stops to those of new ones. The tables are of `served_stops`."""
    both = pd.concat([old, new])
    ids, keys = pd.factorize(both["id"])[0], pd.factorize(both["name"].map(_essence))[0]
    lat, lon = both["lat"].to_numpy(), both["lon"].to_numpy()
    pairs = _close_pairs(lat, lon, len(old)), _pairs_with_one_id(old, new)
    one, other = np.concatenate(pairs, axis=1)
    metres = great_circle(lat[one], lon[one], lat[other], lon[other])
    metres[np.isnan(metres)] = SAME_PLACE_METRES
    same_id, same_name = ids[one] == ids[other], keys[one] == keys[other]
    reach = np.array([SAME_SPOT_METRES, SAME_PLACE_METRES, np.inf])[same_id.astype(int) + same_name]
    cost = metres + OTHER_NAME_METRES * ~same_name + OTHER_ID_METRES * ~same_id
    possible = np.flatnonzero(metres <= reach)
    order, numbers = possible[np.argsort(cost[possible], kind="stable")], both.index.to_numpy()
    return one_to_one(
        zip(numbers[one[order]].tolist(), numbers[other[order]].tolist(), strict=True)
    )


def _essence(name: str) -> str:
    """The same for "Mill" and "Mill Station"."""
    words = search_words(name)
    return "".join([word for word in words if word not in OPTIONAL_WORDS] or words)


def _close_pairs(lat: Array, lon: Array, old_count: int) -> IntArray:
    """[side, pair]: rows of the old and the new stops that may be within one place."""
    placed = np.flatnonzero(~np.isnan(lat))
    if not len(placed):
        return ints([[], []])
    # Longitudes are scaled for the highest latitude, so that no distance is overstated.
    east = unwrapped(lon[placed], lon[placed[0]]) * np.cos(np.radians(np.abs(lat[placed]).max()))
    points, is_old = np.asarray(shapely.points(east, lat[placed])), placed < old_count
    one, other = shapely.STRtree(points[~is_old]).query(
        points[is_old], "dwithin", SAME_PLACE_METRES / METRES_PER_DEGREE
    )
    return ints([placed[is_old][one], placed[~is_old][other]])


def _pairs_with_one_id(old: pd.DataFrame, new: pd.DataFrame) -> IntArray:
    other = pd.Index(new["id"]).get_indexer(pd.Index(old["id"]))
    return ints([np.flatnonzero(other >= 0), other[other >= 0] + len(old)])


def lines_of(feed: Feed) -> list[Line]:
    """Routes without trips are left out."""
    network, routes = feed.network, feed.routes
    key = network.pattern_line[network.call_pattern].astype(np.int64) << 32 | network.call_stop
    stops = defaultdict(set)
    for pair in np.unique(key).tolist():
        stops[pair >> 32].add(pair & 0xFFFFFFFF)
    groups = defaultdict(list)
    for route in stops:
        name, long_name = routes.name(route), routes.long_name[route]
        full_name = name if long_name in name else f"{name} {long_name}"
        groups[name, full_name, MODES[routes.mode[route]], routes.agency[route]].append(route)
    return [
        Line(
            routes=own,
            id=", ".join(sorted(routes.id[route] for route in own)),
            name=name,
            full_name=full_name,
            mode=mode,
            stops=frozenset(stop for route in own for stop in stops[route]),
        )
        for (name, full_name, mode, _), own in groups.items()
    ]


def match_lines(
    old: list[Line], new: list[Line], stops: dict[int, int], new_names: Texts
) -> dict[int, int]:
    """From positions in `old` to those in `new`. `stops` is from `match_stops`.

    Stops are compared by their new names, as a feed may begin to list each platform.
    """
    old_stops = [{new_names[stops[s]] if s in stops else s for s in line.stops} for line in old]
    new_stops = [{new_names[stop] for stop in line.stops} for line in new]
    scored = sorted(_scored_lines(old, new, old_stops, new_stops), key=lambda one: (-one[0], one))
    return one_to_one((one, other) for _, one, other in scored)


def _scored_lines(
    old: list[Line], new: list[Line], old_stops: list[set[str | int]], new_stops: list[set[str]]
) -> Iterator[tuple[float, int, int]]:
    with_id = {line.id: number for number, line in enumerate(new)}
    calling: dict[str | int, list[int]] = defaultdict(list)
    for number, own in enumerate(new_stops):
        for stop in own:
            calling[stop].append(number)
    for number, line in enumerate(old):
        common = Counter(other for stop in old_stops[number] for other in calling[stop])
        if line.id in with_id:
            common.setdefault(with_id[line.id], 0)
        for other, count in common.items():
            twin = new[other]
            overlap = count / (len(old_stops[number]) + len(new_stops[other]) - count)
            same_id, same_name = line.id == twin.id, name_key(line.name) == name_key(twin.name)
            is_alike = overlap >= (OVERLAP_WITH_SAME_ID if same_id else OVERLAP)
            if (same_name or is_alike) and (line.mode == twin.mode or (same_name and same_id)):
                yield overlap + SAME_NAME_BONUS * same_name + SAME_ID_BONUS * same_id, number, other
