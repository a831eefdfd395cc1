"""Every path of a small network, by depth-first search. An arc is (tail, head, cost, ...)."""

import heapq
import math
from collections import Counter
from fractions import Fraction


def steps_from(arcs, node, undirected):
    for number, (tail, head, *_) in enumerate(arcs):
        if tail == node:
            yield number, head
        elif undirected and head == node:
            yield number, tail


def loopless_paths(arcs, source, target, undirected=False, zones=()):
    """Each as (nodes, arc numbers)."""

    def extend(nodes, used):
        if nodes[-1] == target:
            yield nodes, used
        elif len(nodes) == 1 or nodes[-1] not in zones:
            for number, head in steps_from(arcs, nodes[-1], undirected):
                if head not in nodes:
                    yield from extend((*nodes, head), (*used, number))

    return list(extend((source,), ()))


def timed_paths(arcs, source, target, start, undirected=False):
    """Each as (arrival, nodes, arc numbers, departures). The fourth field is the departures."""

    def extend(time, nodes, used):
        if nodes[-1] == target:
            yield time, nodes, tuple(step[0] for step in used), tuple(step[2] for step in used)
            return
        for number, head in steps_from(arcs, nodes[-1], undirected):
            for leaves in set(arcs[number][3]):
                step = (number, head, leaves)
                if leaves >= time and head != source and step not in used:
                    yield from extend(leaves + arcs[number][2], (*nodes, head), (*used, step))

    return extend(start, (source,), ())


def quickest_walk_times(arcs, source, target, amount, k, undirected=False):
    """The k least times of paths that may loop. An arc is (tail, head, delay, bandwidth).

    A path's time never falls as it grows, and of the paths to one node with one bandwidth, only
    the k of least delay can matter.
    """
    queue, visits, times = [(0, math.inf, source)], Counter(), []
    while queue:
        delay, bandwidth, node = heapq.heappop(queue)
        visits[node, bandwidth] += 1
        if visits[node, bandwidth] <= k:
            times += [delay + Fraction(amount) / bandwidth] if node == target else []
            for number, head in steps_from(arcs, node, undirected):
                heapq.heappush(
                    queue, (delay + arcs[number][2], min(bandwidth, arcs[number][3]), head)
                )
    return sorted(times)[:k]
