"""From a request to its loads, and their tables."""

from __future__ import annotations

import numpy as np
import pandas as pd

from planner.analysis.context import AnalysisContext
from planner.analysis.demand.job import AssignmentTable, Behaviour, Loads
from planner.analysis.demand.reader import Demand, read_demand
from planner.analysis.demand.views import LoadViews
from planner.analysis.job import Side, TravelTimeJob
from planner.analysis.request import AssignmentRequest
from planner.analysis.travel_time_matrix import runner_for
from planner.cargo.conditions import capacities
from planner.engine.arrays import FloatArray, group_by
from planner.engine.transit.matrix.assignment import SERVED
from planner.notices import Notices
from planner.options.declarations import checked
from planner.text import rounded


def assignment_table(context: AnalysisContext, request: AssignmentRequest) -> pd.DataFrame:
    view = checked(request, "view")
    return assign(context, request).view(view)


def assign(context: AnalysisContext, request: AssignmentRequest) -> LoadViews:
    runner, capacity = runner_for(request, context.notices), _capacities(context, request)
    demand = read_demand(context, request.demand, request.zones, request)
    step, max_time = -1 if checked(request, "arrive_by") else 1, checked(request, "max_time")
    starts, ends = (demand.origins, demand.destinations)[::step]
    start, end = (demand.origin, demand.destination)[::step]
    travel = context.travel_time_computer(request, request.at, starts.zone(), [50], max_time)
    first_pair, rows = group_by(start, len(starts.ids))
    table = AssignmentTable(
        first_pair,
        end[rows],
        demand.trips[rows],
        checked(request, "k"),
        _behaviour(request),
    )
    batches = runner.batches(TravelTimeJob(starts, ends, (Side(travel, starts, ends),), table))
    pairs, calls = table.reduce(batches, len(context.feed.network.call_stop))
    loads = Loads(pairs[np.argsort(rows)], calls)
    _warn_of_unserved(demand, loads, context.notices)
    return LoadViews(travel, demand, loads, capacity)


def _behaviour(request: AssignmentRequest) -> Behaviour:
    weights = (checked(request, name) for name in ("wait_weight", "walk_weight", "change_penalty"))
    return Behaviour._make((*weights, checked(request, "sensitivity") / 60))


def _capacities(context: AnalysisContext, request: AssignmentRequest) -> FloatArray | None:
    """By route; NaN where none is given."""
    if request.capacity is None and request.route_capacity is None:
        return None
    given = capacities(
        context.routing.routes, request.capacity, request.route_capacity, context.notices
    )
    return np.where(given > 0, given, np.nan)


def _warn_of_unserved(demand: Demand, loads: Loads, notices: Notices) -> None:
    total = demand.trips.sum()
    if (unserved := total - loads.pairs[:, SERVED].sum()) > 1e-9 * total:
        notices.add(
            "unserved_demand",
            f"{rounded(unserved)} of the {rounded(total)} trips have no journey within `max_time`, "
            "and are in no load. `view=pairs` shows which.",
        )
