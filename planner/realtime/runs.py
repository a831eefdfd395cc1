"""A *run* is one vehicle on one service date."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

NONE = -1


class Unmatched(Exception):
    """Why an update cannot be used, as a plural that follows a count."""


class Course(NamedTuple):
    """The calls of a pattern."""

    stops: list[int]
    flags: list[int]  # BOARD and ALIGHT


class AddedTrip(NamedTuple):
    """A trip that the timetable lacks."""

    id: str
    headsign: str
    name: str
    direction: int
    model: int = NONE  # the trip that it is a copy of
    has_route: bool = True  # else the run's route gives only its mode and agency


@dataclass(slots=True)
class Run:
    """Times are in seconds from `day_start`: an arrival and a departure for each call in turn."""

    day: int
    day_start: int
    route: int
    stops: list[int]
    flags: list[int]
    times: list[int]
    planned: list[int] | list[int | None]
    is_live: list[bool]  # by call: its times are predicted
    vehicle: int = NONE  # the network's trip whose place it takes
    entry: int = NONE  # where the notes on its planned calls begin in `TripDetails`
    start: int | None = None  # by which the vehicles of a frequency are told apart
    added: AddedTrip | None = None
    headsign: str = ""  # in place of the planned one
    headsigns: dict[int, str] = field(default_factory=dict)  # likewise, by call
    skipped: set[int] = field(default_factory=set)  # calls; all of them, if it is cancelled
    is_hidden: bool = False  # travellers are not to be told that it is cancelled

    @property
    def is_rerouted(self) -> bool:
        """Its calls are not those of a planned trip."""
        return self.entry == NONE


class LiveTrip(NamedTuple):
    """A run as a trip of the network, which leaves out the stops that it skips."""

    run: Run
    trip: int  # into Trips
    calls: Sequence[int]  # of the run
    stops: list[int]
    flags: list[int]
    times: list[int]
    kind: tuple[int, ...]  # the same for trips that may share a pattern; last is the rules' class
