"""Walks and changes, where the live network needs others than the timetable's."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.engine.arrays import ints
from planner.engine.schedule.changes import Changes
from planner.engine.schedule.landmarks import find_potentials
from planner.gtfs.assemble.stop_index import index_stops
from planner.gtfs.changing import build_changes
from planner.gtfs.live.overlay import Overlay
from planner.gtfs.model import Feed
from planner.gtfs.walking import DEFAULT_MAX_WALK, DEFAULT_MIN_TRANSFER, Walking, WalkOptions


def with_valid_bounds(changes: Changes, live: Overlay) -> Changes:
    """The potentials are found again if a live hop is quicker than they allow."""
    network, links = live.feed.network, live.feed.network.links
    stops = ints([stop for one in live.trips for stop in one.stops])
    entries = np.arange(len(network.arrival) - len(stops), len(network.arrival) - 1)
    is_hop = np.ones(len(stops), dtype=bool)
    is_hop[np.cumsum([len(one.stops) for one in live.trips], dtype=int) - 1] = False
    hops = np.flatnonzero(is_hop)
    seconds = network.arrival[entries[hops] + 1] - network.departure[entries[hops]]
    potentials = changes.potentials
    riding = potentials[stops[hops + 1]] - potentials[stops[hops]] - seconds[:, None]
    ends = network.call_stop[links.to_call], network.call_stop[links.from_call]
    if (riding <= 0).all() and (potentials[ends[0]] <= potentials[ends[1]]).all():
        return changes
    return replace(changes, potentials=find_potentials(network, changes.outgoing))


def with_new_stops(feed: Feed) -> Feed:
    """With walks for the stops that only live trips serve; the same feed if there are none."""
    stops, network = feed.ground.stops, feed.network
    if feed.ground.index.is_served[network.call_stop].all():
        return feed
    from planner.gtfs.assemble.neighbours import find_neighbours  # which needs shapely

    index = index_stops(stops, network.call_stop, len(feed.summary["members"]) > 1)
    neighbours = find_neighbours(stops, index, DEFAULT_MAX_WALK)
    walking = Walking(replace(feed.ground, index=index, neighbours=neighbours), WalkOptions())
    changes = build_changes(network, walking, DEFAULT_MIN_TRANSFER)
    return replace(feed, ground=walking.ground, walks=walking.table, changes=changes)
