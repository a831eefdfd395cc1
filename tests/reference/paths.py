"""Every path of a small network, by depth-first search. An arc is (tail, head, cost, ...)."""

import heapq
import math
from collections import Counter
from fractions import Fraction
from itertools import product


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


def window_paths(arcs, hours, source, target, start, by, undirected=False):
    """Those that arrive by `by`, as in `timed_paths`. The fourth field is a list of windows.

    `hours` has the windows of some nodes. No windows means always open.
    """
    always = [(-math.inf, math.inf)]

    def choices(number, node, time):
        pairs = product(arcs[number][3] or always, hours.get(node) or always)
        spans = ((max(time, one[0], other[0]), min(one[1], other[1])) for one, other in pairs)
        return {leaves for leaves, closes in spans if leaves <= closes}

    def extend(time, nodes, used):
        if nodes[-1] == target:
            yield time, nodes, tuple(step[0] for step in used), tuple(step[2] for step in used)
            return
        yield None  # lets the caller count the work
        for number, head in steps_from(arcs, nodes[-1], undirected):
            for leaves in choices(number, nodes[-1], time):
                step, arrives = (number, head, leaves), leaves + arcs[number][2]
                if arrives <= by and head != source and step not in used:
                    yield from extend(arrives, (*nodes, head), (*used, step))

    return extend(start, (source,), ())
