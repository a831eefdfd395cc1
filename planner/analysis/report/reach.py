"""The report's figures on travelling: the area in reach, and some journeys."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import pandas as pd

from planner.analysis import journey_stats
from planner.analysis.isochrones import isochrones
from planner.analysis.report.charts import Bar, Chart
from planner.analysis.report.service import DayService
from planner.analysis.request import ReportRequest
from planner.analysis.travel_time_computer import Sampling, TravelTimeComputer
from planner.journeys.clock import local_time
from planner.journeys.query import JourneyQuery
from planner.journeys.results import Journeys
from planner.places.finder import Place

CUTOFFS = (900, 1800, 2700, 3600)
JOURNEYS = 20


class Reach:
    def __init__(
        self, service: DayService, request: ReportRequest, origin: Place | None, seconds: int
    ) -> None:
        context, self._routing, self._seconds = service.context, service.context.routing, seconds
        self.options = self._routing.options.resolve(request, context.notices)._replace(k=JOURNEYS)
        within_cutoffs = self.options._replace(horizon=CUTOFFS[-1])
        self._travel = TravelTimeComputer(
            self._routing, within_cutoffs, Sampling(seconds, 1, (50,))
        )
        busiest = [self._routing.places.of_stop(int(stop)) for stop in service.stations.index[:200]]
        self.origin = busiest[0] if origin is None else origin
        self.at = local_time(seconds, self.origin.stop.time_zone)
        self._pairs = (
            self._far_apart(busiest)
            if request.pairs is None
            else journey_stats.read_pairs(
                self._routing, request.pairs, request.encoding, context.notices
            )
        )

    @cached_property
    def areas(self) -> pd.DataFrame:
        return isochrones(self._travel, self.origin, CUTOFFS, 100)

    def _far_apart(self, busiest: list[Place]) -> list[tuple[Place, Place]]:
        """The origin and the farthest of the busy stops within an hour of it."""
        travel, is_arriving = self._travel, self.options.arrive_by
        search = travel.search(travel.ends(busiest, is_arriving), self.origin.stop.time_zone)
        seconds = next(search.travel_times(travel.ends([self.origin], not is_arriving)))[0, :, 0]
        seconds[seconds > CUTOFFS[-1]] = 0
        far = busiest[int(seconds.argmax())]
        pair = (far, self.origin) if is_arriving else (self.origin, far)
        return [pair] if seconds.any() else []

    def pairs(self) -> list[dict[str, Any]]:
        return [self._pair(pair) for pair in self._pairs]

    def _pair(self, pair: tuple[Place, Place]) -> dict[str, Any]:
        journeys = Journeys(JourneyQuery(self._routing, *pair, self._seconds, self.options), 0)
        # Not longer, so that a night's wait does not flatten the rest of the chart.
        shortest = min((journey.duration.total_seconds() for journey in journeys), default=0)
        options = self.options._replace(horizon=int(max(2 * 3600, 3 * shortest)))
        day = journey_stats.over_the_day(self._routing, options, pair, self._seconds)
        hours = zip(day["hour"], day["median"], strict=True)
        return {
            "journeys": journeys,
            "summary": journeys.statistics().to_dict("index"),
            "lines": journey_stats.lines(journeys).head(8).to_dict("records"),
            "split": journey_stats.split(journeys).to_dict("records"),
            "day": Chart(
                [Bar(hour[:2], hour, seconds / 60) for hour, seconds in hours], height=140
            ),
        }
