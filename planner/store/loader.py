"""Opening the feed that a user names, and importing or rebuilding it only when needed.

The importer needs pyarrow and shapely, so it is imported only where a feed has to be built.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from planner.arguments import Progress
from planner.errors import FeedError
from planner.gtfs.sources.paths import DEMO, DEMO_STREETS, DEMOS
from planner.gtfs.sources.source import FeedLike, MapFile, Source
from planner.model.feed import Feed
from planner.model.info import faults_of
from planner.notices import Notices
from planner.store.array_file import UnreadableFeed, read_feed
from planner.store.derived import keep_derived_in
from planner.store.folders import FEED_FILE, Store, Version
from planner.store.source_lookup import (
    STORED_PREFIX,
    Feeds,
    as_list,
    copies_of,
    maps_of,
    sources_for,
    stored_version,
    with_earlier_encodings,
    with_maps,
)
from planner.text import counted


class OpenedFeed(NamedTuple):
    name: str
    feed: Feed
    sources: Sequence[Source] = ()  # only of a feed that is not stored


def no_progress(step: str, done: float) -> None:
    pass


def load_feed(
    given: Feeds, encoding: str | None, progress: Progress | None, notices: Notices
) -> OpenedFeed:
    """Open whatever `planner.load` takes: with nothing, the feed imported last or else the demo."""
    store, feeds, progress = Store(), as_list(given), progress or no_progress
    if all(isinstance(one, str | os.PathLike) for one in feeds):
        return _open_or_import(store, feeds, encoding, progress, notices)
    # Nothing shows whether a partridge feed has changed, so it is never stored.
    opened = open_unstored(sources_for(store, feeds, encoding), progress)
    _note_faults(opened, notices)
    return opened


def open_unstored(sources: Sequence[Source], progress: Progress) -> OpenedFeed:
    from planner.store.importer import build_unstored

    name = "+".join(source.name for source in sources)
    return OpenedFeed(name, build_unstored(sources, progress), sources)


def _open_or_import(
    store: Store,
    given: Sequence[FeedLike],
    encoding: str | None,
    progress: Progress,
    notices: Notices,
) -> OpenedFeed:
    version = store.last_imported() if not given else None
    if len(given) == 1:
        version = stored_version(store, given[0])
    if version and encoding and set(version.manifest.encodings) != {encoding}:
        return reimport(store, version, encoding, progress)
    if version:
        return OpenedFeed(version.name, open_version(store, version, progress, notices))
    sources = sources_for(store, given or [DEMO], encoding)
    earlier = [v for v in store.versions() if v.manifest.origins == [s.origin for s in sources]]
    for version in earlier:
        same_encoding = encoding is None or set(version.manifest.encodings) == {encoding}
        if version.manifest.stamps == [source.stamp for source in sources] and same_encoding:
            with suppress(FeedError):  # if it cannot be rebuilt, it is imported again below
                return OpenedFeed(version.name, open_version(store, version, progress, notices))
    if earlier and not any(source.maps or source.origin == DEMO_STREETS for source in sources):
        sources = with_maps(sources, maps_of(earlier[0]))
    opened = _import(store, with_earlier_encodings(store, sources), progress)
    _note_faults(opened, notices)
    return opened


def _import(store: Store, sources: list[Source], progress: Progress) -> OpenedFeed:
    from planner.store.importer import import_sources

    is_derived = all(s.origin in DEMOS or s.origin.startswith(STORED_PREFIX) for s in sources)
    return OpenedFeed(*import_sources(store, sources, progress, is_derived=is_derived))


def reimport(
    store: Store,
    version: Version,
    encoding: str | None,
    progress: Progress,
    strict: bool = False,
    maps: tuple[MapFile, ...] | None = None,
) -> OpenedFeed:
    """Import a stored feed from its own copies. It keeps its name, and its maps by default."""
    from planner.store.importer import import_sources

    sources = with_maps(copies_of(version, encoding), maps)
    return OpenedFeed(*import_sources(store, sources, progress, replacing=version, strict=strict))


def _note_faults(opened: OpenedFeed, notices: Notices) -> None:
    if total := sum(fault.count for fault in faults_of(opened.feed)):
        notices.add(
            "feed_faults",
            f"{counted(total, 'fault')} in {opened.name} had to be repaired or skipped. "
            "`planner check`, or `info.findings` in Python, lists them.",
        )


def open_version(store: Store, version: Version, progress: Progress, notices: Notices) -> Feed:
    """Read a stored feed. One that is damaged or in another format is rebuilt from its copies."""
    try:
        feed = read_feed(version.folder / FEED_FILE, is_stored=True)
        return keep_derived_in(version.folder, feed)
    except UnreadableFeed as fault:
        state = "damaged" if fault.format_found is None else "in the format of another release"
    except OSError as error:
        raise FeedError(f"{error.filename} cannot be read: {error.strerror}.") from None
    from planner.store.importer import rebuild

    sources, cause = copies_of(version), "a copy of its source is missing."
    has_all_copies = len(sources) >= max(1, len(version.manifest.origins))
    if has_all_copies and store.current(version.name) == version:
        try:
            feed = rebuild(store, version, sources, progress)
        except FeedError as error:
            cause = str(error)
        else:
            notices.add(
                "feed_rebuilt",
                f"The stored feed {version.name} was {state}, and was rebuilt from its copy.",
            )
            return feed
    # Another process may have removed or replaced this version meanwhile.
    newer = store.current(version.name)
    if newer is None:
        raise FeedError(f"The feed {version.name} has just been removed. Import it again.")
    if newer.folder != version.folder:
        return open_version(store, newer, progress, notices)
    raise FeedError(
        f"The stored feed {version.name} is {state} and cannot be rebuilt: {cause} "
        "Import it again with `planner import`."
    )
