"""Small maps with tags of any text, in metres east and north of one point."""

from xml.sax.saxutils import quoteattr

import numpy as np

from planner.atlas.builder import build_atlas
from planner.atlas.reader import AtlasReader
from planner.streets.map_reader import BoundingBox
from planner.streets.osm_file import open_osm
from tests.street_maps import at


class Map:
    """Tags are written as `name=High Street|highway=primary`. Each method returns a member."""

    def __init__(self):
        self._nodes, self._others = {}, []

    def node(self, tags, point):
        number, known = self._nodes.get(point, (len(self._nodes) + 1, ""))
        self._nodes[point] = number, known + _tags(tags)
        return "node", number

    def way(self, tags, *points):
        """None is a node that the extract lacks."""
        refs = (self.node("", point)[1] if point else 10**9 for point in points)
        return self._add("way", "".join(f'<nd ref="{ref}"/>' for ref in refs) + _tags(tags))

    def area(self, tags, west, south, east, north):
        corners = (west, south), (east, south), (east, north), (west, north)
        return self.way(tags, *corners, corners[0])

    def relation(self, tags, **roles):
        members = (
            f'<member type="{kind}" ref="{ref}" role="{role}"/>'
            for role, own in roles.items()
            for kind, ref in own
        )
        return self._add("relation", "".join(members) + _tags(tags))

    def _add(self, kind, content):
        self._others.append(f'<{kind} id="{len(self._others) + 1}">{content}</{kind}>')
        return kind, len(self._others)

    def write(self, path):
        nodes = (
            '<node id="{}" lat="{:.7f}" lon="{:.7f}">{}</node>'.format(number, *at(*point), tags)
            for point, (number, tags) in self._nodes.items()
        )
        path.write_text(
            "\n".join(['<osm version="0.6">', *nodes, *self._others, "</osm>"]), "utf-8"
        )
        return path

    def atlas(self, folder, copies=1):
        return read_atlas(*[self.write(folder / "map.osm")] * copies)


def read_atlas(*paths):
    """As if the feed had one stop, at the origin."""
    reader = AtlasReader(BoundingBox(-0.2, 0.2, 9.8, 10.2))
    for path in paths:
        with open_osm(path, "map") as file:
            reader.read(file)
    return build_atlas(reader, np.array([at(0, 0)[::-1]]), "")


def _tags(text):
    pairs = (pair.split("=", 1) for pair in text.split("|") if pair)
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)
