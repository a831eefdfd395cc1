"""Dijkstra's algorithm for a bike or a car, over the last few points of each route.

It works on the ways as they are mapped, each with two points, and checks every restriction against
the points passed. Its speeds and delays are those of docs/cycling-and-driving.md.
"""

import heapq
import math
from collections import defaultdict
from itertools import count, pairwise

from tests.street_maps import at, metres_between

# By tags: km/h by car or None, whether a bike is ridden, whether it may be pushed, and its stress.
KINDS = {
    "highway=residential": (25, True, True, 1),
    "highway=primary": (55, True, True, 4),
    "highway=tertiary maxspeed=60": (51, True, True, 3),
    "highway=residential bicycle=no": (25, False, True, 1),
    "highway=residential motor_vehicle=no": (None, True, True, 1),
    "highway=motorway oneway=no": (100, False, False, 4),
    "highway=cycleway": (None, True, True, 1),
    "highway=footway bicycle=no": (None, False, True, 1),
}
MEMORY = 5  # points: enough for a restriction with three via ways


class PlainRoads:
    """`ways` are (kind, one-way for "", "car" or "car bike", point, point).

    `nodes` has "bollard", "wall" or "signals" by point. Each restriction is
    (is_only, modes, points).
    """

    def __init__(self, ways, nodes, restrictions, mode, stress=4):
        self.mode, self.nodes, self.speed, self.ridden = mode, nodes, {}, set()
        self.onward, self.stressful = defaultdict(list), set()
        for kind, one_way, a, b in ways:
            kmh, is_ridden, is_pushed, level = KINDS[kind]
            self.stressful |= {a, b} if level > stress else set()
            for step in ((a, b), (b, a)):
                is_allowed = step == (a, b) or mode not in one_way
                if is_allowed and (kmh if mode == "car" else is_ridden and level <= stress):
                    self.speed[step] = kmh if mode == "car" else 15
                    self.ridden.add(step)
                elif mode == "bike" and is_pushed:
                    self.speed[step] = 4
        for a, b in self.speed:
            self.onward[a].append(b)
        self.restrictions = [
            (is_only, points)
            for is_only, modes, points in restrictions
            if mode in modes and {*pairwise(points)} <= self.ridden
        ]

    def time(self, a, b):
        return metres_between(at(*a), at(*b)) / self.speed[a, b] * 3.6

    def is_barred(self, passed, point):
        if self.mode == "bike" and (passed[-1], point) not in self.ridden:
            return False
        required = defaultdict(set)
        for is_only, points in self.restrictions:
            if not is_only and (*passed, point)[-len(points) :] == points:
                return True
            for size in range(2, len(points) * is_only):
                if passed[-size:] == points[:size]:
                    required[size].add(points[size])
        return any(point not in allowed for allowed in required.values())

    def turn(self, passed, c):
        """Seconds, or None if the turn to `c` is not allowed."""
        a, b = passed[-2:]
        node = self.nodes.get(b)
        is_shut = node == "wall" or (node == "bollard" and self.mode == "car")
        choices = 0 if is_shut else len({*self.onward[b]} - {a})
        if self.is_barred(passed, c) or (is_shut and c != a):
            return None
        if c == a:
            return 20 if choices == 0 or (self.mode == "bike" and choices > 1) else None
        angle = abs((_bearing(b, c) - _bearing(b, a)) % 360 - 180)
        seconds = (6 if self.mode == "car" else 3) * angle / 90 * (choices > 1 and angle > 30)
        seconds += 8 * (node == "signals")
        if self.mode == "bike" and (a, b) in self.ridden:
            must_cross = b in self.stressful and node != "signals"
            seconds += 10 * ((b, c) not in self.ridden or must_cross)
        return seconds

    def seconds(self, start, ends):
        """A spot is (a, b, share of the way from a to b), where 0 is the junction a itself."""
        best, order, done = [math.inf] * len(ends), count(), set()
        a, b, share = start
        firsts = (
            [(a, b, share), (b, a, 1 - share)] if share else [(a, c, 0) for c in self.onward[a]]
        )
        queue = [
            (-own * self.time(p, q), next(order), (p, q), own)
            for p, q, own in firsts
            if (p, q) in self.speed
        ]
        heapq.heapify(queue)
        while queue:
            # The time is that at the last point but one.
            time, _, passed, covered = heapq.heappop(queue)
            if (passed, covered) in done:
                continue
            done.add((passed, covered))
            p, q = passed[-2:]
            for i, (c, d, own) in enumerate(ends):
                part = own if (c, d) == (p, q) else 1 - own if (d, c) == (p, q) else -1
                part = 1 if (c, own) == (q, 0) else part
                if part >= covered:
                    best[i] = min(best[i], time + part * self.time(p, q))
            for point in self.onward[q]:
                if (turn := self.turn(passed, point)) is not None:
                    later = time + self.time(p, q) + turn
                    heapq.heappush(queue, (later, next(order), self._kept((*passed, point)), 0))
        here = (
            0 if end[::2] == start[::2] and (not share or end == start) else math.inf
            for end in ends
        )
        return [*map(min, best, here)]

    def _kept(self, passed):
        """Points before the last two matter only while they may begin a restriction."""
        for size in range(min(len(passed), MEMORY), 2, -1):
            if any(points[:size] == passed[-size:] for _, points in self.restrictions):
                return passed[-size:]
        return passed[-2:]

    def seconds_along(self, points):
        """Of a route from junction to junction; infinite if it breaks a rule."""
        if not {*pairwise(points)} <= self.speed.keys():
            return math.inf
        turns = [self.turn(tuple(points[:i]), points[i]) for i in range(2, len(points))]
        return math.inf if None in turns else sum(turns) + sum(map(self.time, points, points[1:]))


def _bearing(a, b):
    return round(math.degrees(math.atan2(b[0] - a[0], b[1] - a[1])))
