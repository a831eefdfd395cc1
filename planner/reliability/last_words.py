"""What a series of GTFS-Realtime messages said last about each call."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from planner.engine.arrays import ints
from planner.realtime.message import FeedMessage
from planner.realtime.runs import NONE, Run
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.snapshot import REPEATED, match_message
from planner.reliability.matching import MatchedCalls
from planner.reliability.observed_day import BOTH_ENDS

NOT_PLANNED = "updates of trips that are added or rerouted"


class Word(NamedTuple):
    said_at: int  # POSIX seconds
    arrival_delay: int = 0
    departure_delay: int = 0
    is_cancelled: bool = False


class LastWords:
    """Messages may come in any order. Of two with one timestamp, the one added later holds."""

    def __init__(self, schedule: ScheduleIndex) -> None:
        self.schedule = schedule
        self.ignored = Counter[str]()  # updates, by cause
        # By service date, then by network trip and position.
        self.days: dict[int, dict[tuple[int, int], Word]] = {}
        self._restored: dict[tuple[int, int, int], int] = {}  # when a call was last said to run

    def add(self, message: FeedMessage, member: str | None = None) -> set[int]:
        """Returns the service dates that it speaks of."""
        message = message._replace(alerts=[], vehicles=[], ignored=Counter())
        snapshot, days = match_message(self.schedule, message, member), set()
        del snapshot.ignored[REPEATED]
        self.ignored += snapshot.ignored
        for run in snapshot.runs.values():
            if run.network_trip == NONE or run.is_rerouted:
                self.ignored[NOT_PLANNED] += 1
            else:
                self._add_run(run, snapshot.timestamp)
                days.add(run.day)
        return days

    def _add_run(self, run: Run, now: int) -> None:
        words = self.days.setdefault(run.day, {})
        for call, word in _words_of(run, now):
            key = run.network_trip, call
            known = words.get(key)
            if known and known.said_at > now:
                continue
            if word is None:
                self._restored[run.day, *key] = max(now, self._restored.get((run.day, *key), 0))
                if known and known.is_cancelled:
                    del words[key]
            elif not word.is_cancelled or self._restored.get((run.day, *key), 0) <= now:
                words[key] = word

    def forget(self, day: int) -> None:
        del self.days[day]
        self._restored = {key: at for key, at in self._restored.items() if key[0] != day}

    def matched(self, day: int) -> MatchedCalls:
        rows = [(day, *key, *word[1:], BOTH_ENDS) for key, word in self.days[day].items()]
        return MatchedCalls._make(ints(rows).reshape(-1, len(MatchedCalls._fields)).T)


def _words_of(run: Run, now: int) -> Iterator[tuple[int, Word | None]]:
    """None says only that the call is to be made.

    Sources drop the stops that a vehicle has passed. The whole trip's delay is not about those.
    """
    for call, is_live in enumerate(run.is_live):
        arrival, departure = run.times[2 * call : 2 * call + 2]
        is_ahead = run.day_start + departure >= now
        if call in run.skipped:
            yield call, Word(now, is_cancelled=True)
        elif is_live and (is_ahead or call >= run.first_updated_call):
            planned = run.planned[2 * call] or 0, run.planned[2 * call + 1] or 0
            yield call, Word(now, arrival - planned[0], departure - planned[1])
        elif is_ahead:
            yield call, None
