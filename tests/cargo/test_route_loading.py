"""Loading one route, against a maximum flow."""

import random
from itertools import pairwise, product

import pytest

from planner.cargo.route_loading import load_leg

nx = pytest.importorskip("networkx")


def most_delivered(legs, amount, by):
    graph = nx.DiGraph()
    graph.add_node("sink")
    graph.add_edge("source", "origin", capacity=amount)
    for leg, (vehicles, capacity) in enumerate(legs):
        for number, (_, arrival) in enumerate(vehicles):
            graph.add_edge(("on", leg, number), ("off", leg, number), capacity=capacity)
            if leg == 0:
                graph.add_edge("origin", ("on", leg, number))
            if leg == len(legs) - 1 and arrival <= by:
                graph.add_edge(("off", leg, number), "sink")
    for leg, (before, after) in enumerate(pairwise(vehicles for vehicles, _ in legs)):
        for (i, one), (j, other) in product(enumerate(before), enumerate(after)):
            if one[1] <= other[0]:
                graph.add_edge(("off", leg, i), ("on", leg + 1, j))
    return nx.maximum_flow_value(graph, "source", "sink")


def test_as_much_has_arrived_by_every_time_as_a_maximum_flow_delivers():
    rng = random.Random(1)
    for _ in range(100):
        legs, amount = [], rng.choice((1, 4, 9, 50))
        batches = [(0, amount)]
        for leg in range(rng.randint(1, 3)):
            leaving = [rng.randint(0, 12) + 6 * leg for _ in range(rng.randint(1, 5))]
            legs.append(
                ([(at, at + rng.randint(0, 12)) for at in leaving], rng.choice((1, 2.5, 4)))
            )
            batches = load_leg(batches, *legs[-1])
        for by in {arrival for _, arrival in legs[-1][0]}:
            arrived = sum(load for time, load in batches if time <= by)
            assert arrived == most_delivered(legs, amount, by)
