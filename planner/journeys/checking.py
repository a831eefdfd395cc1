"""From the keywords that callers give to `Options`."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import timedelta

from planner import arguments as check
from planner import limits
from planner.arguments import Duration
from planner.journeys.filters import FilterNames
from planner.journeys.options import LONGEST_HORIZON, Filters, Options, listing, mode_names
from planner.places.finder import PlaceLike
from planner.transfers.walk_router import (
    DEFAULT_MAX_WALK,
    DEFAULT_MIN_TRANSFER,
    WalkOptions,
)

DEFAULT_HORIZON = timedelta(hours=24)
DEFAULT_MAX_ACCESS = 1000.0
DEFAULT_MAX_TRANSFERS = 4
DEFAULT_SLACK = 300
DEFAULT_CHANGE_COST = 120


def checked_options(
    names: FilterNames,
    k: int = 5,
    arrive_by: bool = False,
    list: str = "distinct",
    horizon: Duration = DEFAULT_HORIZON,
    max_transfers: int = DEFAULT_MAX_TRANSFERS,
    min_transfer: Duration = DEFAULT_MIN_TRANSFER,
    slack: Duration = DEFAULT_SLACK,
    change_cost: Duration = DEFAULT_CHANGE_COST,
    max_walk: float = DEFAULT_MAX_WALK,
    max_access: float = DEFAULT_MAX_ACCESS,
    walk_speed: float | None = None,
    stay_seated: bool = True,
    via: PlaceLike | None = None,
    modes: str | Iterable[str] | None = None,
    avoid_route: str | Iterable[str] | None = None,
    avoid_stop: PlaceLike | Iterable[PlaceLike] | None = None,
    wheelchair: bool = False,
    bikes: bool = False,
) -> Options:
    filters = Filters(
        modes=mode_names(modes),
        avoided_routes=names.routes(avoid_route),
        avoided_stops=names.stops("avoid-stop", avoid_stop),
        via=names.stops("via", None if via is None else [via]),
        wheelchair=bool(wheelchair),
        bikes=bool(bikes),
        stay_seated=bool(stay_seated),
    )
    return Options(
        k=check.whole("k", k, 1, limits.JOURNEYS),
        listing=listing(list),
        arrive_by=bool(arrive_by),
        horizon=check.seconds("horizon", horizon, 1, LONGEST_HORIZON),
        max_transfers=check.whole("max-transfers", max_transfers, 0, limits.TRANSFERS),
        min_transfer=check.seconds("min-transfer", min_transfer, 0, limits.CHANGE_SECONDS),
        slack=check.seconds("slack", slack, 0, limits.CHANGE_SECONDS),
        change_cost=check.seconds("change-cost", change_cost, 0, limits.CHANGE_SECONDS),
        max_access=check.measure("max-access", max_access, 0, limits.ACCESS_METRES, "metres"),
        walk=WalkOptions(
            check.measure("max-walk", max_walk, 0, limits.WALK_METRES, "metres"),
            None
            if walk_speed is None
            else check.measure("walk-speed", walk_speed, 0.1, 100, "km/h"),
            filters.wheelchair,
        ),
        filters=filters,
    )
