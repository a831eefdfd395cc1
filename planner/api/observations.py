"""Adding, listing and removing observed running."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from typing import Any

from planner.analysis.observe import catalog
from planner.analysis.observe.catalog import Observed, ObservedDate
from planner.api.warning import as_warnings
from planner.arguments import Progress
from planner.options.dates import When
from planner.store.loader import load_feed
from planner.store.source_lookup import Feeds
from planner.text import counted


def observe(
    sources: Any,
    feed: Feeds = None,
    *,
    encoding: str | None = None,
    progress: Progress | None = None,
) -> Observed:
    """Add observed running to a stored feed, by default the one that `load()` opens.

    A source is a table of calls with their delays or actual times, as a file or a DataFrame, or a
    folder of such tables or of GTFS-Realtime captures. `sources` is one or a list. A call that was
    observed before is replaced. Timetables that are loaded afterwards give chances.
    docs/reliability.md has the columns.

    Raises `FeedError`, and stores nothing, if a table cannot be read or no row fits the feed. Warns
    if some rows were skipped.

    >>> import pandas, planner
    >>> _ = planner.import_feed("demo", name="town")
    >>> call = {"trip_id": "T-out-sunday", "start_time": "06:02", "stop_sequence": 2}
    >>> rows = pandas.DataFrame([call | {"service_date": "2026-03-08", "arrival_delay": 90}])
    >>> planner.observe(rows, "town").calls
    1
    >>> _ = planner.remove_observations("town"), planner.remove_feed("town")
    """
    notices = as_warnings()
    given = list(sources) if isinstance(sources, list | tuple) else [sources]
    opened = load_feed(feed, None, progress, notices)
    observed = catalog.observe(opened, given, encoding, progress, notices)
    if count := sum(finding.count for finding in observed.skipped):
        text = f"{counted(count, 'observation')} could not be used. `skipped` has the causes."
        notices.add("observations_skipped", text)
    return observed


def observed_dates(feed: str | None = None) -> list[ObservedDate]:
    """List what is stored, by feed and service date. `feed` is the name of one stored feed.

    The demo's invented history is not stored, and so is not listed.
    """
    return catalog.list_observations(feed, as_warnings())


def remove_observations(feed: str, dates: When | Iterable[When] = None) -> list[date]:
    """Remove a feed's observations of some service dates, by default all. Returns those dates.

    Raises `FeedError`, and removes nothing, if one of the dates has none.
    """
    return catalog.remove_observations(feed, dates)
