"""Correcting the planned walks and transfers where live trips make them invalid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.engine.arrays import ints
from planner.engine.transit.landmarks import find_potentials
from planner.engine.transit.transfers import Transfers
from planner.model.feed import Feed
from planner.model.stop_index import index_stops
from planner.realtime.overlay import Overlay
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


def with_new_stops(feed: Feed) -> Feed:
    """With walks for the stops that only live trips serve; the same feed if there are none."""
    stops, network = feed.stops, feed.network
    if feed.stop_index.is_served[network.call_stop].all():
        return feed
    from planner.transfers.neighbours import find_neighbours  # which needs shapely

    index = index_stops(stops, network.call_stop, len(feed.summary["members"]) > 1)
    neighbours = find_neighbours(stops, index, DEFAULT_MAX_WALK)
    walk_router = WalkRouter(
        replace(feed.transfer_model, index=index, neighbours=neighbours), WalkOptions()
    )
    transfers = build_transfers(network, walk_router, DEFAULT_MIN_TRANSFER)
    return replace(
        feed,
        transfer_model=walk_router.transfer_model,
        walks=walk_router.table,
        transfers=transfers,
    )
