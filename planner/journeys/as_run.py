"""A feed with the times that were observed on one date."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from planner import limits
from planner.engine.arrays import ints, run_starts
from planner.errors import FeedError, QueryError
from planner.gtfs.sources.source import Source
from planner.journeys.context import RoutingContext
from planner.journeys.live_network import with_rules
from planner.journeys.live_rides import LiveReader
from planner.model.feed import Feed
from planner.model.service_days import DAY, Calendar
from planner.notices import Notice
from planner.realtime.alerts import Alerts
from planner.realtime.overlay import Overlay, overlay
from planner.realtime.runs import Run
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.transfer_rules import LiveRules
from planner.reliability.history import History
from planner.reliability.matching import CallFinder, MatchedCalls
from planner.text import counted
from planner.transfers.rules import build_transfers
from planner.transfers.walk_router import DEFAULT_MIN_TRANSFER, WalkOptions, WalkRouter


class AsRun(NamedTuple):
    feed: Feed  # it covers that date alone, and can be stored like any
    live: Overlay
    notice: Notice | None

    def with_delays_shown(self, context: RoutingContext) -> RoutingContext:
        """For the context of `feed`."""
        reader = LiveReader(self.live, context.places.stops, Alerts(self.feed, []), None)
        return context._replace(reader=reader)


def _has_no_files(target: Path) -> None:
    raise FeedError("The times of `as_run` are in no GTFS files. Apply a scenario before it.")


NO_FILES = Source("as-run", "the observed times", "as-run", "", _has_no_files)


def as_run(schedule: ScheduleIndex, history: History, day: date) -> AsRun:
    """The neighbouring service days have their observed times too, as their trips reach into it."""
    planned, finder = schedule.feed, CallFinder(schedule)
    back = planned.details.latest_time // DAY + 1
    dates = [day + timedelta(step) for step in range(-back, 2)]
    runs: list[Run] = []
    lost = 0  # calls of that date
    for own in dates:
        for prefix, observed in history.on(own):
            matched = finder.matched(own, observed, prefix)
            runs += observed_runs(schedule, matched)
            lost += (len(observed) - len(matched.day)) * (own == day)
    notice = _notice(finder, history, day, sum(run.day == day.toordinal() for run in runs), lost)
    rules = LiveRules(planned, runs)
    live = overlay(planned, runs, rules)
    feed = with_rules(live.feed, rules.changed)
    walks = WalkRouter(feed.transfer_model, WalkOptions(), lambda _: planned.walks)
    summary = feed.summary.copy()
    summary["members"] = [
        {**one, "first_date": str(day), "last_date": str(day)} for one in summary["members"]
    ]
    feed = replace(
        feed,
        calendar=_around(live.calendar, day.toordinal(), back + limits.HORIZON_SECONDS // DAY + 1),
        transfers=build_transfers(feed.network, walks, DEFAULT_MIN_TRANSFER),
        summary=summary,
    )
    return AsRun(feed, live._replace(feed=feed), notice)


def _notice(
    finder: CallFinder, history: History, day: date, observed: int, lost: int
) -> Notice | None:
    if day not in history.dates:
        raise QueryError(f"Nothing was observed on {day}. `as_run` takes one of {history.summary}.")
    if not observed:
        raise QueryError(
            f"The feed no longer has the trips that were observed on {day}. For `as_run`, import "
            "the timetable of that date."
        )
    trips = ints(np.arange(len(finder.length)))
    planned = int(finder.runs_on(trips, np.full_like(trips, day.toordinal())).sum())
    kind = "invented" if history.summary.is_invented else "observed"
    text = f"These are the {kind} times of {day}"
    if observed < planned:
        text += f", for {observed:,} of its {planned:,} runs. The others keep their planned times"
    if lost:
        text += f". {counted(lost, 'observed call')} no longer fit the feed's trips"
    return (
        Notice("as_run", f"{text}.") if observed < planned or lost or kind == "invented" else None
    )


def observed_runs(schedule: ScheduleIndex, matched: MatchedCalls) -> Iterator[Run]:
    """Of one service date."""
    matched = matched.take(np.lexsort((matched.position, matched.network_trip)))
    starts = np.flatnonzero(run_starts(matched.network_trip)).tolist()
    rows = np.stack(matched, axis=1).tolist()
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        day, network_trip = rows[start][:2]
        run = schedule.run(network_trip, day)
        _apply(run, {row[2]: row[3:6] for row in rows[start:end]})
        yield run


def _apply(run: Run, observed: dict[int, list[int]]) -> None:
    """A call that was not observed keeps the delay before it, or else takes the first."""
    made = [own for own in observed.values() if not own[2]]
    if not made:
        run.skipped = set(range(len(run.stops)))
        return
    delay, latest = made[0][0], -DAY
    for call in range(len(run.stops)):
        arrival, departure, is_cancelled = observed.get(call, (delay, delay, 0))
        if is_cancelled:
            run.skipped.add(call)
            continue
        for at, own in ((2 * call, arrival), (2 * call + 1, departure)):
            latest = run.times[at] = max(run.times[at] + own, latest)
        run.is_live[call], delay = True, departure
    for at in range(1, len(run.times)):  # a skipped call needs a time between its neighbours'
        if at // 2 in run.skipped:
            run.times[at] = run.times[at - 1]


def _around(calendar: Calendar, day: int, reach: int) -> Calendar:
    """A plain calendar with the same services within `reach` days, and none beyond."""
    days = np.arange(day - reach, day + reach + 1)
    running = calendar.services_on(days)
    idle = np.zeros((7, running.shape[1]), np.uint8)
    types = np.packbits(np.concatenate((idle, running)), axis=1)
    first_type = [0, *range(7, 7 + len(days)), 0]
    return Calendar(ints([0, *days, days[-1] + 1]), ints(first_type), types, running.shape[1])
