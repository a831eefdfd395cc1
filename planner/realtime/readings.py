"""The latest message of each source, and whether it is fresh enough for a query."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from planner.model.service_days import DAY
from planner.realtime.message import FeedMessage
from planner.realtime.protobuf import decode
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.snapshot import Snapshot, match_message
from planner.realtime.sources import Content, LiveSource, UnusableSource
from planner.text import counted, moment

if TYPE_CHECKING:
    from planner import json_types

MAX_AGE_SECONDS = 10 * 60
RECORDING_AGE_SECONDS = 2 * DAY  # older data is taken to be a recording that is being replayed


@dataclass(frozen=True, kw_only=True)
class Realtime:
    """The state of the GTFS-Realtime sources, as `realtime` of a timetable or a result.

    The counts include stale sources. docs/realtime.md says when a source is stale.

    >>> import planner
    >>> state = planner.load("demo").with_realtime(b"").realtime
    >>> state.is_live, state.problems
    (False, ('The realtime source is empty.',))
    """

    is_live: bool  # the data of at least one source was used
    problems: tuple[str, ...]  # sources that are stale, broken or unreachable
    timestamp: datetime | None  # of the oldest data
    matched: int  # trip updates that were matched to a trip, or added one
    unmatched: int  # trip updates that could not be used
    alerts: int  # alerts that select something in the timetable
    ignored: dict[str, int]  # all that was not used, the unmatched updates too, by the reason
    matched_by_start: int = 0  # of `matched`: found by route and start, as the trip_id is unknown

    def to_dict(self) -> json_types.Realtime:
        return {
            "is_live": self.is_live,
            "problems": list(self.problems),
            "timestamp": self.timestamp.isoformat() if self.timestamp else None,
            "matched": self.matched,
            "matched_by_start": self.matched_by_start,
            "unmatched": self.unmatched,
            "alerts": self.alerts,
            "ignored": dict(self.ignored),
        }


class Reading(NamedTuple):
    """The latest state of one source. After a failure it keeps the last good message."""

    source: LiveSource
    message: FeedMessage | None = None
    failure: str | None = "has not answered yet"


def read_all(sources: Sequence[LiveSource]) -> list[Reading]:
    """Fetch the sources concurrently, so that one time limit covers them all."""
    waits = [source.fetch() for source in sources]
    return [_reading(source, wait) for source, wait in zip(sources, waits, strict=True)]


def _reading(source: LiveSource, wait: Callable[[], Content]) -> Reading:
    try:
        return Reading(source, decode(wait()), None)
    except UnusableSource as error:
        return Reading(source, None, str(error))


class Snapshots:
    """The latest message of each source, matched to one timetable."""

    def __init__(
        self,
        schedule: ScheduleIndex,
        readings: Sequence[Reading],
        local_time: Callable[[int], datetime],
    ) -> None:
        self._local_time = local_time
        self._problems: list[str] = []
        self._labels: dict[Snapshot, str] = {}
        for reading in readings:
            self._add(schedule, reading)
        self.all = tuple(self._labels)

    def _add(self, schedule: ScheduleIndex, reading: Reading) -> None:
        source, message, failure = reading
        if message:
            try:
                snapshot = match_message(schedule, message, source.member)
            except UnusableSource as error:
                failure = str(error)
            else:
                self._labels[snapshot] = source.label
                if snapshot.fits_nothing:
                    updates = counted(snapshot.unmatched, "trip update")
                    failure = failure or f"has {updates}, of which none fits this timetable"
        if failure:
            self._problems.append(f"{source.label} {failure}.")

    def fresh(self, at: int, now: int) -> tuple[Snapshot, ...]:
        """The snapshots that are not stale for a query about `at`. Times are POSIX seconds."""
        return tuple(one for one in self.all if not is_stale(one.timestamp, at, now))

    def state(self, fresh: Sequence[Snapshot]) -> Realtime:
        stale = (
            f"{label} is out of date: it is from {moment(self._local_time(one.timestamp))}."
            for one, label in self._labels.items()
            if one not in fresh
        )
        oldest = min((one.timestamp for one in self.all), default=None)
        return Realtime(
            is_live=any(one.alerts or not one.fits_nothing for one in fresh),
            problems=(*self._problems, *stale),
            timestamp=None if oldest is None else self._local_time(oldest),
            matched=sum(one.matched for one in self.all),
            matched_by_start=sum(one.matched_by_start for one in self.all),
            unmatched=sum(one.unmatched for one in self.all),
            alerts=sum(one.alerts for one in self.all),
            ignored=dict(sum((one.ignored for one in self.all), Counter[str]())),
        )


def is_stale(timestamp: int, at: int, now: int) -> bool:
    is_recording = now - timestamp > RECORDING_AGE_SECONDS
    return min(at, now) - timestamp > (DAY if is_recording else MAX_AGE_SECONDS)
