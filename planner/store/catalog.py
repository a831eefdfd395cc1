"""Importing, checking, listing and removing feeds. planner/api/feeds.py documents each call."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from planner.arguments import Progress
from planner.errors import FeedError
from planner.gtfs.sources.paths import map_file
from planner.gtfs.sources.source import PathLike
from planner.model.info import FeedInfo, describe
from planner.notices import Notices
from planner.store.folders import Store, check_name
from planner.store.loader import (
    OpenedFeed,
    load_feed,
    no_progress,
    open_unstored,
    open_version,
    reimport,
)
from planner.store.source_lookup import (
    Feeds,
    as_list,
    sources_for,
    stored_version,
    with_earlier_encodings,
    with_maps,
)
from planner.text import quoted


def import_feed(
    given: Feeds,
    *,
    name: str | None,
    encoding: str | None,
    strict: bool,
    streets: PathLike | Sequence[PathLike] | None,
    progress: Progress | None,
    notices: Notices,
) -> OpenedFeed:
    from planner.store.importer import import_sources

    store, feeds, progress = Store(), as_list(given), progress or no_progress
    paths = streets if isinstance(streets, list | tuple) else [cast(PathLike, streets)]
    maps = None if streets is None else tuple(map(map_file, paths))
    if name is None and len(feeds) == 1 and (version := stored_version(store, feeds[0])):
        return reimport(store, version, encoding, progress, strict, maps)
    sources = with_maps(with_earlier_encodings(store, sources_for(store, feeds, encoding)), maps)
    if not sources:
        raise FeedError("Name a feed to import: a GTFS zip, a folder or an address.")
    name = None if name is None else check_name(name)
    had_streets = {version.name for version in store.versions() if version.manifest.map_count}
    name, feed = import_sources(store, sources, progress, name=name, strict=strict)
    if name in had_streets and feed.transfer_model.map is None:
        notices.add(
            "streets_dropped",
            f"{name} had streets, and now has none. Give `streets` again to walk on them.",
        )
    return OpenedFeed(name, feed)


def check_feed(
    given: Feeds, encoding: str | None, progress: Progress | None, notices: Notices
) -> FeedInfo:
    opened = open_without_storing(given, encoding, progress, notices)
    return describe(opened.name, opened.feed)


def open_without_storing(
    given: Feeds, encoding: str | None, progress: Progress | None, notices: Notices
) -> OpenedFeed:
    store, feeds = Store(), as_list(given)
    if not feeds or (len(feeds) == 1 and not encoding and stored_version(store, feeds[0])):
        return load_feed(feeds, None, progress, notices)
    sources = with_earlier_encodings(store, sources_for(store, feeds, encoding))
    return open_unstored(sources, progress or no_progress)


def list_feeds(notices: Notices) -> list[FeedInfo]:
    store, found = Store(), []
    for version in sorted(store.versions(), key=lambda version: version.manifest.is_derived):
        try:
            found.append(describe(version.name, open_version(store, version, no_progress, notices)))
        except FeedError as error:
            notices.add("feed_unreadable", str(error))
    return found


def remove_feed(name: str) -> None:
    store = Store()
    if store.current(name) is None:
        raise FeedError(f"No feed is stored as {quoted(name)}. `planner feeds` lists them.")
    store.remove(name)
