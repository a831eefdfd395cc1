"""The answer to a journey query."""

from __future__ import annotations

from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

from planner.errors import QueryError
from planner.journeys import records
from planner.journeys.clock import local_time
from planner.journeys.journey import Journey
from planner.journeys.legs import journeys_of
from planner.journeys.query import JourneyQuery
from planner.journeys.reasons import Reason, explain
from planner.journeys.result_list import ResultList, frame_of
from planner.journeys.search import search_page
from planner.notices import Notice
from planner.places.stop import Stop
from planner.statistics import summarise

if TYPE_CHECKING:
    import pandas as pd

    from planner import json_types
    from planner.reliability.summary import Observations


class Journeys(ResultList[Journey]):
    """A list of `Journey`, by arrival; or, with `arrive_by`, the latest departure first.

    When it is empty, `reason` says why. `notices` has what was assumed, such as the date. With
    live times, `cancelled` has the journeys that would be here but cannot be made.
    """

    cancelled: tuple[Journey, ...] = ()
    observations: Observations | None = None  # what the journeys' chances rest on
    min_chance: float | None = None  # these two are as they were asked for
    fallbacks: bool = False

    def __init__(self, query: JourneyQuery, page: int, notices: tuple[Notice, ...] = ()) -> None:
        self._query = query
        self.arrive_by: bool = query.options.arrive_by
        self.page: int = page
        found = search_page(query, self._list_page)
        self._items = journeys_of(query, found)
        self.notices, self.has_fares = notices, bool(query.context.feed.fares)
        self.origin: Stop = query.origin.stop
        self.destination: Stop = query.destination.stop
        if risk := query.risk:
            from planner.journeys.risk.assessment import assess

            assess(query, found, self._items)
            self.observations = risk.history.summary if risk.history else None
            self.min_chance, self.fallbacks = risk.min_chance or None, risk.fallbacks
        self.realtime = query.context.realtime
        if self.realtime:
            from planner.journeys.live_disruptions import cancelled_journeys, journey_alerts

            self.cancelled = cancelled_journeys(query, self._list_page, found)
            self.alerts = journey_alerts(query, self._items, self.cancelled)

    @property
    def _list_page(self) -> int:
        """`page` counts forwards in time, whereas the list for arrive-by runs backwards."""
        return -self.page if self.arrive_by else self.page

    @cached_property
    def at(self) -> datetime:
        """The time that was asked for."""
        return local_time(self._query.at, self.origin.time_zone)

    @cached_property
    def _reason(self) -> Reason | None:
        return None if self._items else explain(self._query, self._list_page)

    @property
    def reason(self) -> str | None:
        """Why there is no journey, and what to try."""
        return self._reason.text if self._reason else None

    @property
    def next_service(self) -> datetime | None:
        """When there is no journey, the departure of the one that `reason` suggests.

        For arrive-by, that is the last one before the horizon, if there is one.
        """
        return self._reason.next_service if self._reason else None

    def later(self) -> Journeys:
        """The next k, with no gap and no repeat."""
        return self._turned(1)

    def earlier(self) -> Journeys:
        """The k before these, with no gap and no repeat."""
        return self._turned(-1)

    def _turned(self, pages: int) -> Journeys:
        if not hasattr(self, "_query"):
            raise QueryError("A pickled result cannot turn pages. Ask the timetable, with `page`.")
        return Journeys(self._query, self.page + pages, self.notices)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves the timetable out."""
        state = {"at": self.at, "_reason": self._reason} | self.__dict__
        return {name: value for name, value in state.items() if name != "_query"}

    def to_dict(self) -> json_types.Journeys:
        """The JSON of the command and of the HTTP API."""
        document: json_types.Journeys = {
            "from": self.origin.to_dict(),
            "to": self.destination.to_dict(),
            "at": self.at.isoformat(),
            "arrive_by": self.arrive_by,
            "page": self.page,
            "journeys": [journey.to_dict() for journey in self],
            "observations": self.observations.to_dict() if self.observations else None,
        }
        if self.realtime:
            document["cancelled"] = [journey.to_dict() for journey in self.cancelled]
        self._add_remarks(document)
        return document

    def to_geojson(self) -> dict[str, Any]:
        """A FeatureCollection with a line for each leg."""
        return records.leg_features(self, records.leg_columns(self))

    def to_frame(self, *, legs: bool = False) -> pd.DataFrame:
        """A row for each journey, or for each leg. Durations are seconds."""
        whole = records.JOURNEY_COLUMNS + records.FARE_COLUMNS * self.has_fares
        whole += records.journey_risk_columns(self)
        columns = records.leg_columns(self) if legs else whole
        rows = records.leg_rows(self) if legs else records.journey_rows(self)
        return frame_of(rows, columns, self.origin.time_zone)

    def statistics(self) -> pd.DataFrame:
        """The journeys as a set: a row for each measure, and a column for each statistic.

        `arrival` is in seconds after `at`. The variance is that of these journeys themselves.
        `fare` counts the journeys that have one; it is left out if they differ in currency.
        """
        import pandas as pd

        frame = self.to_frame()
        frame["arrival"] = (frame["arrival"] - self.at).dt.total_seconds()
        names = ["arrival", "duration", "waiting", "walking", "riding", "walk_metres", "transfers"]
        names += ["fare"] * (self.has_fares and frame["currency"].nunique() <= 1)
        rows = [summarise(frame[name].dropna()) for name in names]
        return pd.DataFrame(rows, index=names, dtype=float)

    def __repr__(self) -> str:
        heading = f"Journeys from {self.origin.name} to {self.destination.name}"
        return "\n  ".join([f"{heading}:", *map(repr, self)] if self else [f"{heading}: none"])
