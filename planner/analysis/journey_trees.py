"""Journey trees for an analysis that needs the journeys, and not only their times."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.engine.arrays import IntArray, ints, locate, owners_of
from planner.engine.loading import load_kernels
from planner.engine.structures.buffers import NEVER
from planner.errors import QueryError

if TYPE_CHECKING:
    from planner.engine.transit.matrix.journey_tree import JourneyTree


class JourneyTrees:
    def __init__(self, travel: TravelTimeComputer) -> None:
        self.travel = travel

    def new(self, zone: str, draw: int | None, later_minutes: int = 0) -> JourneyTree:
        """For one thread, and the origins in one time zone."""
        travel, options, at = self.travel, self.travel.options, self.travel.moment(zone)
        if options.budget:
            raise QueryError("This analysis cannot keep to `max_fare`. Leave that out.")
        tree: JourneyTree = load_kernels("planner.engine.transit").JourneyTree(
            travel.transit_data(at, draw, False),
            self._arc_walks,
            at,
            travel.sampling.minutes,
            later_minutes,
            options.horizon,
            options.max_transfers + 1,
        )
        return tree

    @cached_property
    def _arc_walks(self) -> IntArray:
        """By outgoing transfer arc: the walk that a journey shows for it."""
        travel = self.travel
        arcs = travel.transit_data(travel.sampling.at, None, False)[1].outgoing
        start, end = owners_of(arcs.first), arcs.other
        start, end = (end, start) if travel.options.arrive_by else (start, end)
        table = travel.walk_router.table
        keys = owners_of(table.first).astype(np.int64) << 32 | table.other
        rows = locate(keys, start.astype(np.int64) << 32 | end)
        walks = np.where(start == end, 0, np.append(table.seconds, NEVER)[rows])
        for arc in np.flatnonzero(walks >= NEVER).tolist():
            walks[arc] = travel.walk_router.for_change(int(start[arc]), int(end[arc]))[0]
        return ints(walks)
