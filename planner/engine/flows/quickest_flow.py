"""The quickest flow, as a temporally repeated flow (Ford and Fulkerson, 1958).

A static flow of rate v and cost c, sent along each of its paths for as long as it still arrives by
T, delivers T v - c. So an amount takes T = (amount + c) / v. Successive shortest paths lower that
until the next path's delay is no less than T, and no flow over time is quicker.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from planner.engine.flows.problem import FlowProblem, PathFlow
from planner.engine.loading import load_kernels


class RepeatedFlow(NamedTuple):
    time: float  # in the unit of the costs; infinite if no path leads to the sink
    paths: list[PathFlow]  # their amounts are rates


def quickest_flow(problem: FlowProblem, amount: float) -> RepeatedFlow:
    """Capacities are amounts for each unit of cost, and are finite."""
    edges = problem.residual()
    flow = load_kernels(__package__).MinCostFlow(edges, problem.source, problem.sink)
    time, rate, cost = math.inf, 0.0, 0.0
    while (delay := flow.shortest()) < time:
        added = flow.augment(math.inf)
        rate, cost = rate + added, cost + added * delay
        time = max((amount + cost) / rate, delay)
    return RepeatedFlow(time, problem.paths_of(edges))
