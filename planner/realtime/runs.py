"""Runs. A run is one trip on one service date, which GTFS-Realtime calls a trip instance.

A *network trip* is a trip of `TransitNetwork`. A GTFS trip with frequencies has one for each
departure, and any other has one.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

NONE = -1


class UnmatchedUpdate(Exception):
    """An update cannot be used. The text is the key under which `Realtime.ignored` counts it."""


class StopPattern(NamedTuple):
    """The calls of a pattern."""

    stops: list[int]  # by call
    flags: list[int]  # by call: BOARD and ALIGHT


class AddedTrip(NamedTuple):
    """A trip that the timetable lacks."""

    id: str
    headsign: str
    name: str
    direction: int
    original: int = NONE  # into Trips: the trip that it duplicates
    has_route: bool = True  # else the run's route gives only its mode and agency


@dataclass(slots=True)
class Run:
    """A trip on one service date, with its expected times."""

    day: int  # the service date, as an ordinal
    day_start: int  # POSIX seconds
    route: int
    stops: list[int]  # by call
    flags: list[int]  # by call: BOARD and ALIGHT
    times: list[int]  # seconds from day_start: the arrival at 2 * call, the departure after it
    planned: list[int] | list[int | None]  # laid out like times
    is_live: list[bool]  # by call: its times are predicted
    network_trip: int = NONE  # the planned trip that it replaces
    entry: int = NONE  # its first planned call in the per-call arrays of `TripDetails`
    start: int | None = None  # start_time, which identifies a run of a trip with frequencies
    added: AddedTrip | None = None
    headsign: str = ""  # replaces the planned headsign
    headsigns: dict[int, str] = field(default_factory=dict)  # by call: replaces stop_headsign
    skipped: set[int] = field(default_factory=set)  # calls; all of them, if it is cancelled
    is_hidden: bool = False  # DELETED: it is not shown as cancelled

    @property
    def is_rerouted(self) -> bool:
        """Whether its calls differ from those of a planned trip."""
        return self.entry == NONE


class LiveTrip(NamedTuple):
    """A run as a trip of the network, which leaves out the stops that it skips."""

    run: Run
    trip: int  # into Trips
    calls: Sequence[int]  # the calls of the run that it keeps
    stops: list[int]  # these three are as in `Run`, for the calls that it keeps
    flags: list[int]
    times: list[int]
    pattern_key: tuple[int, ...]  # stops, flags, route and transfer class: equal within a pattern
