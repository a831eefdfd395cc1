"""What was last read from each source, and whether it may be used for a query."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any, NamedTuple

from planner.model.service_days import DAY
from planner.realtime.message import Message
from planner.realtime.protobuf import decode
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.snapshot import Snapshot, match
from planner.realtime.sources import Content, LiveSource, Unusable
from planner.text import counted, moment

MOST_AGE = 10 * 60
RECORDING_AGE = 2 * DAY  # data that is older by the clock can only be meant as a recording


@dataclass(frozen=True, kw_only=True)
class Realtime:
    """The state of the realtime sources. The counts cover stale ones too."""

    is_live: bool  # the data of at least one source was used
    problems: tuple[str, ...]  # sources that are stale, broken or unreachable
    timestamp: datetime | None  # of the oldest data
    matched: int  # trip updates
    unmatched: int
    alerts: int
    ignored: dict[str, int]  # all that was not used, the unmatched updates too, by the reason

    def to_dict(self) -> dict[str, Any]:
        timestamp = self.timestamp and self.timestamp.isoformat()
        return asdict(self) | {"problems": list(self.problems), "timestamp": timestamp}


class Reading(NamedTuple):
    """After a failure, the message is the one from before it, if there was one."""

    source: LiveSource
    message: Message | None = None
    failure: str | None = "has not answered yet"

    def renewed(self, wait: Callable[[], Content]) -> Reading:
        try:
            return Reading(self.source, decode(wait()), None)
        except Unusable as why:
            return self._replace(failure=str(why))


def read_all(sources: Sequence[LiveSource]) -> list[Reading]:
    """Side by side, so that the time limit holds for all together."""
    waits = [source.fetch() for source in sources]
    return [Reading(source).renewed(wait) for source, wait in zip(sources, waits, strict=True)]


class Snapshots:
    """The readings, matched to one timetable."""

    def __init__(
        self, plan: ScheduleIndex, readings: Sequence[Reading], local: Callable[[int], datetime]
    ) -> None:
        self._local = local
        self._problems: list[str] = []
        self._labels: dict[Snapshot, str] = {}
        for reading in readings:
            self._add(plan, reading)
        self.all = tuple(self._labels)

    def _add(self, plan: ScheduleIndex, reading: Reading) -> None:
        source, message, failure = reading
        if message:
            try:
                snapshot = match(plan, message, source.member)
            except Unusable as why:
                failure = str(why)
            else:
                self._labels[snapshot] = source.label
                if snapshot.unmatched and not snapshot.matched:
                    updates = counted(snapshot.unmatched, "trip update")
                    failure = failure or f"has {updates}, of which none fits this timetable"
        if failure:
            self._problems.append(f"{source.label} {failure}.")

    def fresh(self, at: int, now: int) -> tuple[Snapshot, ...]:
        """Those that may be used for a query about the time `at`."""
        return tuple(one for one in self.all if not _is_stale(one.timestamp, at, now))

    def state(self, fresh: Sequence[Snapshot]) -> Realtime:
        stale = (
            f"{label} is out of date: it is from {moment(self._local(one.timestamp))}."
            for one, label in self._labels.items()
            if one not in fresh
        )
        oldest = min((one.timestamp for one in self.all), default=None)
        return Realtime(
            is_live=any(one.matched or one.alerts or not one.unmatched for one in fresh),
            problems=(*self._problems, *stale),
            timestamp=None if oldest is None else self._local(oldest),
            matched=sum(one.matched for one in self.all),
            unmatched=sum(one.unmatched for one in self.all),
            alerts=sum(one.alerts for one in self.all),
            ignored=dict(sum((one.ignored for one in self.all), Counter[str]())),
        )


def _is_stale(timestamp: int, at: int, now: int) -> bool:
    is_recording = now - timestamp > RECORDING_AGE
    return min(at, now) - timestamp > (DAY if is_recording else MOST_AGE)
