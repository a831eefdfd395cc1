"""Correcting the planned walks and transfers where live trips make them invalid."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from planner.engine.arrays import ints
from planner.engine.transit.landmarks import find_potentials
from planner.engine.transit.transfers import Transfers
from planner.model.feed import Feed
from planner.model.stop_index import index_stops
from planner.realtime.added_rows import appended
from planner.realtime.overlay import Overlay
from planner.realtime.runs import Run
from planner.realtime.transfer_rules import with_new_platforms
from planner.transfers.rules import build_transfers
from planner.transfers.walk_router import (
    DEFAULT_MAX_WALK,
    DEFAULT_MIN_TRANSFER,
    WalkOptions,
    WalkRouter,
)


def with_valid_bounds(transfers: Transfers, live: Overlay) -> Transfers:
    """Recompute the landmark potentials if a live hop is quicker than their lower bound."""
    network, in_seat = live.feed.network, live.feed.network.in_seat
    stops = ints([stop for one in live.trips for stop in one.stops])
    entries = np.arange(len(network.arrival) - len(stops), len(network.arrival) - 1)
    is_hop = np.ones(len(stops), dtype=bool)
    is_hop[np.cumsum([len(one.stops) for one in live.trips], dtype=int) - 1] = False
    hops = np.flatnonzero(is_hop)
    seconds = network.arrival[entries[hops] + 1] - network.departure[entries[hops]]
    potentials = transfers.potentials
    riding = potentials[stops[hops + 1]] - potentials[stops[hops]] - seconds[:, None]
    ends = network.call_stop[in_seat.to_call], network.call_stop[in_seat.from_call]
    if (riding <= 0).all() and (potentials[ends[0]] <= potentials[ends[1]]).all():
        return transfers
    return replace(transfers, potentials=find_potentials(network, transfers.outgoing))


def newly_served(feed: Feed, runs: Iterable[Run]) -> frozenset[int]:
    """The stops that only live trips serve."""
    is_served = feed.stop_index.is_served
    changed = (run for run in runs if run.is_rerouted or run.planned_stops)
    return frozenset(stop for run in changed for stop in run.stops if not is_served[stop])


def with_new_stops(feed: Feed, new_stops: frozenset[int]) -> Feed:
    """The planned feed with walks and transfers at these stops too."""
    from planner.transfers.neighbours import find_neighbours  # which needs shapely

    stops, network, model = feed.stops, feed.network, feed.transfer_model
    rules = with_new_platforms(model.rules, stops, model.index, sorted(new_stops))
    index = index_stops(
        stops, appended(network.call_stop, [*new_stops]), len(feed.summary["members"]) > 1
    )
    neighbours = find_neighbours(stops, index, DEFAULT_MAX_WALK)
    walk_router = WalkRouter(
        replace(model, index=index, neighbours=neighbours, rules=rules), WalkOptions()
    )
    transfers = build_transfers(network, walk_router, DEFAULT_MIN_TRANSFER)
    return replace(
        feed,
        transfer_model=walk_router.transfer_model,
        walks=walk_router.table,
        transfers=transfers,
    )
