"""The calls of a `Timetable` that serve transport planners. docs/planning.md describes them.

Each imports what it needs, so that a journey query loads none of pandas, pyarrow and shapely.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from planner import arguments, limits
from planner.arguments import Duration, Progress
from planner.errors import QueryError
from planner.journeys.clock import When
from planner.places.finder import PlaceLike

if TYPE_CHECKING:
    import pandas as pd

    from planner.analysis.asking import Asking
    from planner.gtfs.sources import Source
    from planner.journeys.filters import FilterNames
    from planner.journeys.search import RoutingContext


DEFAULT_MAX_TIME = "2h"
DEFAULT_CUTOFFS = ("15m", "30m", "45m", "60m")


class Planning:
    """`options` are those of `journeys` that concern walking, changing and filters.

    `scheduler` is the address of a Dask scheduler, or a `distributed.Client`. `parts` is a folder
    that keeps the result as Parquet files, from which a stopped run resumes. See docs/cluster.md.
    """

    _context: RoutingContext
    _names: FilterNames
    _sources: Sequence[Source]

    @cached_property
    def _ask(self) -> Asking:
        from planner.analysis.asking import Asking

        return Asking(self._context, self._names, self._sources)

    def route_stats(
        self, date: When = None, *, bands: str | Iterable[str] | None = None
    ) -> pd.DataFrame:
        """A row for each route, direction and band of a date, by default the busiest weekday."""
        from planner.analysis.service_stats import parse_bands, route_stats

        return route_stats(self._ask.feed, self._ask.day(date), parse_bands(bands))

    def stop_stats(
        self, date: When = None, *, bands: str | Iterable[str] | None = None
    ) -> pd.DataFrame:
        """Likewise for each stop."""
        from planner.analysis.service_stats import parse_bands, stop_stats

        return stop_stats(self._ask.feed, self._ask.day(date), parse_bands(bands))

    def journey_stats(
        self,
        pairs: Any,
        at: When = None,
        k: int = 20,
        *,
        view: str = "summary",
        encoding: str | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """The k earliest journeys of each pair as a set. `view` is summary, lines, split or day."""
        from planner.analysis.journey_stats import journey_stats, read_pairs

        return journey_stats(
            self._ask, read_pairs(self._context, pairs, encoding), at, k, view, options
        )

    def travel_times(
        self,
        origins: Any = None,
        destinations: Any = None,
        at: When = None,
        *,
        window: Duration | None = None,
        percentiles: str | Iterable[int] = (),
        max_time: Duration = DEFAULT_MAX_TIME,
        threads: int | None = None,
        scheduler: Any = None,
        parts: str | os.PathLike[str] | None = None,
        encoding: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """A row for each pair: `from_id`, `to_id`, and `travel_time` in seconds, or NaN.

        Points are places, a file or a DataFrame.
        """
        from planner.analysis.travel_time_matrix import matrix_job, shares_of, whole_matrix
        from planner.batch.runner import Runner

        ask, runner = self._ask, Runner(threads, scheduler, parts, progress)
        starts, ends = ask.both_ends(origins, destinations, encoding)
        if len(starts.ids) * len(ends.ids) > limits.MATRIX_CELLS_IN_MEMORY:
            raise QueryError("This matrix is too big to hold. Use travel_time_batches.")
        travel = ask.travel_from(starts, at, window, shares_of(percentiles), max_time, options)
        return whole_matrix(matrix_job(travel, starts, ends), runner)

    def travel_time_batches(
        self,
        origins: Any = None,
        destinations: Any = None,
        at: When = None,
        *,
        window: Duration | None = None,
        percentiles: str | Iterable[int] = (),
        max_time: Duration = DEFAULT_MAX_TIME,
        threads: int | None = None,
        scheduler: Any = None,
        parts: str | os.PathLike[str] | None = None,
        encoding: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Iterator[pd.DataFrame]:
        """The table of `travel_times`, a few origins at a time."""
        from planner.analysis.travel_time_matrix import matrix_job, shares_of
        from planner.batch.runner import Runner

        ask, runner = self._ask, Runner(threads, scheduler, parts, progress)
        starts, ends = ask.both_ends(origins, destinations, encoding)
        travel = ask.travel_from(starts, at, window, shares_of(percentiles), max_time, options)
        return runner.batches(matrix_job(travel, starts, ends))

    def isochrones(
        self,
        origin: PlaceLike,
        at: When = None,
        cutoffs: Duration | Iterable[Duration] = DEFAULT_CUTOFFS,
        *,
        window: Duration | None = None,
        percentile: int = 50,
        cell: float = 100,
        **options: Any,
    ) -> pd.DataFrame:
        """A row for each cut-off: `cutoff` in seconds, `area_km2`, and a shapely `geometry`."""
        from planner.analysis.asking import cutoff_seconds
        from planner.analysis.isochrones import isochrones
        from planner.analysis.points import Points, warn_out_of_reach

        ask, place, longest = self._ask, self._context.places.find(origin), cutoff_seconds(cutoffs)
        travel = ask.travel(
            ask.moment(at, place.stop.time_zone), window, [percentile], longest[-1], options
        )
        if not travel.reaches_a_stop(place, True):
            lost = Points("the request", [place.stop.name], [place])
            warn_out_of_reach(self._context, lost, [0], travel.options.max_access)
        return isochrones(travel, place, longest, _cell(cell))

    def access(
        self,
        opportunities: Any,
        origins: Any = None,
        at: When = None,
        cutoffs: Duration | Iterable[Duration] = ("30m", "60m"),
        *,
        count: str | Iterable[str] | None = None,
        decay: str = "step",
        cell: float = 500,
        window: Duration | None = None,
        percentile: int = 50,
        max_time: Duration = DEFAULT_MAX_TIME,
        threads: int | None = None,
        scheduler: Any = None,
        parts: str | os.PathLike[str] | None = None,
        encoding: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """A row for each origin or cell of a grid, with what it reaches within each cut-off."""
        from planner.analysis.access import DECAYS, access_job, amounts
        from planner.analysis.asking import cutoff_seconds, listed
        from planner.analysis.job import Side
        from planner.analysis.points import grid, read_points
        from planner.batch.runner import Runner

        if decay not in DECAYS:
            raise QueryError(f"decay must be one of {', '.join(DECAYS)}, not {decay}.")
        ask, longest = self._ask, cutoff_seconds(cutoffs)
        runner = Runner(threads, scheduler, parts, progress)
        ends = read_points(self._context, opportunities, "opportunities", encoding)
        counts = amounts(ends, None if count is None else listed(count))
        if origins is None:
            starts = grid(self._context, ask.options(options).max_access, _cell(cell))
        else:
            starts = read_points(self._context, origins, "origins", encoding)
        horizon = max_time if decay == "exponential" else longest[-1]
        travel = ask.travel_from(starts, at, window, [percentile], horizon, options)
        return runner.frame(access_job(Side(travel, starts, ends), counts, longest, decay))

    def compare(
        self,
        after: Planning | None = None,
        *,
        at: When = None,
        after_at: When = None,
        scenario: Any = None,
        origins: Any = None,
        destinations: Any = None,
        weight: str | None = None,
        by_pair: bool = False,
        window: Duration | None = None,
        max_time: Duration = DEFAULT_MAX_TIME,
        threads: int | None = None,
        scheduler: Any = None,
        parts: str | os.PathLike[str] | None = None,
        encoding: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """Who gains and loses, from this timetable to another, another date, or a scenario."""
        from planner.analysis import comparison
        from planner.analysis.access import amounts
        from planner.analysis.job import Side
        from planner.batch.runner import Runner

        if after is None and after_at is None and scenario is None:
            raise QueryError("Say what to compare with: --after FEED, --after-date or --scenario.")
        if after is not None and not isinstance(after, Planning):
            raise QueryError("after must be a timetable. Open it with planner.load.")
        runner = Runner(threads, scheduler, parts, progress)
        starts, ends = self._ask.both_ends(origins, destinations, encoding)
        (weights,) = amounts(ends, [weight] if weight else []).values()
        if (weights < 0).any():
            row = ends.ids[int(weights.argmin())]
            raise QueryError(f"{ends.label}: the {weight} of {row} is negative. Make it 0 or more.")
        before = self._ask.travel_from(starts, at, window, [50], max_time, options)
        changed = comparison.other_side(
            before, (after or self)._ask, starts.zone(), after_at, scenario, options
        )
        side = Side(before, starts, ends)
        return runner.frame(comparison.comparison_job(side, changed, None if by_pair else weights))

    def extract(
        self,
        file: str | os.PathLike[str],
        *,
        dates: Any = None,
        routes: str | Iterable[str] | None = None,
        agencies: str | Iterable[str] | None = None,
        area: Any = None,
    ) -> pd.DataFrame:
        """Write a smaller GTFS zip. The result has the rows of each file, after and before."""
        from planner.analysis.extract import chosen_dates, extract

        if Path(file).suffix.lower() != ".zip":
            raise QueryError(f"An extract is a GTFS zip, so {file} must end in .zip.")
        ask, named = self._ask, [agencies] if isinstance(agencies, str) else list(agencies or ())
        if ask.is_source(Path(file).expanduser()):
            raise QueryError(f"{file} is the feed itself. Write the extract to another file.")
        days, lines = chosen_dates(ask, dates), ask.routes(() if routes is None else routes)
        if routes is not None and not lines:
            raise QueryError("routes is empty. Name at least one, or leave it out for all.")
        return extract(ask.feed, ask.frames(), Path(file).expanduser(), days, lines, named, area)

    def report(
        self,
        file: str | os.PathLike[str],
        at: When = None,
        *,
        origin: PlaceLike | None = None,
        pairs: Any = None,
        title: str | None = None,
        encoding: str | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        """Write one HTML file that needs no network. The result is its table of routes."""
        from planner.analysis.journey_stats import read_pairs
        from planner.analysis.report.html import write_report

        pairs = None if pairs is None else read_pairs(self._context, pairs, encoding)
        return write_report(self._ask, Path(file).expanduser(), at, origin, pairs, title, options)


def _cell(metres: float) -> float:
    return arguments.measure("cell", metres, 10, 100_000, "metres")
