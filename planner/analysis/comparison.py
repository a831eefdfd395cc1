"""Before and after: who gains and who loses."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time

import numpy as np
import pandas as pd

from planner.analysis.access import amounts
from planner.analysis.context import AnalysisContext
from planner.analysis.job import (
    OriginRows,
    ResultTable,
    Side,
    Tabulate,
    TravelTimeJob,
    weighted_sums,
)
from planner.analysis.pairs import PairIds
from planner.analysis.points import Points
from planner.analysis.request import ComparisonRequest
from planner.analysis.scenario import with_scenario
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.analysis.travel_time_matrix import or_nan, runner_for
from planner.engine.arrays import FloatArray, IntArray, Mask
from planner.engine.structures.buffers import NEVER
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.errors import PlaceError, QueryError
from planner.geo import great_circle
from planner.journeys.clock import local_time
from planner.journeys.context import RoutingContext
from planner.model.service_days import DAY
from planner.options.declarations import checked
from planner.places.finder import SAME_PLACE_METRES, Place


def compare(
    context: AnalysisContext, request: ComparisonRequest, after: AnalysisContext | None
) -> pd.DataFrame:
    """`after` is the other feed, if there is one."""
    if after is None and request.after_at is None and request.scenario is None:
        raise QueryError("Say what to compare with: `after`, `after_at` or `scenario`.")
    runner, weight = runner_for(request, context.notices), request.weight
    starts, ends = context.origins_and_destinations(
        request.origins, request.destinations, request.encoding
    )
    (weights,) = amounts(ends, [weight] if weight else [], context.notices).values()
    if (weights < 0).any():
        row = ends.ids[int(weights.argmin())]
        raise QueryError(f"{ends.label}: the {weight} of {row} is negative. Make it 0 or more.")
    max_time = checked(request, "max_time")
    before = context.travel_time_computer(request, request.at, starts.zone(), [50], max_time)
    changed = _after_the_change(before, after or context, starts.zone(), request)
    side = Side(before, starts, ends)
    return runner.frame(comparison_job(side, changed, None if request.by_pair else weights))


def _after_the_change(
    before: TravelTimeComputer, context: AnalysisContext, zone: str, request: ComparisonRequest
) -> TravelTimeComputer:
    """The date and time are as before unless given; a feed that lacks that date takes its own."""
    at, info = request.after_at, context.info
    given = context.routing.clock.read(at, zone, context.notices)
    was = local_time(before.sampling.at, zone).replace(tzinfo=None)
    if given is None and not info.first_date <= was.date() <= info.last_date:
        given = context.day(None)
        text = f"{info.name} does not cover {was.date()}, so its busiest weekday is used: {given}."
        context.notices.add("assumed_date", text)
    if isinstance(given, time):
        given = datetime.combine(was.date(), given)
    elif isinstance(given, date) and not isinstance(given, datetime):
        given = datetime.combine(given, was.time())
    moment = context.moment(given or was, zone)
    if request.scenario is not None:
        days_after = (before.options.horizon + 60 * before.sampling.minutes) // DAY + 1
        day = local_time(moment, zone).date()
        context = with_scenario(context, request.scenario, day, days_after)
    options = context.routing.options.resolve(request)._replace(horizon=before.options.horizon)
    return TravelTimeComputer(context.routing, options, before.sampling._replace(at=moment))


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
    network = context.feed.network
    stops = network.call_stop[network.call_flags & (BOARD | ALIGHT) != 0]
    return np.isin(np.arange(network.stop_count), stops)


def _same_stop(context: RoutingContext, place: Place) -> Place | None:
    stop = place.stop
    if stop.id is None or len(found := context.feed.stop_index.by_id.find(stop.id)) != 1:
        return None
    twin = context.places.find(stop.id)
    # Stops of one name are one place, which the id alone does not give.
    if len(place.numbers) > len(twin.numbers):
        with suppress(PlaceError):
            twin = context.places.find(stop.name)
    other = context.places.stops[found[0]]
    apart = great_circle(*np.array([stop.lat, stop.lon, other.lat, other.lon], dtype=float))
    return None if apart > SAME_PLACE_METRES else twin


def comparison_job(
    before: Side, after: TravelTimeComputer, weights: FloatArray | None
) -> TravelTimeJob:
    """Of each origin with `weights`, and else of each pair."""
    travel, origins, destinations = before
    starts = in_both(travel.context, after.context, origins)
    ends = (
        starts if destinations is origins else in_both(travel.context, after.context, destinations)
    )
    sides = Side(travel, starts[0], ends[0]), Side(after, starts[1], ends[1])
    table = PairChanges() if weights is None else OriginChanges(weights, travel.options.horizon)
    return TravelTimeJob(origins, sides[0].destinations, sides, table)


@dataclass(frozen=True)
class OriginChanges(ResultTable):
    kind = "by_origin"
    weights: FloatArray
    longest: int

    def tabulator(self, origins: Points, destinations: Points) -> Tabulate:
        weights, longest = self.weights, self.longest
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


@dataclass(frozen=True)
class PairChanges(ResultTable):
    """Only the pairs that differ."""

    kind = "by_pair"

    def tabulator(self, origins: Points, destinations: Points) -> Tabulate:
        pairs = PairIds(origins, destinations)

        def tabulate(rows: slice, sides: Sequence[IntArray]) -> pd.DataFrame:
            before, after = (side[:, 0].ravel() for side in sides)
            frame = pairs.frame(rows).assign(before=or_nan(before), after=or_nan(after))
            outcome = np.where(after < before, "gains", "loses")
            frame = frame.assign(change=frame["after"] - frame["before"], outcome=outcome)
            differing: pd.DataFrame = frame[before != after]
            return differing

        return tabulate
