"""The matrix with each travel time split into walking, waiting and riding."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from planner.analysis.breakdown_fares import BudgetJourney, FareCells, journeys_within_budget
from planner.analysis.job import Side, Tabulate, TravelTimeJob
from planner.analysis.journey_trees import JourneyTrees
from planner.analysis.matrix_table import MatrixTable
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.analysis.tree_describer import TreeDescriber
from planner.engine.arrays import Array, IntArray, ints, offsets
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.access_egress import AccessEgressTable
from planner.engine.transit.matrix.breakdown import (
    ACCESS_ROW,
    CHANGING_ROW,
    EGRESS_ROW,
    KIND_ROW,
    LINES_ROW,
    NODE_ROW,
    RIDING_ROW,
    VEHICLES_ROW,
)

ROUTE_SEPARATOR = "|"


@dataclass(frozen=True)
class BreakdownTable(MatrixTable):
    kind = "breakdown"

    def tabulator(self, job: TravelTimeJob) -> Tabulate:
        plain, describer = super().tabulator(job), JourneyDescriber(job.sides[0])

        def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
            frame, parts = plain(rows, sides), describer.columns(rows, sides[0][:, 0])
            return pd.DataFrame({**{str(n): frame[n] for n in frame}, **parts}, copy=False)

        return tabulate


class _Parts:
    """Of the journeys from some sources to all targets. A pair that has none here is walked."""

    def __init__(self, seconds: IntArray, travel: TravelTimeComputer) -> None:
        self.fares = FareCells(travel, seconds.shape) if travel.context.feed.fares else None
        self.wanted = seconds.copy()  # [source, target]; NEVER once it is described
        self.figures = np.zeros((len(seconds), KIND_ROW + 1, seconds.shape[1]), dtype=np.int32)
        # The first sequence of lines is the empty one.
        self.lines: list[Array] = [np.zeros(0, dtype=np.int32)]
        self.lengths: list[Array] = [np.zeros(1, dtype=np.int32)]
        self._count = 1

    def use_draw(self, draw: int | None) -> None:
        if self.fares:
            self.fares.use_draw(draw)

    def add(self, tree: TreeDescriber, ends: AccessEgressTable, source: int) -> None:
        own, wanted = self.figures[source], self.wanted[source]
        own[NODE_ROW] = 0
        lines, lengths = tree.kernel.describe(
            ends, source, wanted.data, own.reshape(-1).data, self._count
        )
        self.lines.append(lines[np.arange(lines.shape[1]) < lengths[:, None]])
        self.lengths.append(lengths)
        self._count += len(lengths)
        if self.fares:
            tree.price(self.fares, source, own[NODE_ROW], own[KIND_ROW])

    def add_journey(self, journey: BudgetJourney) -> None:
        lines = journey.lines
        own = self.figures[journey.origin, :, journey.destination]
        own[ACCESS_ROW], own[EGRESS_ROW] = journey.access, journey.egress
        own[RIDING_ROW], own[CHANGING_ROW] = journey.riding, journey.changing
        own[VEHICLES_ROW], own[LINES_ROW] = len(lines), self._count
        self.lines.append(ints(lines))
        self.lengths.append(ints([len(lines)]))
        self._count += 1
        if self.fares:
            self.fares.set(journey.origin, journey.destination, journey.rides)


class JourneyDescriber:
    """Any number of threads may call `columns`."""

    def __init__(self, side: Side) -> None:
        self._travel, self._origins = side.travel, side.origins
        self._arriving = side.travel.ends(side.destinations.places, False)
        self._trees, self._local = JourneyTrees(side.travel), threading.local()
        routes = side.travel.context.feed.routes
        self._names = pa.array(map(routes.name, range(len(routes.id))), pa.large_string())

    def columns(self, rows: slice, seconds: IntArray) -> dict[str, Any]:
        """For the journeys that take `seconds[origin, destination]`."""
        places = self._origins.places[rows]
        leaving = self._travel.ends(places, True)
        zones = np.array([place.stop.time_zone for place in places])
        options = self._travel.options
        is_reversed = options.arrive_by and not options.budget
        if options.budget:
            parts = self._within_budget(leaving, zones, seconds)
        else:
            parts = (self._backwards if is_reversed else self._forwards)(leaving, zones, seconds)
        figures = parts.figures.transpose((1, 2, 0) if is_reversed else (1, 0, 2))
        routes = self._routes(parts, -1 if is_reversed else 1)
        fares = parts.fares.columns(seconds, is_reversed) if parts.fares else {}
        return _columns(figures, routes, seconds, is_reversed) | fares

    def _within_budget(self, leaving: AccessEgressTable, zones: Array, seconds: IntArray) -> _Parts:
        parts = _Parts(seconds, self._travel)
        for draw in self._travel.draws():
            parts.use_draw(draw)
            ends = leaving, self._arriving
            for journey in journeys_within_budget(self._travel, draw, ends, zones, parts.wanted):
                parts.add_journey(journey)
        return parts

    def _forwards(self, leaving: AccessEgressTable, zones: Array, seconds: IntArray) -> _Parts:
        parts = _Parts(seconds, self._travel)
        for draw in self._travel.draws():
            for zone in np.unique(zones).tolist():
                tree = self._describer(zone, draw)
                parts.use_draw(draw)
                for origin in np.flatnonzero(zones == zone).tolist():
                    parts.add(tree, leaving, origin)
        return parts

    def _backwards(self, leaving: AccessEgressTable, zones: Array, seconds: IntArray) -> _Parts:
        """From each destination, on the mirrored network."""
        parts = _Parts(np.ascontiguousarray(seconds.T), self._travel)
        for zone in np.unique(zones).tolist():
            parts.wanted[:] = np.where(zones == zone, seconds.T, NEVER)
            for draw in self._travel.draws():
                tree = TreeDescriber(self._trees, zone, draw, leaving)
                parts.use_draw(draw)
                for destination in range(seconds.shape[1]):
                    parts.add(tree, self._arriving, destination)
        return parts

    def _describer(self, zone: str, draw: int | None) -> TreeDescriber:
        if draw is not None:
            return TreeDescriber(self._trees, zone, draw, self._arriving)
        kept: dict[str, TreeDescriber] = vars(self._local)
        if zone not in kept:
            kept[zone] = TreeDescriber(self._trees, zone, None, self._arriving)
        return kept[zone]

    def _routes(self, parts: _Parts, step: int) -> pa.Array:
        """By sequence of lines: its text. A step of -1 reverses each."""
        lines, lengths = np.concatenate(parts.lines)[::step], np.concatenate(parts.lengths)[::step]
        lists = pa.ListArray.from_arrays(offsets(lengths), self._names.take(lines.copy()))
        return pc.binary_join(lists, pa.scalar(ROUTE_SEPARATOR, pa.large_string()))[::step]


def _columns(
    figures: Array, routes: pa.Array, seconds: IntArray, is_reversed: bool
) -> dict[str, Any]:
    """`figures` is [row, origin, destination]."""
    is_unreachable, is_walked = seconds == NEVER, figures[VEHICLES_ROW] == 0
    access, egress = figures[ACCESS_ROW], figures[EGRESS_ROW]
    access, egress = (egress, access) if is_reversed else (access, egress)
    np.copyto(access, seconds, where=is_walked)
    riding, changing = figures[RIDING_ROW], figures[CHANGING_ROW]
    numbers = {
        "access_time": access,
        "wait_time": seconds - access - riding - changing - egress,
        "ride_time": riding,
        "transfer_time": changing,
        "egress_time": egress,
        "rides": figures[VEHICLES_ROW],
    }
    blank = np.where(is_unreachable, np.nan, 0)
    sequences = pa.array(figures[LINES_ROW].ravel(), mask=is_unreachable.ravel())
    columns = {name: (own + blank).ravel() for name, own in numbers.items()}
    return {**columns, "routes": routes.take(sequences).to_pandas()}
