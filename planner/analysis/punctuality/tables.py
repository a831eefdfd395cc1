"""The tables of punctuality for one request."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from functools import cached_property

import pandas as pd

from planner.analysis.context import AnalysisContext
from planner.analysis.punctuality.calls import ObservedCalls
from planner.analysis.punctuality.changes import ChangeCounter
from planner.analysis.punctuality.request import PunctualityRequest
from planner.errors import QueryError
from planner.journeys.request import RoutingOptions
from planner.options.dates import as_date
from planner.options.declarations import checked
from planner.realtime.schedule_index import ScheduleIndex
from planner.reliability.history import no_observations
from planner.reliability.matching import CallFinder, MatchedCalls
from planner.text import counted


class Punctuality:
    def __init__(self, context: AnalysisContext, request: PunctualityRequest) -> None:
        if context.history is None:
            raise no_observations("Punctuality", context.info.name)
        self.context, self.request, self.history = context, request, context.history
        since = date.min if request.since is None else as_date(request.since, "`since`")
        until = date.max if request.until is None else as_date(request.until, "`until`")
        self.dates = [day for day in self.history.dates if since <= day <= until]
        if not self.dates:
            raise QueryError(
                f"Nothing was observed from `since` to `until`. There are {self.history.summary}."
            )
        span = {"first_date": self.dates[0], "last_date": self.dates[-1], "days": len(self.dates)}
        self.source = replace(self.history.summary, **span)  # type: ignore[arg-type]
        self.on_time: int = checked(request, "on_time")
        self._routes = context.routes(request.routes) if request.routes else None

    @cached_property
    def _calls(self) -> ObservedCalls:
        days = (one for day in self.dates for one in self.history.on(day))
        calls = ObservedCalls(self.context.feed, days, self._routes)
        if calls.frame.empty:
            raise QueryError("Nothing was observed of `routes` on those dates.")
        return calls

    @cached_property
    def overall(self) -> pd.Series[float]:
        return self._calls.table(None, self.on_time).iloc[0]

    def table(self, by: str) -> pd.DataFrame:
        table = self._changes() if by == "change" else self._calls.table(by, self.on_time)
        return table.assign(is_invented=True) if self.source.is_invented else table

    def _changes(self) -> pd.DataFrame:
        routing, finder = self.context.routing, CallFinder(ScheduleIndex(self.context.feed))
        options = routing.options.resolve(RoutingOptions(min_transfer=self.request.min_transfer))
        counter = ChangeCounter(routing, finder, options, checked(self.request, "max_wait"))
        table = counter.table((self._matched(finder, day) for day in self.dates), self._routes)
        if counter.broken_guarantees:
            self.context.notices.add(
                "broken_guarantees",
                "Guaranteed changes count as held, but the observed times did not allow them "
                f"{counted(counter.broken_guarantees, 'time')} in the whole network.",
            )
        return table

    def _matched(self, finder: CallFinder, day: date) -> MatchedCalls:
        stored = list(self.history.on(day))
        matched = MatchedCalls.joined([finder.matched(day, own, prefix) for prefix, own in stored])
        if len(matched.day) < sum(len(own) for _, own in stored):
            text = "Changes leave out the observed trips that the feed no longer has."
            self.context.notices.add("trips_gone", text)
        return matched
