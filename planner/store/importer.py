"""Building feeds from sources, and putting them into the store."""

from __future__ import annotations

import shutil
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from planner.arguments import Progress
from planner.errors import FeedError
from planner.gtfs.assemble.feed import StreetMapBuilder, build_feed
from planner.gtfs.read.archive import Archive
from planner.gtfs.read.files import Member
from planner.gtfs.sources.packing import unwrap
from planner.gtfs.sources.paths import DEMO, DEMO_STREETS
from planner.gtfs.sources.source import MapFile, Source, feed_name_from
from planner.model.atlas import OSM_CREDIT, Atlas
from planner.model.feed import Feed, StopIndex, Stops, StreetMap
from planner.model.info import faults_of
from planner.store.array_file import write_feed
from planner.store.derived import keep_derived_in
from planner.store.folders import FEED_FILE, Manifest, Store, Version, copy_name, map_name
from planner.store.maps import write_demo_map
from planner.tables.decoding import check_encoding


def build_unstored(
    sources: Sequence[Source], progress: Progress, build_map: StreetMapBuilder | None = None
) -> Feed:
    with tempfile.TemporaryDirectory(prefix="planner-") as folder:
        return _build(sources, Path(folder), progress, build_map)


def import_sources(
    store: Store,
    sources: Sequence[Source],
    progress: Progress,
    *,
    name: str | None = None,
    strict: bool = False,
    is_derived: bool = False,
    replacing: Version | None = None,
) -> tuple[str, Feed]:
    """Build and store a feed. Returns the name that it is stored under, and the feed."""
    with store.staging() as staged:
        feed = _build(sources, staged, progress, earlier=replacing)
        if strict:
            _refuse_faults(feed)
        progress("Storing", 0.97)
        write_feed(feed, staged / FEED_FILE, is_stored=True)
        manifest = Manifest(
            origins=[source.origin for source in sources],
            stamps=[source.stamp for source in sources],
            encodings=[source.encoding for source in sources],
            imported_at=time.time(),
            is_named=name is not None,
            is_derived=is_derived,
            map_count=len([*staged.glob(map_name("*"))]),
        )
        if replacing:
            changed = {n: getattr(manifest, n) for n in ("encodings", "imported_at", "map_count")}
            name, manifest = replacing.name, replace(replacing.manifest, **changed)
        manifest.write(staged)
        with store.locked():
            name = name or _default_name(store, sources, manifest)
            keep_derived_in(store.commit(staged, name), feed)
    return name, feed


def rebuild(store: Store, version: Version, sources: Sequence[Source], progress: Progress) -> Feed:
    """Build a version again from its copies. It is stored unless it was replaced meanwhile."""
    with store.staging() as staged:
        feed = _build(sources, staged, progress, earlier=version)
        write_feed(feed, staged / FEED_FILE, is_stored=True)
        version.manifest.write(staged)
        with store.locked():
            if store.current(version.name) == version:
                store.commit(staged, version.name)
    return feed


def _build(
    sources: Sequence[Source],
    folder: Path,
    progress: Progress,
    build_map: StreetMapBuilder | None = None,
    earlier: Version | None = None,
) -> Feed:
    """Copy the sources into `folder` and read the copies, as a source may change meanwhile.

    `earlier` is the version whose copies the sources are.
    """
    origins = earlier.manifest.origins if earlier else [source.origin for source in sources]
    members: list[Member] = []
    with ExitStack() as stack:
        for number, source in enumerate(sources):
            encoding = source.encoding and check_encoding(source.encoding)
            name = _unused_name(source.name, {member.name for member in members})
            path = folder / copy_name(number, name)
            progress(f"Fetching {source.label}", 0)
            source.save(path)
            unwrap(path, source.label)
            archive = stack.enter_context(closing(Archive(path, source.label)))
            members.append(Member(name, archive, encoding))
        maps = [_copied(one, folder / map_name(n)) for n, one in enumerate(_maps_of(sources))]
        if DEMO_STREETS in origins and not maps:
            maps = [MapFile(folder / map_name(0), "the demo's map")]
            write_demo_map(maps[0].path)
        reading = _MapReading(maps, progress, "" if origins == [DEMO_STREETS] else OSM_CREDIT)
        try:
            feed = build_feed(members, progress, reading if maps else build_map)
        except FeedError as error:
            label = sources[0].label
            if len(sources) > 1 or any(
                name in str(error) for name in (label, *(m.label for m in maps))
            ):
                raise
            raise FeedError(f"{label}: {error}") from None
    return replace(feed, atlas=reading.atlas, has_demo_map=DEMO in origins and not maps)


def _maps_of(sources: Sequence[Source]) -> list[MapFile]:
    return list(dict.fromkeys(one for source in sources for one in source.maps))


def _copied(original: MapFile, target: Path) -> MapFile:
    try:
        stream = original.path.open("rb")
    except OSError as error:
        raise FeedError(f"{original.label} cannot be read: {error.strerror}.") from None
    with stream, target.open("wb") as copy:
        shutil.copyfileobj(stream, copy)
    return MapFile(target, original.label)


@dataclass
class _MapReading:
    """Gives `build_feed` the street map, and keeps the atlas that is read with it."""

    maps: list[MapFile]
    progress: Progress
    credit: str
    atlas: Atlas | None = None

    def __call__(self, stops: Stops, index: StopIndex) -> StreetMap:
        from planner.atlas.builder import read_maps  # a feed without a map never loads it

        self.progress("Reading the streets", 0.9)
        street_map, self.atlas = read_maps(self.maps, stops, index, self.credit)
        return street_map


def _refuse_faults(feed: Feed) -> None:
    if faults := faults_of(feed):
        listed = "".join(f"\n  {fault}" for fault in faults)
        raise FeedError(f"Nothing was stored, as `strict` allows no faults. Correct these:{listed}")


def _default_name(store: Store, sources: Sequence[Source], manifest: Manifest) -> str:
    """The name of an earlier import of these sources, or else one that no other feed has."""
    versions = store.versions()
    for version in versions:
        if version.manifest.origins == manifest.origins and not version.manifest.is_named:
            return version.name
    wanted = feed_name_from("+".join(source.name for source in sources))
    return _unused_name(wanted, {version.name for version in versions})


def _unused_name(wanted: str, taken: set[str]) -> str:
    folded = {name.casefold() for name in taken}  # some file systems ignore case
    names = (wanted if n == 1 else f"{wanted}-{n}" for n in count(1))
    return next(name for name in names if name.casefold() not in folded)
