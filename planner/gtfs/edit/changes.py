"""What a scenario changes in a feed, in the numbers of the stored feed."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array


@dataclass(frozen=True, eq=False)
class Trip:
    """One vehicle's journey. Routes, stops and services past the feed's own are new ones."""

    route: int
    service: int  # its source's, or a new one
    direction: int  # or -1
    stops: Array
    flags: Array  # BOARD and ALIGHT
    times: Array  # [call, (arrival, departure)], in seconds of the service day
    source: int = -1  # the feed's trip from which it has its headsign, shape and the like
    source_stops: Array | None = None
    source_calls: Array | None = None  # by call: the position in its source or -1, if rerouted
    headway: int = 0  # seconds, if it keeps only a headway
    is_added: bool = True  # else it is its source, changed

    @property
    def start(self) -> int:
        return int(self.times[0, 1])

    def positions(self) -> Array:
        """By call: the position in its source, or -1."""
        return np.arange(len(self.stops)) if self.source_calls is None else self.source_calls

    def copy_at(self, start: int, service: int, headway: int) -> Trip:
        times = np.maximum(self.times + (start - self.start), 0)
        headway = headway if self.headway else 0
        return replace(self, times=times, service=service, headway=headway, is_added=True)


class NewRoute(NamedTuple):
    id: str
    name: str
    mode: str


class NewStop(NamedTuple):
    id: str
    name: str
    lat: float
    lon: float


class NewService(NamedTuple):
    id: str
    days: Array  # ordinals, ascending


@dataclass
class Changes:
    replaced: set[int] = field(default_factory=set)  # of the feed's trips; `trips` has what remains
    trips: list[Trip] = field(default_factory=list)
    routes: list[NewRoute] = field(default_factory=list)
    stops: list[NewStop] = field(default_factory=list)
    services: list[NewService] = field(default_factory=list)
    closed_stops: set[int] = field(default_factory=set)
    prefix: str = "scenario"  # of new ids; no id of the feed starts with it
