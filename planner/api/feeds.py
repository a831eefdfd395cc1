"""Loading, importing, checking, listing and removing feeds."""

from __future__ import annotations

import os
import warnings
from typing import Any

from planner.api.timetable import Timetable
from planner.arguments import Progress
from planner.errors import FeedError, PlannerWarning
from planner.gtfs.sources import map_file
from planner.model.info import FeedInfo, describe
from planner.store.folders import Store, check_name
from planner.store.loader import (
    import_again,
    open_feed,
    open_version,
    sources_for,
    stored_version,
    warn_of_faults,
    with_earlier_encodings,
    with_maps,
)
from planner.text import quoted


def load(
    feed: Any = None, *, encoding: str | None = None, progress: Progress | None = None
) -> Timetable:
    """Open a zip, a folder, an http(s) address, an imported name, a partridge feed, or a list.

    A path is imported on first use, and again when it has changed. Without `feed`, this opens the
    feed imported last, or else the demo. `encoding` is for files that are not Unicode, and
    `progress` is called with a step's name and the share done.
    """
    store, given = Store(), _listed(feed)
    if all(isinstance(one, str | os.PathLike) for one in given):
        return Timetable(*open_feed(store, given, encoding, progress or _silent))
    from planner.store.importer import build_unstored

    sources = sources_for(store, given, encoding)
    name, built = "+".join(s.name for s in sources), build_unstored(sources, progress or _silent)
    warn_of_faults(name, built)
    return Timetable(name, built, sources)


def import_feed(
    feed: Any,
    *,
    name: str | None = None,
    encoding: str | None = None,
    strict: bool = False,
    streets: Any = None,
    progress: Progress | None = None,
) -> Timetable:
    """Import afresh whatever `load` takes, and store it under `name`.

    A list becomes one network. With `strict`, a feed with any fault is refused. `streets` is
    an OpenStreetMap extract to walk on, or a list of them; docs/streets.md describes that.
    """
    from planner.store.importer import import_sources

    store, given = Store(), _listed(feed)
    maps = None if streets is None else tuple(map(map_file, _listed(streets)))
    if name is None and len(given) == 1 and (version := stored_version(store, given[0])):
        return Timetable(*import_again(store, version, encoding, progress or _silent, strict, maps))
    sources = with_maps(with_earlier_encodings(store, sources_for(store, given, encoding)), maps)
    if not sources:
        raise FeedError("Name a feed to import: a GTFS zip, a folder or an address.")
    name = None if name is None else check_name(name)
    had_streets = {version.name for version in store.versions() if version.manifest.map_count}
    name, built = import_sources(store, sources, progress or _silent, name=name, strict=strict)
    if name in had_streets and built.transfer_model.map is None:
        message = f"{name} had streets, and now has none. Give --streets again to walk on them."
        warnings.warn(message, PlannerWarning, stacklevel=2)
    return Timetable(name, built)


def check(
    feed: Any = None, *, encoding: str | None = None, progress: Progress | None = None
) -> FeedInfo:
    """Read a feed without storing it. `findings` in the result lists its faults."""
    store, given = Store(), _listed(feed)
    if not given or (len(given) == 1 and not encoding and stored_version(store, given[0])):
        return load(given, progress=progress).info
    from planner.store.importer import build_unstored

    sources = with_earlier_encodings(store, sources_for(store, given, encoding))
    name = "+".join(source.name for source in sources)
    return describe(name, build_unstored(sources, progress or _silent))


def feeds() -> list[FeedInfo]:
    """The stored feeds. The first is the one that `load()` opens, if any was imported."""
    store, found = Store(), []
    for version in sorted(store.versions(), key=lambda version: version.manifest.is_derived):
        try:
            found.append(describe(version.name, open_version(store, version, _silent)))
        except FeedError as error:
            warnings.warn(str(error), PlannerWarning, stacklevel=2)
    return found


def remove_feed(name: str) -> None:
    """Remove a stored feed and its copy of the source. The source itself is not touched."""
    store = Store()
    if store.current(name) is None:
        raise FeedError(f"No feed is stored as {quoted(name)}. `planner feeds` lists them.")
    store.remove(name)


def _listed(feed: Any) -> list[Any]:
    if feed is None:
        return []
    return list(feed) if isinstance(feed, list | tuple) else [feed]


def _silent(step: str, done: float) -> None:
    pass
