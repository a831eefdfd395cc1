"""Checking and importing a feed as a scenario leaves it."""

from __future__ import annotations

from collections.abc import Sequence

from planner.analysis.context import AnalysisContext
from planner.analysis.options import ScenarioLike
from planner.analysis.scenario.build import edited_feed
from planner.arguments import Progress
from planner.errors import FeedError
from planner.gtfs.sources.paths import map_file
from planner.gtfs.sources.source import MapFile
from planner.journeys.service import TransitService
from planner.model.info import FeedInfo, describe
from planner.notices import Notices
from planner.store.catalog import open_without_storing
from planner.store.folders import Store, check_name
from planner.store.importer import import_sources
from planner.store.source_lookup import Feeds, with_maps


def _context(
    feeds: Feeds, encoding: str | None, progress: Progress, notices: Notices
) -> AnalysisContext:
    opened = open_without_storing(feeds, encoding, progress, notices)
    return AnalysisContext.of(TransitService(*opened), notices)


def check_scenario(
    feeds: Feeds, scenario: ScenarioLike, encoding: str | None, progress: Progress, notices: Notices
) -> FeedInfo:
    edited = edited_feed(_context(feeds, encoding, progress, notices), scenario)
    return describe(edited.name, edited.feed)


def import_scenario(
    feeds: Feeds,
    scenario: ScenarioLike,
    *,
    name: str | None,
    encoding: str | None,
    strict: bool,
    streets: Sequence[str] | None,
    progress: Progress,
    notices: Notices,
) -> FeedInfo:
    """It keeps the streets of a stored feed, unless others are given."""
    if name is None:
        raise FeedError("With `scenario`, give the edited feed a `name` of its own.")
    name, context = check_name(name), _context(feeds, encoding, progress, notices)
    known = (MapFile(path, f"the map of {context.info.name}") for path in context.map_files())
    maps = tuple(map(map_file, streets) if streets else known)
    sources = with_maps(list(edited_feed(context, scenario).sources), maps)
    return describe(*import_sources(Store(), sources, progress, name=name, strict=strict))
