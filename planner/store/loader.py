"""From what a user calls a feed to the feed, importing or rebuilding it only when needed."""

from __future__ import annotations

import os
import shutil
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from planner.errors import FeedError, PlannerWarning
from planner.gtfs.sources import (
    DEMO,
    MapFile,
    Source,
    demo_source,
    is_url,
    path_source,
    tidy_name,
    url_source,
)
from planner.model.feed import Feed
from planner.store.array_file import Unreadable, read_feed
from planner.store.folders import FEED_FILE, Store, Version
from planner.text import counted, quoted

STORED = "stored:"


def open_feed(
    store: Store, given: Sequence[Any], encoding: str | None, progress: Callable[[str, float], None]
) -> tuple[str, Feed]:
    """The name and the feed. With nothing given, the feed imported last, or else the demo."""
    version = store.last_imported() if not given else None
    if len(given) == 1:
        version = stored_version(store, given[0])
    if version and encoding and set(version.manifest.encodings) != {encoding}:
        return import_again(store, version, encoding, progress)
    if version:
        return version.name, open_version(store, version, progress)
    sources = sources_for(store, given or [DEMO], encoding)
    earlier = [v for v in store.versions() if v.manifest.origins == [s.origin for s in sources]]
    for version in earlier:
        same_encoding = encoding is None or set(version.manifest.encodings) == {encoding}
        if version.manifest.stamps == [source.stamp for source in sources] and same_encoding:
            with suppress(FeedError):  # beyond repair, but its sources are at hand
                return version.name, open_version(store, version, progress)
    if earlier and not any(source.maps for source in sources):
        sources = with_maps(sources, maps_of(earlier[0]))
    name, feed = _import(store, with_earlier_encodings(store, sources), progress)
    warn_of_faults(name, feed)
    return name, feed


def import_again(
    store: Store,
    version: Version,
    encoding: str | None,
    progress: Callable[[str, float], None],
    strict: bool = False,
    maps: tuple[MapFile, ...] | None = None,
) -> tuple[str, Feed]:
    """Read a stored feed's own copies anew. It keeps its name, and its maps unless given others."""
    from planner.store.importer import import_sources

    sources = [replace(s, encoding=encoding or s.encoding) for s in copies_of(version)]
    return import_sources(
        store, with_maps(sources, maps), progress, replacing=version, strict=strict
    )


def _import(
    store: Store, sources: list[Source], progress: Callable[[str, float], None]
) -> tuple[str, Feed]:
    from planner.store.importer import import_sources

    is_derived = all(s.origin == DEMO or s.origin.startswith(STORED) for s in sources)
    return import_sources(store, sources, progress, is_derived=is_derived)


def with_earlier_encodings(store: Store, sources: list[Source]) -> list[Source]:
    """A source that once needed --encoding keeps it."""
    known = {
        origin: encoding
        for version in reversed(store.versions())
        for origin, encoding in zip(
            version.manifest.origins, version.manifest.encodings, strict=False
        )
    }
    return [replace(s, encoding=s.encoding or known.get(s.origin)) for s in sources]


def with_maps(sources: list[Source], maps: tuple[MapFile, ...] | None) -> list[Source]:
    return sources if maps is None else [replace(source, maps=maps) for source in sources]


def maps_of(version: Version) -> tuple[MapFile, ...]:
    return tuple(MapFile(path, f"the stored map of {version.name}") for path in version.maps())


def warn_of_faults(name: str, feed: Feed) -> None:
    faults = sum(one["count"] for one in feed.summary["findings"] if one["action"] != "unused")
    if faults:
        message = (
            f"{counted(faults, 'fault')} in {name} had to be repaired or skipped. "
            "`planner check`, or `info.findings` in Python, lists them."
        )
        warnings.warn(message, PlannerWarning, stacklevel=4)


def stored_version(store: Store, given: Any) -> Version | None:
    """The stored feed that `given` names. A feed at that path comes first."""
    version = store.current(given) if isinstance(given, str) and not _is_feed_path(given) else None
    return None if version is None or version.manifest.is_derived else version


def _is_feed_path(text: str) -> bool:
    path = Path(text)
    try:
        return path.is_file() or (path.is_dir() and any(path.glob("[sS][tT][oO][pP]*.*")))
    except (OSError, ValueError):
        return False


def sources_for(store: Store, given: Sequence[Any], encoding: str | None) -> list[Source]:
    sources = [source for one in given for source in _sources(store, one, encoding)]
    distinct = {s.origin if s.origin != "partridge" else id(s): s for s in sources}
    return list(distinct.values())


def _sources(store: Store, given: Any, encoding: str | None) -> list[Source]:
    if not isinstance(given, str | os.PathLike):
        return [_frame_source(given)]
    if not isinstance(given, str) or _is_feed_path(given):
        return [path_source(given, encoding)]
    if is_url(given):
        return [url_source(given, encoding)]
    if version := stored_version(store, given):
        copies = [replace(s, encoding=encoding or s.encoding) for s in copies_of(version)]
        return [replace(copies[0], name=tidy_name(version.name))] if len(copies) == 1 else copies
    if given == DEMO:
        return [demo_source()]
    if version := store.current(given):
        return _derived_sources(store, version)
    if _may_be_path(given):
        return [path_source(given, encoding)]
    members = [s for v in store.versions() for s in copies_of(v) if s.name == given]
    if members:
        return members[:1]
    raise FeedError(f"There is no file, folder or imported feed {quoted(given)}. {_hint(store)}")


def _derived_sources(store: Store, version: Version) -> list[Source]:
    """A network of stored feeds follows them as they are imported again, and outlives them."""
    live = {
        s.origin: s for v in store.versions() if not v.manifest.is_derived for s in copies_of(v)
    }
    manifest = version.manifest
    own = zip(copies_of(version), manifest.origins, manifest.stamps, strict=False)
    return [
        replace(live.get(origin) or replace(copy, origin=origin, stamp=stamp), name=copy.name)
        for copy, origin, stamp in own
    ]


def _may_be_path(text: str) -> bool:
    has_path_marks = "/" in text or os.sep in text or text.lower().endswith(".zip")
    return "\0" not in text and bool(text) and (has_path_marks or os.path.lexists(text))


def _frame_source(given: Any) -> Source:
    if not (hasattr(given, "stop_times") and hasattr(given, "get")):
        raise FeedError(
            f"A feed is a path, an address, an imported name or a partridge feed, "
            f"not a {type(given).__name__}."
        )
    from planner.gtfs.read.from_partridge import partridge_source

    return partridge_source(given)


def _hint(store: Store) -> str:
    names = [version.name for version in store.versions()]
    return f"Imported feeds: {', '.join(names[:10])}." if names else "Check the path."


def copies_of(version: Version) -> list[Source]:
    def save(path: Path, target: Path) -> None:
        shutil.copyfile(path, target)

    return [
        Source(
            name=name,
            label=f"the stored copy of {name}",
            origin=f"{STORED}{version.name}/{name}",
            stamp=repr(version.manifest.imported_at),
            save=partial(save, path),
            encoding=encoding,
            maps=maps_of(version),
        )
        for name, path, encoding in version.copies()
    ]


def open_version(store: Store, version: Version, progress: Callable[[str, float], None]) -> Feed:
    try:
        return read_feed(version.folder / FEED_FILE, is_stored=True)
    except Unreadable as fault:
        state = "damaged" if fault.format_found is None else "in the format of another release"
    except OSError as error:
        raise FeedError(f"{error.filename} cannot be read: {error.strerror}.") from None
    from planner.store.importer import rebuild

    sources, cause = copies_of(version), "a copy of its source is missing."
    if store.current(version.name) == version and len(sources) >= max(
        1, len(version.manifest.origins)
    ):
        try:
            feed = rebuild(store, version, sources, progress)
        except FeedError as error:
            cause = str(error)
        else:
            message = f"The stored feed {version.name} was {state}, and was rebuilt from its copy."
            warnings.warn(message, PlannerWarning, stacklevel=4)
            return feed
    newer = store.current(version.name)
    if newer is None:
        raise FeedError(f"The feed {version.name} has just been removed. Import it again.")
    if newer.folder != version.folder:
        return open_version(store, newer, progress)
    raise FeedError(
        f"The stored feed {version.name} is {state} and cannot be rebuilt: {cause} "
        "Import it again with `planner import`."
    )
