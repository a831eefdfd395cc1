"""One feed's fare files, and the rest of the network that their rows refer to."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import IntArray, Mask
from planner.gtfs.read.fields import SKIPPED
from planner.gtfs.read.files import Files
from planner.model.feed import Routes, Stops
from planner.tables.table import Table


class Referenced(NamedTuple):
    """What fare rows refer to, for all feeds of the network."""

    stops: Stops
    stop_table: Table
    stop_ids: Mapping[str, int]
    routes: Routes
    route_table: Table
    route_ids: Mapping[str, int]
    service_ids: Mapping[str, int]


class UnreadableFares(Exception):
    """A fare file cannot be read. Without its rows, the others would give wrong prices."""


class FareSource:
    def __init__(self, files: Files, feed: int, network: Referenced) -> None:
        self.files, self.feed, self.network = files, feed, network
        self.prefix = files.prefixes[feed]
        self._read: set[str] = set()

    def has(self, name: str) -> bool:
        return self.files.members[self.feed].archive.has(name)

    def label(self, name: str) -> str:
        return self.files.label(self.files.members[self.feed], f"{name}.txt")

    def read(self, name: str) -> Table:
        self._read.add(name)
        table = self.files.read_member(self.feed, name)
        if self.label(name) in self.files.unreadable:
            raise UnreadableFares(self.label(name))
        return table

    def report_unread(self, names: Iterable[str], problem: str) -> None:
        for name in names:
            if name not in self._read and self.has(name):
                self.files.findings.add("unused", self.label(name), problem)

    def own_routes(self) -> Mask:
        """By route."""
        return np.array([text.startswith(self.prefix) for text in self.network.routes.id], bool)

    def by_stop(self, column: str) -> list[str]:
        """A column of stops.txt, blank for the stops of other feeds."""
        return self._by_id(self.network.stop_table, "stop_id", self.network.stop_ids, column)

    def by_route(self, column: str) -> list[str]:
        """A column of routes.txt, blank for the routes of other feeds."""
        return self._by_id(self.network.route_table, "route_id", self.network.route_ids, column)

    def _by_id(self, table: Table, key: str, ids: Mapping[str, int], column: str) -> list[str]:
        table = table.where(table.file_numbers() == self.feed)
        rows = zip(table[key].texts()[::-1], table[column].texts()[::-1], strict=True)
        first_row = dict(rows)
        return [first_row.get(text, "") for text in ids]


def numbered(*ids: Iterable[str]) -> dict[str, int]:
    """A number for each id that is not blank."""
    distinct = dict.fromkeys(text for some in ids for text in some if text)
    return {text: number for number, text in enumerate(distinct)}


def unknown_ids(table: Table, name: str, index: Mapping[str, int], file: str) -> Mask:
    """The rows whose id in column `name` is neither blank nor in `index`. They are reported."""
    numbers: IntArray = table[name].looked_up(index)
    is_unknown = (numbers < 0) & ~table[name].is_blank()
    table.report("skipped", numbers == SKIPPED, f"its row in {file} was skipped", name)
    table.report("skipped", is_unknown & (numbers != SKIPPED), f"{name} is not in {file}", name)
    return is_unknown
