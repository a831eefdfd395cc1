"""A feed with a scenario applied. It is written as GTFS and imported, so it is its own export."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from planner.analysis.context import AnalysisContext
from planner.analysis.options import ScenarioLike
from planner.analysis.scenario.reader import changes_of, read_scenario
from planner.errors import FeedError
from planner.findings import Finding
from planner.gtfs.edit.apply import with_changes
from planner.gtfs.edit.carried_over import with_fares_of, write_with_zones
from planner.gtfs.edit.frames import has_trips
from planner.gtfs.edit.scratch import needing_scratch_space
from planner.gtfs.sources import Source
from planner.journeys.service import TransitService
from planner.model.feed import Feed
from planner.model.info import faults_of
from planner.model.summary import finding_record
from planner.model.texts import TextIndex
from planner.notices import Notices
from planner.store.importer import build_unstored
from planner.store.loader import OpenedFeed
from planner.streets.street_map import attach_stops
from planner.text import counted


def with_scenario(context: AnalysisContext, given: ScenarioLike | None) -> AnalysisContext:
    """Without a scenario, the context itself."""
    if given is None:
        return context
    return AnalysisContext.of(TransitService(*edited_feed(context, given)), context.notices)


def open_with_scenario(opened: OpenedFeed, given: ScenarioLike, notices: Notices) -> OpenedFeed:
    return edited_feed(AnalysisContext.of(TransitService(*opened), notices), given)


def edited_feed(context: AnalysisContext, given: ScenarioLike) -> OpenedFeed:
    scenario = read_scenario(given, context.notices)
    changes = changes_of(scenario, context)
    frames = with_changes(context.frames(), context.feed, changes)
    if not has_trips(frames):
        raise FeedError(f"{scenario.label} leaves no trip at all. Remove less.")
    source = Source(
        "scenario", "the scenario", "", "", partial(write_with_zones, frames, context.feed)
    )
    known = context.feed.transfer_model.map
    map_for = (lambda stops, _: attach_stops(known.streets, known.roads, stops)) if known else None
    with needing_scratch_space():
        feed = build_unstored([source], lambda *_: None, map_for)
    feed = with_fares_of(feed, context.feed)
    faults = _new_faults(feed, context, scenario.label)
    if lost := _on_demand_trips(context.feed) - _on_demand_trips(feed):
        text = f"{scenario.label} changes or removes {counted(len(lost), 'deviated trip')}"
        context.notices.add("on_demand_left_out", f"{text}, whose on-demand rides are left out.")
    return OpenedFeed(context.info.name, _known_as(feed, context.feed, faults), [source])


def _on_demand_trips(feed: Feed) -> set[str]:
    trips = feed.on_demand.windows.trip.tolist() if feed.on_demand else []
    return {feed.trips.id[trip] for trip in set(trips)}


def _new_faults(feed: Feed, context: AnalysisContext, label: str) -> list[Finding]:
    """An edit may give times that the import repairs, such as those of an impossible speed."""
    known = {fault.problem for fault in faults_of(context.feed)}
    faults = [fault for fault in faults_of(feed) if fault.problem not in known]
    for fault in faults:
        text = f"{label} gives rows that were {fault.action} ({fault.count:,}): {fault.problem}."
        context.notices.add("scenario_faults", f"{text} Check its times and positions.")
    return [replace(fault, file=f"the edited {fault.file}") for fault in faults]


def _known_as(feed: Feed, original: Feed, new_faults: list[Finding]) -> Feed:
    """With the original's dates, findings and map, and its short ids if it joins several feeds."""
    summary = feed.summary.copy()
    summary["members"] = original.summary["members"]
    summary["findings"] = [*original.summary["findings"], *map(finding_record, new_faults)]
    model = feed.transfer_model
    if len(summary["members"]) > 1:
        ids = [(text, stop) for stop, text in enumerate(feed.stops.id)]
        by_id = TextIndex.of([*ids, *((text.partition(":")[2], stop) for text, stop in ids)])
        model = replace(model, index=replace(model.index, by_id=by_id))
    feed = replace(feed, atlas=original.atlas, has_demo_map=original.has_demo_map)
    return replace(feed, summary=summary, transfer_model=model)
