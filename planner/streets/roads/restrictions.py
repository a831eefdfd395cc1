"""Turn restrictions: from their relations to paths of links."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, product
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from planner.engine.arrays import IntArray, LongArray, Mask, ints, offsets
from planner.engine.streets.network import BIKE, CAR
from planner.model.roads import TurnRestrictions
from planner.streets.osm_file import OsmFile
from planner.streets.segments import unique_id
from planner.streets.tags import Tags

if TYPE_CHECKING:
    from osmium.osm import Relation

_VEHICLES = {CAR: ("motorcar", "motor_vehicle", "vehicle"), BIKE: ("bicycle", "vehicle")}
_KEYS = ("restriction", *{f"restriction:{name}" for name in chain(*_VEHICLES.values())})
_ANGLES = {"left_turn": -90, "right_turn": 90, "straight_on": 0, "u_turn": 180}
_VALUES = {
    "no_entry",
    "no_exit",
    *(f"{rule}_{turn}" for rule in ("no", "only") for turn in _ANGLES),
}
MAX_VIA_LINKS = 200


class Restriction(NamedTuple):
    """In the ids of the map."""

    value: str  # such as no_left_turn
    modes: int
    from_way: int
    via_node: int | None
    via_ways: frozenset[int]
    to_way: int


class RestrictionReader:
    def __init__(self) -> None:
        self.restrictions: dict[Restriction, None] = {}  # each once, as extracts overlap
        self._files = 0

    def read(self, file: OsmFile) -> None:
        for one in file.ways_and_relations(_KEYS):
            if one.is_relation():
                self.restrictions |= dict.fromkeys(self._of(cast("Relation", one)))
        self._files += 1

    def _of(self, relation: Relation) -> Iterator[Restriction]:
        members: dict[tuple[str, str], list[int]] = {}
        for member in relation.members:
            own = members.setdefault((member.role, member.type), [])
            own.append(unique_id(member.ref, self._files))
        via_node = next(iter(members.get(("via", "n"), ())), None)
        via_ways = frozenset(members.get(("via", "w"), ()))
        values = {mode: _value_for(relation.tags, mode) for mode in _VEHICLES}
        for value in sorted({*values.values()} & _VALUES):
            modes = sum(mode for mode in values if values[mode] == value)
            for start, end in product(members.get(("from", "w"), ()), members.get(("to", "w"), ())):
                yield Restriction(value, modes, start, via_node, via_ways, end)


def _value_for(tags: Tags, mode: int) -> str:
    names = _VEHICLES[mode]
    if any(name.strip() in names for name in re.split("[;,]", tags.get("except") or "")):
        return ""
    own = next(filter(None, (tags.get(f"restriction:{name}") for name in names)), None)
    only_for = (tags.get("type") or "").partition(":")[2]  # as in type=restriction:hgv
    return own or (tags.get("restriction") if only_for in ("", *names) else "") or ""


class LinkFinder:
    """`way` has each edge's id. The other arrays are by link, and `start` has its node's id."""

    def __init__(self, way: LongArray, start: LongArray, bearing: IntArray, is_open: Mask) -> None:
        self._by_way = np.argsort(way, kind="stable")
        self._way, self._bearing, self._is_open = way[self._by_way], bearing, is_open
        self._start: list[int] = start.tolist()

    def turn_restrictions(self, restrictions: list[Restriction]) -> TurnRestrictions:
        """One whose ways are missing or do not meet is left out, as at the edge of an extract."""
        found = [(path, one) for one in restrictions for path in self._paths(one)]
        return TurnRestrictions(
            offsets([len(path) for path, _ in found]),
            ints([link for path, _ in found for link in path]),
            np.array([one.value.startswith("only") for _, one in found], dtype=np.uint8),
            np.array([one.modes for _, one in found], dtype=np.uint8),
        )

    def _links(self, way: int) -> list[int]:
        first, end = np.searchsorted(self._way, (way, way + 1))
        return [2 * edge + side for edge in self._by_way[first:end].tolist() for side in (0, 1)]

    def _paths(self, one: Restriction) -> list[list[int]]:
        ends = self._links(one.to_way)
        paths = [
            [*path, end]
            for link in self._links(one.from_way)
            if self._is_open[link]
            for path in self._through_via(link, one)
            for end in ends
            if self._start[end] == self._start[path[-1] ^ 1]
        ]
        angle = _ANGLES.get(one.value.partition("_")[2])
        if len(paths) < 2 or angle is None:
            return paths
        # A way runs through the junction instead of ending there, so the value must tell.
        return [min(paths, key=lambda path: self._misfit(path, angle))]

    def _through_via(self, link: int, one: Restriction) -> Iterator[list[int]]:
        """The paths from `link` to the via node, or over every via way."""
        if not one.via_ways:
            if self._start[link ^ 1] == one.via_node:
                yield [link]
            return
        way_of = {own: way for way in sorted(one.via_ways) for own in self._links(way)}
        paths = [[link]]
        for path in paths:
            if {way_of[own] for own in path[1:]} == one.via_ways:
                yield path
            if len(paths) <= MAX_VIA_LINKS:
                at = self._start[path[-1] ^ 1]
                onward = (own for own in way_of if self._start[own] == at)
                paths += [[*path, own] for own in onward if not {own, own ^ 1} & {*path}]

    def _misfit(self, path: list[int], angle: int) -> tuple[bool, int]:
        turn = int(self._bearing[path[-1]] - self._bearing[path[0] ^ 1]) - 180
        return not self._is_open[path[-1]], abs((turn - angle + 180) % 360 - 180)
