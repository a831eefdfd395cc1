"""The observations that apply to an open feed, and the delay model's counts for them."""

from __future__ import annotations

import threading
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from planner.bundled_data import data_folder
from planner.engine.risk.counts import DELAYS, LEVELS, DelayCounts
from planner.errors import FeedError, PlannerError, QueryError
from planner.gtfs.sources.paths import DEMO
from planner.model.feed import Feed
from planner.output_files import replacing
from planner.reliability.archive import CACHE, Archive, archive_of, observed_feeds
from planner.reliability.summary import Observations
from planner.store.array_file import UnreadableFeed, read_arrays, write_arrays
from planner.store.folders import Store, Version
from planner.store.source_lookup import STORED_PREFIX
from planner.text import printable

if TYPE_CHECKING:
    from planner.gtfs.sources import Source
    from planner.reliability.observed_day import ObservedDay

COUNTING = 2  # raise it when the same observations would give other counts
MOST_CACHED = 4  # versions of the counts in one folder
DEMO_HISTORY = data_folder() / "demo-history"


class Part(NamedTuple):
    """The observations of the whole feed, or of one feed of a network."""

    archive: Archive
    dates: list[date]
    prefix: str = ""  # what the open feed puts before their ids

    @property
    def is_invented(self) -> bool:
        return self.archive.folder == DEMO_HISTORY


class History:
    """Any number of threads may share one."""

    def __init__(self, feed: Feed, parts: Sequence[Part]) -> None:
        self.feed, self.parts = feed, parts
        self.dates = sorted({day for part in parts for day in part.dates})
        self.summary = Observations(
            first_date=self.dates[0],
            last_date=self.dates[-1],
            days=len(self.dates),
            is_invented=any(part.is_invented for part in parts),
        )
        self.problems: list[str] = []  # found while counting
        self._counts: DelayCounts | None = None
        self._counting = threading.Lock()

    def on(self, day: date) -> Iterator[tuple[str, ObservedDay]]:
        """What was observed on a service date, with the prefix of its ids."""
        for part in self.parts:
            if day in part.dates and part.archive.path(day).exists():
                yield part.prefix, part.archive.read(day)

    def counts(self) -> DelayCounts:
        with self._counting:
            if self._counts is None:
                self._counts = self._kept_counts()
            return self._counts

    def count(self) -> DelayCounts:
        from planner.reliability.counting import count_delays

        return count_delays(self.feed, self._readable())

    def _readable(self) -> Iterator[tuple[str, ObservedDay]]:
        """A damaged file must not stop journeys from being planned."""
        for day in self.dates:
            try:
                yield from self.on(day)
            except FeedError as error:
                self.problems.append(f"{error} Chances leave that date out.")

    def _kept_counts(self) -> DelayCounts:
        name = self.digest()
        if self.summary.is_invented and (shipped := DEMO_HISTORY / f"counts-{name}.npz").exists():
            with np.load(shipped) as arrays:
                return DelayCounts._make(arrays[field] for field in DelayCounts._fields)
        own = next((part.archive for part in self.parts if not part.is_invented), None)
        if own is None:
            return self.count()
        path = own.folder / CACHE / f"counts-{name}.bin"
        with suppress(UnreadableFeed, OSError, TypeError):
            return DelayCounts._make(read_arrays(path, is_stored=True))
        counts = self.count()
        with suppress(OSError, PlannerError):  # a store that cannot be written still answers
            if not self.problems:
                _keep(counts, path)
        return counts

    def digest(self) -> str:
        """Of all that the counts depend on."""
        feed = self.feed
        texts = feed.stops.id, feed.stops.name, feed.routes.id, feed.trips.name
        arrays = [array for own in texts for array in (own.first, own.utf8)]
        arrays += feed.routes.short_name.utf8, feed.routes.mode, feed.stops.station, DELAYS
        stamps = [(p.prefix, p.dates if p.is_invented else p.archive.stamp()) for p in self.parts]
        text = repr((COUNTING, [level[:2] for level in LEVELS], stamps)).encode()
        of_feed = zlib.crc32(b"".join(array.tobytes() for array in arrays))
        return f"{of_feed:08x}{zlib.crc32(text):08x}"

    def portable(self) -> tuple[Any, ...]:
        """For a process that may not share this store. `restored` takes it."""
        return self.parts, self.counts()

    @staticmethod
    def restored(feed: Feed, parts: Sequence[Part], counts: DelayCounts) -> History:
        history = History(feed, parts)
        history._counts = counts
        return history


def _keep(counts: DelayCounts, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    with replacing(path) as draft:
        write_arrays(tuple(counts), draft)
    kept = sorted(path.parent.glob("counts-*.bin"), key=lambda file: -file.stat().st_mtime_ns)
    for file in kept[MOST_CACHED:]:
        file.unlink()
        file.with_suffix(".checked").unlink(missing_ok=True)


def history_of(name: str, feed: Feed, sources: Sequence[Source]) -> History | None:
    """A feed with `sources` is not stored. It has a history only as a scenario of one that is."""
    store = Store()
    version = None if any(source.origin for source in sources) else store.current(name)
    if version is None:
        return None
    origins, members = version.manifest.origins, feed.summary["members"]
    own = archive_of(store, name)
    parts = [Part(own, own.dates())]
    # A network that was observed as a whole must not count its feeds' calls a second time.
    if not parts[0].dates:
        for member, origin in zip(members, origins, strict=False):
            if archive := _archive_of_source(store, version, origin):
                prefix = f"{member['name']}:" * (len(members) > 1)
                parts.append(Part(archive, archive.dates(), prefix))
    parts = [part for part in parts if part.dates]
    return History(feed, parts) if parts else None


def _archive_of_source(store: Store, version: Version, origin: str) -> Archive | None:
    """That of the stored feed which is just this source."""
    names = []
    if origin.startswith(STORED_PREFIX):
        names = [origin.removeprefix(STORED_PREFIX).partition("/")[0]]
    elif len(version.manifest.origins) > 1:
        names = [one.name for one in store.versions() if one.manifest.origins == [origin]]
    archives = (archive_of(store, name) for name in names)
    found = next((archive for archive in archives if archive.dates()), None)
    return found or (Archive(DEMO_HISTORY) if origin == DEMO else None)


def no_observations(what: str, name: str) -> QueryError:
    """They may be under another name, as after an import of the same timetable from a new path."""
    others = printable(", ".join(observed_feeds(Store())))
    return QueryError(
        f"{what} needs observed running, and {name} has none. Add some with `planner observe`."
        + f" There is some for: {others}." * bool(others)
    )
