"""The report's figures on residents, a scenario and demand, as far as they are asked for."""

from __future__ import annotations

from dataclasses import fields, replace
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from planner.analysis import request as requests
from planner.analysis.access import access_table
from planner.analysis.comparison import USUAL_CUTOFFS, Comparison, compare
from planner.analysis.context import AnalysisContext
from planner.analysis.demand.assignment import assign
from planner.analysis.demand.views import LoadViews
from planner.analysis.equity import Residents, residents_of
from planner.analysis.inputs.layer import column_named
from planner.analysis.inputs.reader import is_table
from planner.analysis.options import EquityOptions
from planner.analysis.points import Points, warn_out_of_reach
from planner.analysis.report.service import DayService
from planner.analysis.request import ReportRequest
from planner.analysis.scenario.build import with_scenario
from planner.analysis.scenario.reader import edits_in_words, read_scenario
from planner.analysis.travel_time_computer import Sampling, TravelTimeComputer
from planner.engine.arrays import Array, owners_of
from planner.errors import QueryError
from planner.geo import great_circle
from planner.notices import Notice, Notices

NEAR_METRES = 500
EXTREMES = 3  # the winners that are named, and the losers
Request = TypeVar("Request")


class Coverage(NamedTuple):
    """The shares of a group's residents who live near service."""

    group: str
    people: float
    frequent: float
    any: float


class Study:
    def __init__(self, service: DayService, request: ReportRequest, at: datetime) -> None:
        self._request, self._at, self._notices = _with_zones(request), at, service.context.notices
        request, context = self._request, service.context.with_notices(Notices(self._pass_on))
        if request.parts is not None:
            raise QueryError("A report is several analyses, so it cannot keep `parts`.")
        self.zones = (
            None if request.zones is None else context.points(request, zones=request.zones)[0]
        )
        self.weight = self._weight()
        equity = self._as(EquityOptions)
        self.residents = residents_of(
            self.zones or Points("zones", [], []), equity, context.notices
        )
        self.unserved = self._zones_without_stops(service.context)
        self.plan: list[str] = []  # its edits in words
        self.after: DayService | None = None
        self.comparison: Comparison | None = None
        self.access: pd.DataFrame | None = None
        if request.scenario is not None:
            self.after = DayService(with_scenario(context, request.scenario), service.day)
            self.plan = edits_in_words(read_scenario(request.scenario, context.notices))
            self.after.daytime = service.daytime
            ends = {"origins": request.zones, "destinations": request.zones}
            question = self._as(
                requests.ComparisonRequest, weight=self.weight, scenario=None, **ends
            )
            self.comparison = compare(context, question, self.after.context)
        elif self.residents:
            ends = {"origins": request.zones, "opportunities": request.zones}
            ends["cutoffs"] = request.cutoffs or USUAL_CUTOFFS
            self.access = access_table(
                context, self._as(requests.AccessRequest, count=self.weight, **ends)
            )
        self.changes = self.comparison.service_changes() if self.comparison else None
        sides = [service, self.after] if self.after else [service]
        self.coverage = [self._coverage(side, self.residents) for side in sides if self.residents]
        contexts = [context, self.after.context] if self.after else [context]
        self.loads = [self._loads(own) for own in contexts if request.demand is not None]

    def _pass_on(self, notice: Notice) -> None:
        """Except what each analysis would repeat, and the findings say for today and the plan."""
        if notice.kind not in ("points_out_of_reach", "unserved_demand", "one_sided_destinations"):
            self._notices.add(*notice)

    def _zones_without_stops(self, context: AnalysisContext) -> Array:
        """Those with no stop in reach today."""
        if self.zones is None:
            return np.zeros(0, dtype=int)
        options = context.routing.options.resolve(self._request, context.notices)
        travel = TravelTimeComputer(context.routing, options, Sampling(0, 1, (50,)))
        lost = np.flatnonzero(~travel.have_a_stop(travel.ends(self.zones.places, True)))
        warn_out_of_reach(context.routing, self.zones, lost.tolist(), options, self._notices)
        return lost

    @cached_property
    def extremes(self) -> pd.DataFrame:
        """The places that gain most and those that lose most, each with a `label`."""
        assert self.comparison and self.after
        rows = self.comparison.rows
        if self.residents:
            rows = rows[self.residents.people > 0]
        rows = rows[rows["outcome"] != "same"].sort_values("change", key=abs, ascending=False)
        rows = rows.groupby("outcome").head(10 * EXTREMES)  # as zones may share a name
        rows = rows.assign(label=[*map(self._label, rows.to_dict("records"))])
        return rows.drop_duplicates(["outcome", "label"]).groupby("outcome").head(EXTREMES)

    def _label(self, row: dict[Any, Any]) -> str:
        """A zone without a name goes by the nearest stop, as a reader does not know its id."""
        if isinstance(row.get("name"), str):
            return str(row["name"])
        assert self.after
        stops = self.after.feed.stops
        metres = great_circle(row["lat"], row["lon"], stops.lat, stops.lon)
        return f"{row['id']} near {stops.name[int(np.nan_to_num(metres, nan=np.inf).argmin())]}"

    def _as(self, request_type: type[Request], **more: Any) -> Request:
        """Another analysis's request, with the options that it shares with the report's."""
        names = {field.name for field in fields(request_type)}  # type: ignore[arg-type]
        given = {one.name: getattr(self._request, one.name) for one in fields(self._request)}
        shared = {
            name: value for name, value in (given | {"at": self._at}).items() if name in names
        }
        return request_type(**shared | more)

    def _weight(self) -> str | None:
        """What people travel to: the column asked for, or else jobs, or else each other."""
        table = self.zones.table if self.zones else None
        jobs = column_named(table, "jobs") if table else None
        people = self._request.population
        return self._request.weight or jobs or (None if people is None else str(people))

    def _coverage(self, service: DayService, residents: Residents) -> list[Coverage]:
        assert self.zones is not None
        routing = service.context.routing
        options = routing.options.resolve(self._request)._replace(max_access=NEAR_METRES)
        places = [routing.places.point(lat, lon) for lat, lon in self.zones.positions().T.tolist()]
        walks = TravelTimeComputer(routing, options, Sampling(0, 1, (50,))).ends(places, True)
        zone, people = owners_of(walks.first), residents.people
        near = [
            np.isin(np.arange(len(places)), zone[counts[walks.stop]])
            for counts in (service.is_frequent(), service.has_departures())
        ]
        return [
            Coverage(name, total, *(people[members & own].sum() / total for own in near))
            for name, members in residents.groups
            if (total := people[members].sum())
        ]

    def _loads(self, context: AnalysisContext) -> LoadViews:
        return assign(context, self._as(requests.AssignmentRequest))


def _with_zones(request: ReportRequest) -> ReportRequest:
    """`population` may be the file of zones itself, if that has a column population."""
    if not is_table(request.population):
        if request.population is not None and request.zones is None:
            raise QueryError("`population` is a column of `zones`. Give that file too.")
        return request
    if request.zones is not None:
        raise QueryError("With `zones`, `population` is the name of one of its columns.")
    return replace(request, zones=request.population, population="population")
