"""Before and after: who gains and who loses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time
from typing import Any

import numpy as np
import pandas as pd

from planner.arguments import Progress
from planner.engine.arrays import FloatArray, IntArray, Mask
from planner.engine.buffers import NEVER
from planner.engine.schedule.flags import ALIGHT, BOARD
from planner.errors import PlaceError
from planner.geo import great_circle
from planner.journeys.clock import DAY, When, local_time, note, parse_when
from planner.journeys.question import Context
from planner.places.finder import SAME_PLACE_METRES, Place
from planner.reports.asking import Asking
from planner.reports.matrix import or_nan
from planner.reports.pairs import PairIds
from planner.reports.points import Points
from planner.reports.scenario import with_scenario
from planner.reports.travel import Travel


def other_side(
    before: Travel, ask: Asking, zone: str, at: When, scenario: Any, options: Mapping[str, Any]
) -> Travel:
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
    return Travel(ask.context, checked, before.sampling._replace(at=moment))


def in_both(before: Context, after: Context, points: Points) -> tuple[Points, Points]:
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


def _in_use(context: Context) -> Mask:
    """By stop: whether any vehicle lets people on or off."""
    network = context.views.feed.network
    stops = network.call_stop[network.call_flags & (BOARD | ALIGHT) != 0]
    return np.isin(np.arange(network.stop_count), stops)


def _same_stop(context: Context, place: Place) -> Place | None:
    stop = place.stop
    if stop.id is None or len(found := context.views.feed.ground.index.by_id.find(stop.id)) != 1:
        return None
    twin = context.places.find(stop.id)
    # Stops of one name are one place, which the id alone does not give.
    if len(place.numbers) > len(twin.numbers):
        with suppress(PlaceError):
            twin = context.places.find(stop.name)
    other = context.places.stops[found[0]]
    apart = great_circle(*np.array([stop.lat, stop.lon, other.lat, other.lon], dtype=float))
    return None if apart > SAME_PLACE_METRES else twin


def _blocks(
    travels: tuple[Travel, Travel],
    origins: Points,
    destinations: Points,
    threads: int | None,
    progress: Progress | None,
) -> Iterator[tuple[slice, IntArray, IntArray]]:
    contexts = travels[0].context, travels[1].context
    starts = in_both(*contexts, origins)
    ends = starts if destinations is origins else in_both(*contexts, destinations)
    before = travels[0].blocks(starts[0], ends[0], threads, progress)
    after = travels[1].blocks(starts[1], ends[1], threads, None)
    for (rows, one), (_, other) in zip(before, after, strict=True):
        yield rows, one[:, 0], other[:, 0]


def by_origin(
    travels: tuple[Travel, Travel],
    origins: Points,
    destinations: Points,
    weights: FloatArray,
    threads: int | None,
    progress: Progress | None,
) -> pd.DataFrame:
    longest, parts = travels[0].options.horizon, []
    for _, before, after in _blocks(travels, origins, destinations, threads, progress):
        # What one side cannot reach counts there as the longest time, so that losing it shows.
        either = ((before < NEVER) | (after < NEVER)) * weights
        total = np.where(either.sum(axis=1) > 0, either.sum(axis=1), np.nan)
        means = [
            (np.minimum(side, longest) * either).sum(axis=1) / total for side in (before, after)
        ]
        shares = (before < NEVER, after < NEVER, after < before, after > before)
        parts.append(
            np.stack([*means, means[1] - means[0], *(share @ weights for share in shares)], axis=1)
        )
    names = [
        "mean_before",
        "mean_after",
        "change",
        "reached_before",
        "reached_after",
        "faster",
        "slower",
    ]
    frame = origins.frame().join(pd.DataFrame(np.concatenate(parts), columns=names))
    change = frame["change"].to_numpy()
    return frame.assign(
        outcome=np.select([change < -1e-9, change > 1e-9], ["gains", "loses"], "same")
    )


def by_pair(
    travels: tuple[Travel, Travel],
    origins: Points,
    destinations: Points,
    threads: int | None,
    progress: Progress | None,
) -> pd.DataFrame:
    """Only the pairs that differ."""
    pairs, parts = PairIds(origins, destinations), []
    for rows, before, after in _blocks(travels, origins, destinations, threads, progress):
        frame = pairs.frame(rows).assign(before=or_nan(before.ravel()), after=or_nan(after.ravel()))
        outcome = np.where(after < before, "gains", "loses").ravel()
        frame = frame.assign(change=frame["after"] - frame["before"], outcome=outcome)
        parts.append(frame[(before != after).ravel()])
    differing: pd.DataFrame = pd.concat(parts, ignore_index=True)
    return differing
