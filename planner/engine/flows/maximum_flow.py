"""How soon an amount can have arrived in a time-expanded network, and the cheapest way to do it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.engine.arrays import Array
from planner.engine.flows.problem import ROUNDING, FlowProblem, PathFlow
from planner.engine.loading import load_kernels

if TYPE_CHECKING:
    from planner.engine.flows.residual import Residual


class Delivery(NamedTuple):
    amount: float  # all that was asked for, or the most that can arrive at all
    time: int  # the earliest by which it can have arrived; 0 if it is nothing
    cut: Array  # full arcs that keep more from arriving or, if all does, from arriving sooner


def earliest_delivery(
    problem: FlowProblem, edges: Residual, exits: Array, times: Array, amount: float
) -> Delivery:
    """Flow ends at the nodes `exits`, at their rising `times`. The problem's sink is not used."""
    flow = load_kernels(__package__).EarliestArrivalFlow(edges, problem.source)
    delivered, last = 0.0, 0
    enough = amount * (1 - ROUNDING)
    for number, (node, time) in enumerate(zip(exits.tolist(), times.tolist(), strict=True), 1):
        while delivered < enough and (sent := flow.augment(node, number, amount - delivered)):
            delivered, last = delivered + sent, time
    is_complete = delivered >= enough
    exhausted = np.searchsorted(times, last) if is_complete else len(times)
    cut_off_at, graph = flow.cut_off(), problem.graph
    is_cut_off = (cut_off_at > 0) & (cut_off_at <= exhausted)
    used = np.array(sorted(edges.flows()), dtype=int)
    cut = used[is_cut_off[graph.head[used]] & ~is_cut_off[graph.tail[used]]]
    return Delivery(amount if is_complete else delivered, last, cut)


def cheapest_flow(problem: FlowProblem, edges: Residual, amount: float) -> list[PathFlow]:
    """A minimum-cost flow of this amount, or of as much as fits. It replaces that in `edges`."""
    edges.restart(problem.capacity)
    sent = 0.0
    flow = load_kernels(__package__).MinCostFlow(edges, problem.source, problem.sink)
    while sent < amount * (1 - ROUNDING) and flow.shortest() < np.inf:
        sent += flow.augment(amount - sent)
    return problem.paths_of(edges)
