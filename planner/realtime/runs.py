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
    direction: int
    original: int = NONE  # into Trips: the trip that it duplicates
    has_route: bool = True  # else the run's route gives only its mode and agency


class CallNotes(NamedTuple):
    """A change to the bits of model/call_notes.py."""

    cleared: int
    added: int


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
    notes: dict[int, CallNotes] = field(default_factory=dict)  # by call
    name: str = ""  # replaces trip_short_name
    vehicle: str = ""  # its id, with the feed's prefix
    no_wheelchair: bool | None = None  # replaces the planned value
    planned_stops: dict[int, int] = field(default_factory=dict)  # by call, where the stop changed
    skipped: set[int] = field(default_factory=set)  # calls; all of them, if it is cancelled
    skipped_times: dict[int, int] = field(default_factory=dict)  # stated ones, by index in times
    withdrawn: dict[int, int] = field(default_factory=dict)  # by call: planned flags that it lost
    is_hidden: bool = False  # DELETED: it is not shown as cancelled
    is_inferred: bool = False  # its delay comes from the vehicle's previous trip
    replaced: Replaced | None = None  # only of a REPLACEMENT
    predicted_at: int = 0  # POSIX seconds
    first_updated_call: int = 1 << 30  # the first that has an update of its own
    is_replaced: bool = False  # it is the `run` of a `Replaced`

    @property
    def is_rerouted(self) -> bool:
        """Whether its calls differ from those of a planned trip."""
        return self.entry == NONE

    @property
    def is_cancelled(self) -> bool:
        return len(self.skipped) == len(self.stops)

    @property
    def is_confirmed(self) -> bool:
        """Whether the source itself says that it runs."""
        return self.added is not None or (any(self.is_live) and not self.is_inferred)

    @property
    def has_losses(self) -> bool:
        """Whether some boarding or alighting that was announced is no longer possible."""
        replaced = self.replaced.run if self.replaced else self
        return bool(replaced.skipped or replaced.withdrawn)

    def own_call(self, planned_call: int) -> int:
        """Its call that stands for one of the planned trip, or NONE."""
        if self.replaced is None:
            return planned_call
        calls = self.replaced.calls
        return calls.index(planned_call) if planned_call in calls else NONE

    def has_lost(self, call: int, flag: int) -> bool:
        """Whether boarding or alighting, as `flag` says, is no longer possible at a call."""
        return call in self.skipped or bool(self.withdrawn.get(call, 0) & flag)

    def ends_early_at(self, call: int) -> bool:
        """Whether it skips every stop after this call."""
        return not self.is_replaced and self.skipped.issuperset(range(call + 1, len(self.stops)))


class Replaced(NamedTuple):
    """The planned run that a REPLACEMENT stands in for."""

    run: Run  # its calls that the replacement does not make are skipped
    calls: list[int]  # by call of the replacement: the planned call at that station, or NONE


class LiveTrip(NamedTuple):
    """A run as a trip of the network, which leaves out the stops that it skips."""

    run: Run
    trip: int  # into Trips
    calls: Sequence[int]  # the calls of the run that it keeps
    stops: list[int]  # these three are as in `Run`, for the calls that it keeps
    flags: list[int]
    times: list[int]
    transfer_class: int  # as in `TransitNetwork.pattern_class`
    pattern_key: tuple[int, ...]  # stops, flags, route and transfer class: equal within a pattern
