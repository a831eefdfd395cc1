"""Before and after: who gains and who loses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time
from typing import Any

import numpy as np
import pandas as pd

from planner.analysis.asking import Asking
from planner.analysis.job import Job, OriginRows, Side, Tabulate, weighted_sums
from planner.analysis.pairs import PairIds
from planner.analysis.points import Points
from planner.analysis.scenario import with_scenario
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.analysis.travel_time_matrix import or_nan
from planner.engine.arrays import FloatArray, IntArray, Mask
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.errors import PlaceError
from planner.geo import great_circle
from planner.journeys.clock import When, local_time, note, parse_when
from planner.journeys.search import RoutingContext
from planner.model.service_days import DAY
from planner.places.finder import SAME_PLACE_METRES, Place


def other_side(
    before: TravelTimeComputer,
    ask: Asking,
    zone: str,
    at: When,
    scenario: Any,
    options: Mapping[str, Any],
) -> TravelTimeComputer:
    """What `at` leaves out is as before; but another feed that lacks that date takes its own."""
    given = parse_when(at) if isinstance(at, str) else at
    was = local_time(before.sampling.at, zone).replace(tzinfo=None)
    if given is None and not ask.info.first_date <= was.date() <= ask.info.last_date:
        given = ask.day(None)
        note(
            f"{ask.info.name} does not cover {was.date()}, so its busiest weekday is used: {given}."
        )
    if isinstance(given, time):
        given = datetime.combine(was.date(), given)
    elif isinstance(given, date) and not isinstance(given, datetime):
        given = datetime.combine(given, was.time())
    moment = ask.moment(given or was, zone)
    if scenario is not None:
        days_after = (before.options.horizon + 60 * before.sampling.minutes) // DAY + 1
        ask = with_scenario(ask, scenario, local_time(moment, zone).date(), days_after)
    checked = ask.options(options, horizon=before.options.horizon)
    return TravelTimeComputer(ask.context, checked, before.sampling._replace(at=moment))


def in_both(before: RoutingContext, after: RoutingContext, points: Points) -> tuple[Points, Points]:
    """A stop that the other side lacks, has elsewhere or alone serves is its position in both."""
    ones, others = [], []
    in_use = _in_use(before), _in_use(after)
    for place in points.places:
        twin, stop = _same_stop(after, place), place.stop
        is_alike = twin is not None and (
            in_use[0][list(place.numbers)].any() == in_use[1][list(twin.numbers)].any()
        )
        if not is_alike and stop.lat is not None and stop.lon is not None:
            place, twin = (side.places.point(stop.lat, stop.lon) for side in (before, after))
        ones.append(place)
        others.append(twin or after.places.point(90, 0))
    return replace(points, places=ones), replace(points, places=others, label="")


def _in_use(context: RoutingContext) -> Mask:
    """By stop: whether any vehicle lets people on or off."""
    network = context.networks.feed.network
    stops = network.call_stop[network.call_flags & (BOARD | ALIGHT) != 0]
    return np.isin(np.arange(network.stop_count), stops)


def _same_stop(context: RoutingContext, place: Place) -> Place | None:
    stop = place.stop
    if stop.id is None or len(found := context.networks.feed.stop_index.by_id.find(stop.id)) != 1:
        return None
    twin = context.places.find(stop.id)
    # Stops of one name are one place, which the id alone does not give.
    if len(place.numbers) > len(twin.numbers):
        with suppress(PlaceError):
            twin = context.places.find(stop.name)
    other = context.places.stops[found[0]]
    apart = great_circle(*np.array([stop.lat, stop.lon, other.lat, other.lon], dtype=float))
    return None if apart > SAME_PLACE_METRES else twin


def comparison_job(before: Side, after: TravelTimeComputer, weights: FloatArray | None) -> Job:
    """Of each origin with `weights`, and else of each pair."""
    travel, origins, destinations = before
    starts = in_both(travel.context, after.context, origins)
    ends = (
        starts if destinations is origins else in_both(travel.context, after.context, destinations)
    )
    sides = Side(travel, starts[0], ends[0]), Side(after, starts[1], ends[1])
    if weights is None:
        return Job(origins, sides, by_pair, {})
    return Job(origins, sides, by_origin, {"weights": weights, "longest": travel.options.horizon})


def by_origin(origins: Points, _: Points, weights: FloatArray, longest: int) -> Tabulate:
    table = OriginRows(origins)

    def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
        before, after = (side[:, 0] for side in sides)
        means = _means(before, after, weights, longest)
        change = means[1] - means[0]
        figures = {
            "mean_before": means[0],
            "mean_after": means[1],
            "change": change,
            "reached_before": weighted_sums(before < NEVER, weights),
            "reached_after": weighted_sums(after < NEVER, weights),
            "faster": weighted_sums(after < before, weights),
            "slower": weighted_sums(after > before, weights),
            "outcome": np.select([change < -1e-9, change > 1e-9], ["gains", "loses"], "same"),
        }
        return table.frame(rows, figures)

    return tabulate


def _means(
    before: IntArray, after: IntArray, weights: FloatArray, longest: int
) -> list[FloatArray]:
    """What one side cannot reach counts there as the longest time, so that losing it shows."""
    either = (before < NEVER) | (after < NEVER)
    total = weighted_sums(either, weights)
    total[total <= 0] = np.nan
    return [
        weighted_sums(np.minimum(side, longest) * either, weights) / total
        for side in (before, after)
    ]


def by_pair(origins: Points, destinations: Points) -> Tabulate:
    """Only the pairs that differ."""
    pairs = PairIds(origins, destinations)

    def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
        before, after = (side[:, 0].ravel() for side in sides)
        frame = pairs.frame(rows).assign(before=or_nan(before), after=or_nan(after))
        outcome = np.where(after < before, "gains", "loses")
        frame = frame.assign(change=frame["after"] - frame["before"], outcome=outcome)
        differing: pd.DataFrame = frame[before != after]
        return differing

    return tabulate
