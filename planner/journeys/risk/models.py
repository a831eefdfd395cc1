"""The kernels that judge the journeys of one network, cached between queries."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from planner.engine.arrays import group_by, ints
from planner.engine.loading import load_kernels
from planner.engine.risk.counts import Predictions
from planner.engine.risk.guarantees import Guarantees
from planner.journeys.context import RoutingContext
from planner.journeys.network_cache import NetworkCache
from planner.journeys.query import JourneyQuery
from planner.journeys.search_options import SearchOptions
from planner.model.feed import GUARANTEED, Feed

if TYPE_CHECKING:
    from planner.engine.risk.change_times import ChangeTimes
    from planner.engine.risk.delays import Delays
    from planner.engine.risk.router import SafeRouter

KERNELS = "planner.engine.risk"
MOST_KEPT = 12  # for one network

_Kept = TypeVar("_Kept")

# Nothing in a value may refer to its key, or a live network would never be freed.
_kept: WeakKeyDictionary[NetworkCache, dict[Hashable, Any]] = WeakKeyDictionary()


def _cached(context: RoutingContext, key: Hashable, make: Callable[[], _Kept]) -> _Kept:
    kept = _kept.setdefault(context.networks, {})
    found: _Kept | None = kept.get(key)
    if found is None:
        if len(kept) >= MOST_KEPT:
            kept.clear()
        found = kept[key] = make()
    return found


def change_times(context: RoutingContext, options: SearchOptions) -> ChangeTimes:
    walk, least = options.walk, options.min_transfer

    def make() -> ChangeTimes:
        transfers, feed = context.networks.transfers(walk, least, False), context.feed
        made: ChangeTimes = load_kernels(KERNELS).ChangeTimes(
            feed.network, transfers, _guarantees(feed)
        )
        return made

    return _cached(context, ("changes", walk, least), make)


def _guarantees(feed: Feed) -> Guarantees:
    rules = feed.transfer_model.rules
    first, order = group_by(rules.from_stop, feed.network.stop_count)
    columns = rules.to_stop, rules.from_class, rules.to_class, rules.seconds == GUARANTEED
    return Guarantees(first, *(ints(column[order]) for column in columns))


def _delays_maker(query: JourneyQuery) -> Callable[[], Delays]:
    assert query.risk and query.risk.history
    context, history, feed = query.context, query.risk.history, query.context.feed

    def make() -> Callable[[], Delays]:
        arrays = feed.network, feed.stops.station, feed.details.trip, _predictions(context)
        return partial(load_kernels(KERNELS).Delays, history.counts(), *arrays)

    return _cached(context, "delays", make)


def _predictions(context: RoutingContext) -> Predictions:
    entries = len(context.feed.network.arrival)
    if context.realtime is None:
        return Predictions(entries, ints([]), ints([]))
    from planner.journeys.live_rides import LiveReader

    stamp = context.realtime.timestamp  # for a delay that is passed on from another run
    now = int(stamp.timestamp()) if stamp else 0
    planned, lead = list[int](), list[int]()
    for one in context.reader.live_trips if isinstance(context.reader, LiveReader) else ():
        run = one.run
        for at in (2 * call + end for call in one.calls for end in (0, 1)):
            time = run.planned[at]
            planned.append(run.times[at] if time is None else time)
            ahead = max(run.day_start + run.times[at] - (run.predicted_at or now), 0)
            lead.append(ahead if run.is_live[at // 2] else -1)
    return Predictions(entries - len(lead) // 2, ints(planned), ints(np.minimum(lead, 1 << 30)))


@contextmanager
def borrowed_delays(query: JourneyQuery) -> Iterator[Delays]:
    idle = _cached(query.context, "idle", list["Delays"])
    try:
        delays = idle.pop()
    except IndexError:
        delays = _delays_maker(query)()
    yield delays
    idle.append(delays)


def safe_router(query: JourneyQuery, is_mirrored: bool) -> SafeRouter:
    from planner.engine.risk.router import SafeRouter

    networks, options = query.context.networks, query.options
    filters, walk, least = options.filters.without(["via"]), options.walk, options.min_transfer

    def make() -> SafeRouter:
        network = networks.router(filters, is_mirrored).network
        transfers = networks.transfers(walk, least, is_mirrored)
        return SafeRouter(
            network, transfers, _delays_maker(query), change_times(query.context, options)
        )

    return _cached(query.context, ("router", filters, walk, least, is_mirrored), make)
