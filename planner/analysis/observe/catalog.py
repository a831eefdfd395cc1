"""Adding, listing and removing observations. planner/api/observations.py documents each call."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from planner.arguments import Progress
from planner.errors import FeedError
from planner.findings import Finding, Findings
from planner.notices import Notices
from planner.options.dates import When, as_date
from planner.realtime.schedule_index import ScheduleIndex
from planner.reliability.archive import Archive, archive_of, observed_feeds
from planner.reliability.history import history_of
from planner.reliability.matching import CallFinder
from planner.store.folders import Store
from planner.store.loader import OpenedFeed, no_progress
from planner.text import quoted


@dataclass(frozen=True, kw_only=True)
class Observed:
    """What `planner.observe` stored, and what it could not use."""

    feed: str
    calls: int  # that matched, each counted once
    new_calls: int  # of those, the ones that had not been observed before
    dates: tuple[date, ...]  # their service dates
    skipped: tuple[Finding, ...]  # the rows and updates that matched nothing, by cause

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON values."""
        skipped = [asdict(one) for one in self.skipped]
        return asdict(self) | {"dates": [*map(str, self.dates)], "skipped": skipped}


@dataclass(frozen=True, kw_only=True)
class ObservedDate:
    """What is stored for one feed and service date."""

    feed: str
    date: date
    runs: int
    calls: int
    cancelled_calls: int

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON values."""
        return asdict(self) | {"date": str(self.date)}


def observe(
    opened: OpenedFeed,
    given: Sequence[Any],
    encoding: str | None,
    progress: Progress | None,
    notices: Notices,
) -> Observed:
    from planner.analysis.observe.sources import matched_calls

    if opened.sources:
        raise FeedError("Observations belong to a stored feed. Store it with `planner import`.")
    if not given:
        raise FeedError("Name what to observe: a table, or a folder of GTFS-Realtime captures.")
    finder, findings = CallFinder(ScheduleIndex(opened.feed)), Findings()
    progress = progress or no_progress
    days = dict(
        finder.observed_days(matched_calls(given, finder, encoding, findings, progress, notices))
    )
    if not days:
        causes = "".join(f"\n  {finding}" for finding in findings.all())
        raise FeedError(
            f"Nothing was stored, as no observation fits {opened.name}. Correct the rows, or give "
            f"`feed` the timetable of their dates.{causes}"
        )
    progress("Storing", 0.9)
    new_calls = archive_of(Store(), opened.name).add(days)
    if history := history_of(opened.name, opened.feed, ()):
        history.counts()  # now, so that no query has to wait for it
    return Observed(
        feed=opened.name,
        calls=sum(map(len, days.values())),
        new_calls=new_calls,
        dates=tuple(days),
        skipped=tuple(findings.all()),
    )


def list_observations(feed: str | None, notices: Notices) -> list[ObservedDate]:
    store, found = Store(), []
    names = observed_feeds(store)
    if feed is not None and feed not in names and store.current(feed) is None:
        raise FeedError(f"No feed is stored as {quoted(feed)}. `planner feeds` lists them.")
    for name in names if feed is None else [feed]:
        archive = archive_of(store, name)
        for day in archive.dates():
            try:
                found.append(_summary(name, archive, day))
            except FeedError as error:
                notices.add("observations_unreadable", str(error))
    return found


def _summary(name: str, archive: Archive, day: date) -> ObservedDate:
    observed = archive.read(day)
    return ObservedDate(
        feed=name,
        date=day,
        runs=int(observed.run_numbers().max(initial=-1)) + 1,
        calls=len(observed),
        cancelled_calls=int(observed.calls.is_cancelled.sum()),
    )


def remove_observations(feed: str, dates: When | Iterable[When]) -> list[date]:
    store = Store()
    if feed not in observed_feeds(store):
        raise FeedError(
            f"No observations are stored for {quoted(feed)}. `planner observe --list` lists them."
        )
    archive = archive_of(store, feed)
    stored = archive.dates()
    given = [dates] if isinstance(dates, str) or not isinstance(dates, Iterable) else dates
    days = stored if dates is None else sorted({as_date(one, "`dates`") for one in given})
    if absent := [day for day in days if day not in stored]:
        raise FeedError(f"Nothing was removed, as {feed} has no observations of {absent[0]}.")
    archive.remove(days)
    return days
