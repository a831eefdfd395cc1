"""Small street maps in metres east and north of one point, and an independent search on maps."""

import math
from itertools import pairwise
from xml.sax.saxutils import quoteattr

import networkx as nx
import numpy as np

METRES_PER_DEGREE = 6_371_008.8 * math.pi / 180


def at(east, north):
    """(lat, lon), near the equator so that the metres come out as given."""
    return round(north / METRES_PER_DEGREE, 7), round(10 + east / METRES_PER_DEGREE, 7)


def write_map(path, ways, barriers=(), relations=()):
    """A way is its tags, as `highway=path foot=no`, then its points. A barrier has one point.

    A relation is its tags, then its members as indices into `ways`. A member with a role is the
    role, and an index or a point.
    """
    points = dict.fromkeys(point for _, *own in (*ways, *barriers) for point in own)
    numbers, node_tags = {p: n for n, p in enumerate(points, 1)}, {p: t for t, p in barriers}

    def tags(text):
        pairs = (pair.split("=") for pair in text.split())
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)

    def member(role, one):
        if isinstance(one, tuple):
            return f'<member type="node" ref="{numbers[one]}" role="{role}"/>'
        return f'<member type="way" ref="{one % len(ways) + 1}" role="{role}"/>'

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for point, number in numbers.items():
        lat, lon = at(*point)
        own = tags(node_tags.get(point, ""))
        lines.append(f'<node id="{number}" lat="{lat:.7f}" lon="{lon:.7f}">{own}</node>')
    for number, (text, *own) in enumerate(ways, 1):
        nodes = "".join(f'<nd ref="{numbers[point]}"/>' for point in own)
        lines.append(f'<way id="{number}">{nodes}{tags(text)}</way>')
    for number, (text, *members) in enumerate(relations, 1):
        own = "".join(
            member(*one) if isinstance(one, tuple) else member("", one) for one in members
        )
        lines.append(f'<relation id="{number}">{own}{tags(text)}</relation>')
    path.write_text("\n".join([*lines, "</osm>"]))
    return path


def metres_between(one, other):
    (lat1, lon1), (lat2, lon2) = (map(math.radians, point) for point in (one, other))
    chord = math.sin((lat2 - lat1) / 2) ** 2
    chord += math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6_371_008.8 * math.asin(math.sqrt(chord))


def line_metres(coordinates):
    return sum(metres_between(a[::-1], b[::-1]) for a, b in pairwise(coordinates))


class PlainStreets:
    """Every node and segment in networkx; a position is tied on by looking at all segments."""

    def __init__(self, segments, one_ways=()):
        """Each is two (name, (lat, lon))."""
        self.graph, self.segments = nx.DiGraph(), list(segments)
        arcs = [*self.segments, *(segment[::-1] for segment in self.segments), *one_ways]
        self.segments += one_ways
        for (one, here), (other, there) in arcs:
            self.graph.add_edge(one, other, weight=metres_between(here, there))
        self._ends = np.array([(a[1], b[1]) for a, b in self.segments])

    def _foot(self, position):
        scale = np.array([1, math.cos(math.radians(position[0]))])
        start, step = (
            (self._ends[:, 0] - position) * scale,
            np.diff(self._ends, axis=1)[:, 0] * scale,
        )
        share = np.clip(-(start * step).sum(axis=1) / ((step**2).sum(axis=1) + 1e-30), 0, 1)
        nearest = int(np.linalg.norm(start + share[:, None] * step, axis=1).argmin())
        one, other = self._ends[nearest]
        return nearest, tuple(one + share[nearest] * (other - one))

    def metres(self, origin, destination):
        (first, start), (last, end) = self._foot(origin), self._foot(destination)
        self.graph.add_nodes_from(["start", "end"])
        for one, other in (self.segments[first], self.segments[first][::-1]):
            if self.graph.has_edge(one[0], other[0]):
                self.graph.add_edge("start", other[0], weight=metres_between(start, other[1]))
                if first == last and metres_between(one[1], start) <= metres_between(one[1], end):
                    self.graph.add_edge("start", "end", weight=metres_between(start, end))
        for one, other in (self.segments[last], self.segments[last][::-1]):
            if self.graph.has_edge(one[0], other[0]):
                self.graph.add_edge(one[0], "end", weight=metres_between(one[1], end))
        try:
            length = nx.dijkstra_path_length(self.graph, "start", "end")
        except nx.NetworkXNoPath:
            length = math.inf
        self.graph.remove_nodes_from(["start", "end"])
        return metres_between(origin, start) + length + metres_between(end, destination)
