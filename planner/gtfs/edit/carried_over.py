"""What a scenario takes from its original feed, as its tables cannot hold it."""

from __future__ import annotations

import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from planner.engine.arrays import IntArray, ints
from planner.gtfs.edit.frames import Frames, write_frames
from planner.gtfs.read.archive import LOCATIONS
from planner.model.fares import ANY, AreaRules, Fares, ZoneRules
from planner.model.feed import Feed
from planner.model.texts import Texts


def write_with_zones(frames: Frames, original: Feed, target: Path) -> None:
    """The tables, and the on-demand zones that they name."""
    write_frames(frames, target)
    if not original.on_demand or not len((zones := original.on_demand.zones).id):
        return
    features = [
        {
            "type": "Feature",
            "id": zones.id[zone],
            "properties": {"stop_name": zones.name[zone]},
            "geometry": {"type": "MultiPolygon", "coordinates": zones.coordinates(zone)},
        }
        for zone in range(len(zones.id))
    ]
    with zipfile.ZipFile(target, "a", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr(LOCATIONS, json.dumps({"type": "FeatureCollection", "features": features}))


def with_fares_of(feed: Feed, original: Feed) -> Feed:
    """Merged feeds have no fare files if one has version 2, so the stored fares are taken."""
    if feed.fares or not original.fares:
        return feed
    return replace(feed, fares=tuple(_renumbered(one, feed, original) for one in original.fares))


def _renumbered(fares: Fares, feed: Feed, original: Feed) -> Fares:
    """A new route has the fares of its agency that name no route or network."""
    stop, rules = _numbers(feed.stops.id, original.stops.id), fares.rules
    # A merged feed names an agency that had no id, so a new route is matched through an old one.
    route = _numbers(feed.routes.id, original.routes.id)
    agencies = list(feed.routes.agency_id)
    of_agency = {agencies[at]: fares.route_class[route[at]] for at in np.flatnonzero(route >= 0)}
    like = ints([of_agency.get(agency, ANY) for agency in agencies])
    is_added = (route < 0) & (like >= 0)
    if isinstance(rules, ZoneRules):
        unused = int(np.append(rules.scope, rules.class_agency).max(initial=0)) + 1
        class_agency = np.pad(rules.class_agency, (0, unused - len(rules.class_agency)))
        rules = replace(
            rules,
            stop_zone=ints(np.append(rules.stop_zone, ANY)[stop]),
            class_agency=np.append(class_agency, rules.class_agency[like[is_added]]),
        )
        added = unused + np.arange(is_added.sum())
    else:
        joins = rules.joins
        named = fares.route_class, rules.legs.network, joins.from_network, joins.to_network
        added = np.concatenate(named).max(keepdims=True) + 1
        rules = _renumbered_areas(rules, stop, feed, original)
    route_class = ints(np.append(fares.route_class, ANY)[route])
    route_class[is_added] = added
    return replace(fares, route_class=route_class, rules=rules)


def _renumbered_areas(rules: AreaRules, stop: IntArray, feed: Feed, original: Feed) -> AreaRules:
    new_stop = np.append(_numbers(original.stops.id, feed.stops.id), ANY)
    from_stop, to_stop = ints(new_stop[rules.joins.from_stop]), ints(new_stop[rules.joins.to_stop])
    service = _same_services(rules.timeframes.service, feed, original)
    return replace(
        rules,
        stop_areas=ints(np.append(rules.stop_areas, 0)[stop]),
        joins=replace(rules.joins, from_stop=from_stop, to_stop=to_stop),
        timeframes=replace(rules.timeframes, service=service),
    )


def _same_services(services: IntArray, feed: Feed, original: Feed) -> IntArray:
    """Calendars keep no ids, but the scenario has every service of the original."""
    starts = np.union1d(feed.calendar.period_start, original.calendar.period_start)
    days = (starts[:, None] + np.arange(7)).ravel()
    new, old = (one.calendar.services_on(days).T for one in (feed, original))
    by_days = {running.tobytes(): service for service, running in enumerate(new)}
    return ints([by_days[old[service].tobytes()] for service in services.tolist()])


def _numbers(ids: Texts, among: Texts) -> IntArray:
    """By id: its number among the others, or -1."""
    index = {text: number for number, text in enumerate(among)}
    return ints([index.get(text, -1) for text in ids])
