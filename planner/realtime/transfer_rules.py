"""The rules of transfers.txt for runs that have changed platform, and for new platforms."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import fields, replace
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, group_by, ints
from planner.model.feed import Feed, StopIndex, Stops, TransferRules
from planner.realtime.runs import NONE, Run

SIDES = ("from", "to")


class _Copy(NamedTuple):
    """A rule to be repeated, with another stop and class on one side."""

    rows: Array
    stop: int
    transfer_class: int


class LiveRules:
    """A rule that names a run's trip or route follows the run to its new platform.

    Other runs at that platform must not get the rule, so the run gets a transfer class of its own.
    Rules that name only stops are about the platforms themselves, and stay there.
    """

    def __init__(self, feed: Feed, runs: Iterable[Run]) -> None:
        self._network, rules = feed.network, feed.transfer_model.rules
        self._trip_class = np.repeat(feed.network.pattern_class, np.diff(feed.network.first_trip))
        names_vehicle = (rules.from_class != 0) | (rules.to_class != 0)
        has_rule = np.zeros(feed.network.stop_count, dtype=bool)
        has_rule[rules.from_stop[names_vehicle]] = has_rule[rules.to_stop[names_vehicle]] = True
        self._moved = [
            run
            for run in runs
            if run.planned_stops and has_rule[[*run.planned_stops.values()]].any()
        ]
        first_free = 1 + len(feed.routes.id) + len(feed.trips.id)
        self._classes = {id(run): number for number, run in enumerate(self._moved, first_free)}
        self.changed: TransferRules | None = None  # None if the planned rules will do
        if self._moved:
            for side in SIDES:
                rules = _with_copies(rules, side, self._copies(rules, side))
            self.changed = rules

    def class_of(self, run: Run) -> int:
        return self._classes.get(id(run)) or self._planned_class(run)

    def _planned_class(self, run: Run) -> int:
        """Rules for a planned trip hold for its update, and not for a copy of it."""
        return 0 if run.network_trip == NONE else self._trip_class.item(run.network_trip)

    def _copies(self, rules: TransferRules, side: str) -> list[_Copy]:
        stop, own, other = _columns(rules, side)
        first, by_stop = group_by(stop, self._network.stop_count)
        copies = []
        for run in self._moved:
            trip_class = self._planned_class(run) or NONE
            for call, now_at in enumerate(run.stops):
                planned = run.planned_stops.get(call, now_at)
                rows = by_stop[first[planned] : first[planned + 1]]
                is_copied = own[rows] == trip_class
                if planned != now_at:
                    is_copied |= own[rows] == 1 + run.route
                    is_copied |= (own[rows] == 0) & (other[rows] != 0)
                copies.append(_Copy(rows[is_copied], now_at, self.class_of(run)))
        return copies


def with_new_platforms(
    rules: TransferRules, stops: Stops, index: StopIndex, new_stops: Collection[int]
) -> TransferRules:
    """Extend the rules that hold at every served platform of a station to its `new_stops`.

    The import has expanded a station's rule to the platforms that were served, as in `index`.
    """
    for side in SIDES:
        stop, own, other = _columns(rules, side)
        other_stop = rules.to_stop if side == "from" else rules.from_stop
        keys = np.stack((other_stop, own, other, rules.seconds), axis=1)
        stations, copies = stops.station[stop], []
        for new_stop in new_stops:
            station = stops.station[new_stop]
            rows = np.flatnonzero(stations == station)
            platforms: dict[bytes, dict[int, int]] = {}
            for row in rows.tolist():
                platforms.setdefault(keys[row].tobytes(), {})[stop[row]] = row
            count = index.first_platform[station + 1] - index.first_platform[station]
            for found in platforms.values():
                if len(found) == count:
                    row = min(found.values())
                    copies.append(_Copy(ints([row]), new_stop, int(own[row])))
        rules = _with_copies(rules, side, copies)
    return rules


def _columns(rules: TransferRules, side: str) -> tuple[Array, Array, Array]:
    """The stop and the class on one side, and the class on the other."""
    if side == "from":
        return rules.from_stop, rules.from_class, rules.to_class
    return rules.to_stop, rules.to_class, rules.from_class


def _with_copies(rules: TransferRules, side: str, copies: list[_Copy]) -> TransferRules:
    """Each copy comes right after its original, so that it is as specific."""
    rows = np.concatenate((np.arange(len(rules.seconds)), *(copy.rows for copy in copies)))
    columns = {part.name: getattr(rules, part.name)[rows] for part in fields(rules)}
    counts, added = [len(copy.rows) for copy in copies], slice(len(rules.seconds), None)
    columns[f"{side}_stop"][added] = np.repeat(ints([copy.stop for copy in copies]), counts)
    classes = ints([copy.transfer_class for copy in copies])
    columns[f"{side}_class"][added] = np.repeat(classes, counts)
    order = np.argsort(rows, kind="stable")
    return replace(rules, **{name: column[order] for name, column in columns.items()})
