"""The on-demand rides at the ends of many journeys. Times are negated for arrive-by."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.engine.arrays import Array, LongArray, run_starts
from planner.flex.rides import Point, PointsByArea
from planner.flex.runs import TOO_LATE
from planner.journeys.on_demand.budget import priced
from planner.journeys.on_demand.points import ride_finder_for

if TYPE_CHECKING:
    from planner.analysis.travel_time_computer import TravelTimeComputer

PLACES_AT_ONCE = 64
CELLS_AT_ONCE = 1 << 22


class Rides(NamedTuple):
    """By run, in order of `end`. Each end is the number of a place, or a stop."""

    start: LongArray
    end: LongArray
    earliest: LongArray  # to set out
    latest: LongArray
    seconds: LongArray
    price: LongArray

    def take(self, rows: Array | slice) -> Rides:
        return Rides(*(column[rows] for column in self))

    def by_price(self, most: int) -> Iterator[tuple[int, Rides]]:
        for price in np.unique(self.price[self.price <= most]).tolist():
            yield price, self.take(self.price == price)

    def lower(self, arrivals: LongArray, ready: LongArray) -> None:
        """Improve `arrivals` [end, minute], for one who is `ready` [start, minute] to set out."""
        rides = self.take(ready.min(axis=1)[self.start] <= self.latest)
        step = max(CELLS_AT_ONCE // ready.shape[1], 1)
        for low in range(0, len(rides.end), step):
            start, end, earliest, latest, seconds, _ = rides.take(slice(low, low + step))
            times = np.maximum(ready[start], earliest[:, None])
            times = np.where(times <= latest[:, None], times + seconds[:, None], TOO_LATE)
            first = np.flatnonzero(run_starts(end))
            least = np.minimum.reduceat(times, first)
            arrivals[end[first]] = np.minimum(arrivals[end[first]], least)


class RideLister:
    """For the journeys that leave, or arrive, in one window."""

    def __init__(self, travel: TravelTimeComputer, at: int) -> None:
        self._context, self._options = travel.context, travel.options
        options, length = travel.options, 60 * travel.sampling.minutes + travel.options.horizon
        self._span = (at - length, at) if options.arrive_by else (at, at + length)
        self._finder = ride_finder_for(travel.context, options)

    def between(
        self, near: Sequence[PointsByArea] | None, far: Sequence[PointsByArea] | None
    ) -> Rides:
        """From where the search starts to where it ends. None stands for the timed stops."""
        parts = [self._rides(one, other) for one in _in_groups(near) for other in _in_groups(far)]
        rides = Rides(*map(np.concatenate, zip(*parts, strict=True)))
        return rides.take(np.argsort(rides.end, kind="stable"))

    def _rides(self, near: PointsByArea | None, far: PointsByArea | None) -> Rides:
        options, is_mirrored = self._options, self._options.arrive_by
        table = self._finder.between(*((far, near) if is_mirrored else (near, far)))
        runs = table.runs(*self._span, None, 0)
        if options.budget:
            runs = priced(runs, self._context.pricer(options.fares), options.budget.currency)
        start, end = table.other_stops[:, runs.ride]
        if is_mirrored:
            runs, start, end = runs.mirrored(), end, start
        return Rides(start, end, runs.earliest, runs.latest, runs.seconds, runs.price)


def _in_groups(places: Sequence[PointsByArea] | None) -> Iterator[PointsByArea | None]:
    """The points of a few places at a time, each with its place's number as its `other_stop`."""
    if places is None:
        yield None
        return
    for low in range(0, max(len(places), 1), PLACES_AT_ONCE):
        group: dict[int, list[Point]] = defaultdict(list)
        for number, own in enumerate(places[low : low + PLACES_AT_ONCE], low):
            for area, points in own.items():
                group[area] += [point._replace(other_stop=number) for point in points]
        yield group
