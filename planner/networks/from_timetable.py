"""A feed's static network: its places, joined by the typical ride from one to the next."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from typing import Any

import numpy as np

from planner.engine.arrays import Array, IntArray, ints, owners_of, ranges, run_starts
from planner.errors import PlaceError
from planner.journeys.context import RoutingContext
from planner.model.feed import Feed
from planner.networks.arcs import ArcTable
from planner.networks.network import Network
from planner.notices import Notices
from planner.text import name_key, natural_order, printable
from planner.transfers.walk_router import DEFAULT_MIN_TRANSFER, WalkOptions


def static_network(
    context: RoutingContext, day: date, walk: WalkOptions, notices: Notices
) -> Network:
    feed, stops = context.feed, context.feed.stops
    place = place_of_each_stop(context)
    arcs = _rides(feed, day, place)
    for pair, seconds in _walks(context, walk, place).items():
        arcs.setdefault(pair, (seconds, "walk"))
    shown, ends = np.unique(ints([*arcs]), return_inverse=True)
    tail, head = ints(ends.reshape(-1, 2).T)
    node_of = {stop: node for node, stop in enumerate(shown.tolist())}

    def find(given: Any) -> int:
        found = context.places.with_stop(context.places.find(given, notices), notices)
        nodes = [node_of[own] for own in place[list(found.numbers)].tolist() if own in node_of]
        if not nodes:
            name = printable(found.stop.name)
            raise PlaceError(
                f"Nothing calls at {name} on {day}. Name a stop; `planner stops` finds one."
            )
        return nodes[0]

    table = ArcTable(
        label=f"{context.clock.info.name} on {day}",
        names=[stops.id[stop] for stop in node_of],
        tail=tail,
        head=head,
        columns={"cost": np.array([seconds for seconds, _ in arcs.values()], dtype=float)},
        place="arc {}".format,
        positions=np.stack((stops.lon[shown], stops.lat[shown]), axis=1),
        titles=[stops.name[stop] for stop in node_of],
        notes=[lines for _, lines in arcs.values()],
        find=find,
    )
    return Network(table)


def place_of_each_stop(context: RoutingContext) -> IntArray:
    """By stop, the one that stands for it: its station, or the first nearby one of its name."""
    transfer_model = context.feed.transfer_model
    by_name = defaultdict(list)
    for station in np.unique(transfer_model.stops.station[transfer_model.index.platforms]).tolist():
        by_name[name_key(transfer_model.stops.name[station])].append(station)
    place = np.arange(len(transfer_model.stops.lat), dtype=np.int32)
    for stations in by_name.values():
        groups: list[list[int]] = []
        for station in stations:
            fits = (group for group in groups if context.places.are_one_place([*group, station]))
            if (group := next(fits, None)) is None:
                groups.append(group := [])
            group.append(station)
            place[station] = group[0]
    return place[transfer_model.stops.station]


def _rides(feed: Feed, day: date, place: IntArray) -> dict[tuple[int, int], tuple[float, str]]:
    """For each two places in a row, the median seconds between them, and the lines."""
    network = feed.network
    running = feed.calendar.services_on(np.array([day.toordinal()]))[0]
    trips = np.flatnonzero(running[network.trip_service])
    pattern = owners_of(network.first_trip)[trips]
    hops = np.diff(network.first_call)[pattern] - 1
    call, row = ranges(network.first_call[pattern], hops), np.repeat(network.trip_row[trips], hops)
    seconds = network.arrival[row + call + 1] - network.departure[row + call]
    pair = (
        place[network.call_stop[call]].astype(np.int64) << 32 | place[network.call_stop[call + 1]]
    )
    order = np.lexsort((seconds, pair))
    starts = np.flatnonzero(run_starts(pair[order]))
    ends = np.append(starts[1:], len(order))
    medians = (
        seconds[order[(starts + ends - 1) // 2]] + seconds[order[(starts + ends) // 2]] + 1
    ) // 2
    lines = np.split(network.pattern_line[network.call_pattern[call[order]]], starts[1:])
    return {
        (key >> 32, key & 0xFFFFFFFF): (median, _line_names(feed, own))
        for key, median, own in zip(
            pair[order[starts]].tolist(), medians.tolist(), lines, strict=True
        )
        if key >> 32 != key & 0xFFFFFFFF
    }


def _line_names(feed: Feed, lines: Array) -> str:
    return ", ".join(
        sorted({feed.routes.name(line) for line in set(lines.tolist())}, key=natural_order)
    )


def _walks(
    context: RoutingContext, walk: WalkOptions, place: IntArray
) -> dict[tuple[int, int], float]:
    """The changes between two places: those of transfers.txt, and walks within the limit."""
    arcs = context.networks.transfers(walk, DEFAULT_MIN_TRANSFER, False).outgoing
    tail, head = place[owners_of(arcs.first)], place[arcs.other]
    between = np.flatnonzero(tail != head)
    slowest_first = between[np.argsort(-arcs.seconds[between])]
    pairs = zip(tail[slowest_first].tolist(), head[slowest_first].tolist(), strict=True)
    return dict(zip(pairs, arcs.seconds[slowest_first].tolist(), strict=True))
