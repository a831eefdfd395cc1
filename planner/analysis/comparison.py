"""Before and after: who gains and who loses."""

from __future__ import annotations

from dataclasses import replace
from datetime import date, datetime, time
from typing import Any, NamedTuple

import pandas as pd

from planner.analysis.access import cutoff_name
from planner.analysis.access_limit import warn_of_access_limit
from planner.analysis.comparison_tables import OriginChanges, PairChanges
from planner.analysis.context import AnalysisContext
from planner.analysis.equity import changes_by_group, residents_of
from planner.analysis.job import ResultTable, Side, TravelTimeJob
from planner.analysis.one_sided import one_sided_outcomes
from planner.analysis.points import Points
from planner.analysis.request import ComparisonRequest
from planner.analysis.scenario.build import with_scenario
from planner.analysis.service_changes import service_changes
from planner.analysis.stop_matching import in_both, new_stops, with_places
from planner.analysis.travel_time_computer import TravelTimeComputer
from planner.analysis.travel_time_matrix import runner_for
from planner.errors import QueryError
from planner.journeys.clock import local_time
from planner.journeys.street_modes import TRANSIT
from planner.options.declarations import checked
from planner.text import printable

USUAL_CUTOFFS = (1800, 3600)


class Comparison(NamedTuple):
    rows: pd.DataFrame  # by origin or by pair
    groups: pd.DataFrame | None  # given a population
    before: TravelTimeComputer
    after: TravelTimeComputer
    caveat: str | None = None  # on the destinations that only one side reaches

    def view(self, request: ComparisonRequest) -> pd.DataFrame:
        if self.groups is None or checked(request, "view") == "origins":
            return self.rows
        return self.groups

    def service_changes(self) -> pd.DataFrame:
        before, after = self.before, self.after
        return service_changes(before.context.feed, before.day, after.context.feed, after.day)


def compare(
    context: AnalysisContext, request: ComparisonRequest, after: AnalysisContext | None
) -> Comparison:
    """`after` is the other feed, if there is one."""
    if (
        after is None
        and request.after_at is None
        and request.scenario is None
        and not _other_modes(request)
    ):
        raise QueryError("Say what to compare with: `after`, `after_at`, `after_by` or `scenario`.")
    runner = runner_for(request, context.notices)
    starts, ends = context.points(
        request, origins=request.origins, destinations=request.destinations
    )
    residents = residents_of(starts, request, context.notices)
    max_time = checked(request, "max_time")
    table = _table_for(context, request, ends)
    before = context.travel_time_computer(request, request.at, starts.zone(), [50], max_time)
    changed = _after_the_change(before, after or context, starts.zone(), request)
    job = comparison_job(Side(before, starts, ends), changed, table)
    # A folder of parts of release 0.1.0 resumes without the new stops and the columns by reach.
    if residents or not runner.resumes(job):
        if request.origins is None or request.destinations is None:
            new = new_stops(before.context, changed.context)
            starts = with_places(starts, new) if request.origins is None else starts
            ends = with_places(ends, new) if request.destinations is None else ends
            table = _table_for(context, request, ends)
            job = comparison_job(Side(before, starts, ends), changed, table) if new else job
        table = replace(table, by_reach=True) if isinstance(table, OriginChanges) else table
        job = job._replace(table=table)
    result = runner.frame(job)
    warn_of_access_limit(job, result, context.notices)
    if not isinstance(table, OriginChanges):
        return Comparison(result, None, before, changed)
    if caveat := one_sided_outcomes(job._replace(destinations=ends), table, result):
        context.notices.add("one_sided_destinations", caveat)
    groups = residents and changes_by_group(table.measures(result), table.reach(result), residents)
    return Comparison(starts.with_own_columns(result), groups, before, changed, caveat)


def _table_for(context: AnalysisContext, request: ComparisonRequest, ends: Points) -> ResultTable:
    if request.weight and ends.table is None:
        raise QueryError("`weight` is a column of `destinations`. Give that file too.")
    weights = ends.weights(request.weight or None, context.notices)
    cutoffs, max_time = checked(request, "cutoffs"), checked(request, "max_time")
    if request.by_pair:
        if cutoffs or request.population:
            raise QueryError("`cutoffs` and `population` are by origin, so leave out `by_pair`.")
        return PairChanges(checked(request, "threshold"))
    if not weights.any():
        name = printable(str(request.weight))
        raise QueryError(f"{ends.label}: {name} is 0 in every row. Choose another `weight`.")
    if cutoffs is None:
        cutoffs = [one for one in USUAL_CUTOFFS if request.population and one <= max_time]
    elif cutoffs[-1] > max_time:
        raise QueryError("One of `cutoffs` is longer than `max_time`. Raise that.")
    counted = ends.column(request.weight)[1] if request.weight else "points"
    measures = tuple((f"{counted}_{cutoff_name(cutoff)}", cutoff) for cutoff in cutoffs)
    return OriginChanges(weights, max_time, checked(request, "threshold"), measures)


def _after_the_change(
    before: TravelTimeComputer, context: AnalysisContext, zone: str, request: ComparisonRequest
) -> TravelTimeComputer:
    """The date and time are as before unless given; a feed that lacks that date takes its own."""
    at = request.after_at
    context.note_on_demand(request)
    given = context.routing.clock.read(at, zone, context.notices)
    was = local_time(before.sampling.at, zone).replace(tzinfo=None)
    given = context.same_day_or_busiest(was.date()) if given is None else given
    if isinstance(given, time):
        given = datetime.combine(was.date(), given)
    elif isinstance(given, date) and not isinstance(given, datetime):
        given = datetime.combine(given, was.time())
    moment = context.moment(given, zone)
    if at is None and context.feed is not before.context.feed:
        at_after, length = local_time(moment, zone), 60 * before.sampling.minutes
        context.warn_of_lull(request.at, at_after, length, before.options.arrive_by)
    context = with_scenario(context, request.scenario)
    options = context.routing.options.resolve(
        replace(request, **_other_modes(request)), context.notices
    )
    options = options._replace(horizon=before.options.horizon)
    return TravelTimeComputer(context.routing, options, before.sampling._replace(at=moment))


def _other_modes(request: ComparisonRequest) -> dict[str, Any]:
    """The options that differ after the change. `by` and the two ends replace each other."""
    given = {name: checked(request, f"after_{name}") for name in ("by", "access", "egress")}
    changed = {name: value for name, value in given.items() if value}
    if changed.get("by", TRANSIT) != TRANSIT:
        return given
    return {"by": TRANSIT} | changed if changed else {}


def comparison_job(before: Side, after: TravelTimeComputer, table: ResultTable) -> TravelTimeJob:
    travel, origins, destinations = before
    starts = in_both(travel.context, after.context, origins)
    ends = (
        starts if destinations is origins else in_both(travel.context, after.context, destinations)
    )
    sides = Side(travel, starts[0], ends[0]), Side(after, starts[1], ends[1])
    return TravelTimeJob(origins, ends[0], sides, table)
