"""The walks between places and the points at which a vehicle can be hailed or left."""

from __future__ import annotations

import numpy as np

from planner.engine.arrays import ints, owners_of, run_starts
from planner.engine.streets.network import Direction
from planner.engine.structures.buffers import NONE
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.model.on_demand import NOT_AVAILABLE, HailAndRide
from planner.streets.points import LinkedPoints, Targets
from planner.transfers.walk_measurer import Reach
from planner.transfers.walk_router import WalkRouter


class HailWalks:
    """One walks to the nearest point of each stretch, unless one of its two stops is as near."""

    def __init__(self, hail: HailAndRide, walks: WalkRouter, is_pickup: bool) -> None:
        self._measurer, streets = walks.measurer, walks.street_router
        self._direction = Direction.FORWARD if is_pickup else Direction.REVERSE
        kind, flag = (hail.pickup, BOARD) if is_pickup else (hail.drop_off, ALIGHT)
        is_open, owner = kind != NOT_AVAILABLE, owners_of(hail.first_point)
        points = np.flatnonzero(is_open[owner])
        starts, ends = (
            np.flatnonzero(is_open & (flags & flag > 0))
            for flags in (hail.from_flags, hail.to_flags)
        )
        stops = np.append(hail.from_stop[starts], hail.to_stop[ends])
        # By target.
        self._stretch = np.concatenate((starts, ends, owner[points]))
        self._point = ints(np.append(np.full(len(stops), NONE), points))
        between = streets.link(hail.lat[points], hail.lon[points])
        self._targets = Targets.of(LinkedPoints.joined(streets.stops.take(stops), between))

    def within(self, starts: LinkedPoints, metres: float) -> Reach:
        """The walks' ends are points."""
        reach = self._measurer.within(starts, self._targets, metres, self._direction)
        owner, stretch = reach.start, self._stretch[reach.end]
        order = np.lexsort((reach.end, reach.metres, reach.seconds, stretch, owner))
        best = order[run_starts(owner[order], stretch[order])]
        best = best[self._point[reach.end[best]] != NONE]
        point = self._point[reach.end[best]]
        walked = reach.metres[best]  # if that rounds to 0, the place is the point
        return Reach(ints(owner[best]), point, reach.seconds[best] * (walked > 0), walked)
