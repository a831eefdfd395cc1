"""Finding the sources that a user means by a path, an address, a name or a partridge feed."""

from __future__ import annotations

import os
import shutil
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeAlias, cast

from planner.errors import FeedError
from planner.gtfs.sources.addresses import is_url, url_source
from planner.gtfs.sources.paths import DEMOS, demo_source, path_source
from planner.gtfs.sources.source import FeedLike, MapFile, PartridgeFeed, Source, feed_name_from
from planner.store.folders import Store, Version
from planner.text import quoted

Feeds: TypeAlias = FeedLike | Sequence[FeedLike] | None  # several become one network

STORED_PREFIX = "stored:"  # starts the origin of a source that is a stored feed's copy


def as_list(given: Feeds) -> list[FeedLike]:
    if given is None:
        return []
    return list(given) if isinstance(given, list | tuple) else [cast(FeedLike, given)]


def stored_version(store: Store, given: FeedLike) -> Version | None:
    """The imported feed that `given` names, unless it is also the path of a feed."""
    version = store.current(given) if isinstance(given, str) and not _is_feed_path(given) else None
    return None if version is None or version.manifest.is_derived else version


def sources_for(store: Store, given: Sequence[FeedLike], encoding: str | None) -> list[Source]:
    """The sources of all that is given, each once."""
    sources = [source for one in given for source in _sources(store, one, encoding)]
    distinct = {s.origin if s.origin != "partridge" else id(s): s for s in sources}
    return list(distinct.values())


def copies_of(version: Version, encoding: str | None = None) -> list[Source]:
    """A stored feed's copies of its sources. `encoding` overrides the stored ones."""

    def save(path: Path, target: Path) -> None:
        shutil.copyfile(path, target)

    return [
        Source(
            name=copy.name,
            label=f"the stored copy of {copy.name}",
            origin=f"{STORED_PREFIX}{version.name}/{copy.name}",
            stamp=repr(version.manifest.imported_at),
            save=partial(save, copy.path),
            encoding=encoding or copy.encoding,
            maps=maps_of(version),
        )
        for copy in version.copies()
    ]


def maps_of(version: Version) -> tuple[MapFile, ...]:
    return tuple(MapFile(path, f"the stored map of {version.name}") for path in version.maps())


def with_maps(sources: list[Source], maps: tuple[MapFile, ...] | None) -> list[Source]:
    return sources if maps is None else [replace(source, maps=maps) for source in sources]


def with_earlier_encodings(store: Store, sources: list[Source]) -> list[Source]:
    """A source that was once imported with an `encoding` keeps it."""
    known = {
        origin: encoding
        for version in reversed(store.versions())
        for origin, encoding in zip(
            version.manifest.origins, version.manifest.encodings, strict=False
        )
    }
    return [replace(s, encoding=s.encoding or known.get(s.origin)) for s in sources]


def _sources(store: Store, given: FeedLike, encoding: str | None) -> list[Source]:
    if not isinstance(given, str | os.PathLike):
        return [_partridge_source(given)]
    if not isinstance(given, str) or _is_feed_path(given):
        return [path_source(given, encoding)]
    if is_url(given):
        return [url_source(given, encoding)]
    if version := stored_version(store, given):
        copies = copies_of(version, encoding)
        if len(copies) == 1:
            return [replace(copies[0], name=feed_name_from(version.name))]
        return copies
    if given in DEMOS:
        return [demo_source(given)]
    if version := store.current(given):
        return _derived_sources(store, version)
    if _may_be_path(given):
        return [path_source(given, encoding)]
    members = [s for v in store.versions() for s in copies_of(v) if s.name == given]
    if members:
        return members[:1]
    raise FeedError(f"There is no file, folder or imported feed {quoted(given)}. {_hint(store)}")


def _derived_sources(store: Store, version: Version) -> list[Source]:
    """For a network of stored feeds: their current copies, or its own for one that was removed."""
    current = {
        s.origin: s for v in store.versions() if not v.manifest.is_derived for s in copies_of(v)
    }
    manifest = version.manifest
    own = zip(copies_of(version), manifest.origins, manifest.stamps, strict=False)
    return [
        replace(current.get(origin) or replace(copy, origin=origin, stamp=stamp), name=copy.name)
        for copy, origin, stamp in own
    ]


def _is_feed_path(text: str) -> bool:
    path = Path(text)
    try:
        return path.is_file() or (path.is_dir() and any(path.glob("[sS][tT][oO][pP]*.*")))
    except (OSError, ValueError):
        return False


def _may_be_path(text: str) -> bool:
    looks_like_path = "/" in text or os.sep in text or text.lower().endswith(".zip")
    return "\0" not in text and bool(text) and (looks_like_path or os.path.lexists(text))


def _partridge_source(given: PartridgeFeed) -> Source:
    if not (hasattr(given, "stop_times") and hasattr(given, "get")):
        raise FeedError(
            f"A feed is a path, an address, an imported name or a partridge feed, "
            f"not a {type(given).__name__}."
        )
    from planner.gtfs.sources.partridge_feed import partridge_source

    return partridge_source(given)


def _hint(store: Store) -> str:
    names = [version.name for version in store.versions()]
    return f"Imported feeds: {', '.join(names[:10])}." if names else "Check the path."


def files_of(store: Store, name: str) -> list[str]:
    """What a stored feed was imported from, and its own files. No output may replace them."""
    version = store.current(name)
    if version is None:
        return []
    files = [str(file) for file in version.folder.iterdir()]
    for origin in version.manifest.origins:
        other = origin.removeprefix(STORED_PREFIX).partition("/")[0]
        is_stored = origin.startswith(STORED_PREFIX) and other != name
        files += files_of(store, other) if is_stored else [origin]
    return files
