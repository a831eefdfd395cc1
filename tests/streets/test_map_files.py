"""The forms that OpenStreetMap files come in."""

import bz2
import gzip
import json
import re
import sys
from xml.etree import ElementTree

import osmium
import pytest

import planner
from tests.street_maps import write_map
from tests.streets.river_town import BRIDGE, ROAD, walk

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")

# A square on the west bank as a relation of two ways, and a path from it with a raised kerb.
HALVES = ("", (0, 0), (0, -90), (120, -90), (120, 0)), ("", (120, 0), (120, 90), (0, 90), (0, 0))
PATH = ("highway=footway", (120, 0), (160, 0), (200, 0))


@pytest.fixture
def xml(town, tmp_path):
    square = ("type=multipolygon highway=pedestrian", -2, -1)
    town(BRIDGE, PATH, *HALVES, barriers=[("kerb=raised", (160, 0))], relations=[square])
    return tmp_path / "town.osm"


def reordered(root):
    """As `out body; >; out skel qt;` gives it: ways first, and objects again without their tags."""
    bare = [ElementTree.fromstring(ElementTree.tostring(one)) for one in root]
    for one in bare:
        one[:] = one.findall("nd")
    root[:] = [*root.findall("relation"), *root.findall("way"), *root.findall("node[tag]")]
    root.extend(one for one in bare[::-1] if one.tag != "relation")
    return ElementTree.tostring(root)


def with_geometry(root):
    """As `out geom` gives it: ways and members carry positions, and the members' nodes no ids."""
    nodes, ways = ({one.get("id"): one for one in root.findall(kind)} for kind in ("node", "way"))
    for nd in root.iter("nd"):
        nd.attrib |= {name: nodes[nd.get("ref")].get(name) for name in ("lat", "lon")}
    for member in root.iter("member"):
        for nd in ways[member.get("ref")].iter("nd"):
            ElementTree.SubElement(member, "nd", lat=nd.get("lat"), lon=nd.get("lon"))
    root[:] = root.findall("*[tag]")
    ElementTree.SubElement(root.find("way"), "center", lat="0", lon="10")
    return ElementTree.tostring(root)


def as_json(content):
    def record(one):
        nds = one.findall("nd")
        return one.attrib | {
            "type": one.get("type", one.tag),
            "tags": {tag.get("k"): tag.get("v") for tag in one.findall("tag")},
            "nodes": [int(nd.get("ref")) for nd in nds if nd.get("ref")],
            "geometry": [
                {n: float(nd.get(n)) for n in ("lat", "lon")} for nd in nds if nd.get("lat")
            ],
            "members": [*map(record, one.findall("member"))],
        }

    elements = [*map(record, ElementTree.fromstring(content))]
    return json.dumps({"version": 0.6, "elements": elements}).encode()


def by_osmium(xml, file_format):
    """With locations on ways it drops the untagged nodes, as `add-locations-to-ways` does."""
    target = xml.with_name("converted")
    with osmium.SimpleWriter(osmium.io.File(str(target), file_format)) as writer:
        for one in osmium.FileProcessor(str(xml)).with_locations():
            if one.tags or not one.is_node() or "locations" not in file_format:
                writer.add(one)
    return target.read_bytes()


FORMS = {
    "pbf": lambda xml, root: by_osmium(xml, "pbf"),
    "pbf with locations": lambda xml, root: by_osmium(xml, "pbf,locations_on_ways=true"),
    "xml with locations": lambda xml, root: by_osmium(xml, "osm,locations_on_ways=true"),
    "opl": lambda xml, root: by_osmium(xml, "opl"),
    "packed opl": lambda xml, root: bz2.compress(by_osmium(xml, "opl")),
    "packed xml": lambda xml, root: gzip.compress(xml.read_bytes()),
    "utf-16": lambda xml, root: xml.read_text().replace("UTF-8", "UTF-16").encode("utf-16"),
    "negative ids": lambda xml, root: re.sub(rb'(id|ref)="', rb'\1="-', xml.read_bytes()),
    "overpass order": lambda xml, root: reordered(root),
    "overpass geometry": lambda xml, root: with_geometry(root),
    "json": lambda xml, root: as_json(reordered(root)),
    "packed json with geometry": lambda xml, root: gzip.compress(as_json(with_geometry(root))),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_known_by_its_content_and_gives_the_same_streets(xml, form):
    expected = planner.load().info.street_metres
    download = xml.with_name("download (1)")
    download.write_bytes(FORMS[form](xml, ElementTree.parse(xml).getroot()))
    timetable = planner.import_feed("town", streets=download)
    assert timetable.info.street_metres == expected
    assert [walk(timetable, wheelchair=wheelchair).metres for wheelchair in (False, True)] == [
        200,
        1000,
    ]


def test_extracts_that_overlap_count_each_street_once(xml):
    expected, copy = planner.load().info.street_metres, xml.with_name("copy.osm")
    copy.write_bytes(xml.read_bytes())
    assert planner.import_feed("town", streets=[xml, copy]).info.street_metres == expected


def test_a_way_is_cut_where_the_file_lacks_a_node(town, tmp_path):
    town(BRIDGE)
    lines = (tmp_path / "town.osm").read_text().splitlines()
    (tmp_path / "cut.osm").write_text(
        "\n".join(x for x in lines if not x.startswith('<node id="9"'))
    )
    assert walk(planner.import_feed("town", streets=tmp_path / "cut.osm")) is None


BAD_MAPS = {
    "is empty": lambda path, good: path.write_bytes(b""),
    "is a web page": lambda path, good: path.write_text("<!DOCTYPE html><html>Not found</html>"),
    "is not an OpenStreetMap file": lambda path, good: path.write_bytes(bytes(range(256))),
    "is damaged": lambda path, good: path.write_bytes(good.read_bytes()[:-200]),
    "PBF error": lambda path, good: path.write_bytes(by_osmium(good, "pbf")[:-20]),
    "Query timed out": lambda path, good: path.write_text(
        good.read_text().replace("</osm>", "<remark>runtime error: Query timed out</remark></osm>")
    ),
    "is incomplete": lambda path, good: path.write_text(
        '{"elements": [], "remark": "runtime error"}'
    ),
    "Download it again": lambda path, good: path.write_text('{"elements": [1]}'),
    "is GeoJSON": lambda path, good: path.write_text('{"type": "FeatureCollection"}'),
    "holds changes": lambda path, good: path.write_text('<osmChange version="0.6"></osmChange>'),
    "has no streets": lambda path, good: write_map(path, [("highway=motorway", (0, 0), (0, 99))]),
    "misses the feed's area": lambda path, good: write_map(path, [(ROAD, (9e5, 0), (9e5, 99))]),
    "no stop is within 300 m": lambda path, good: write_map(path, [(ROAD, (900, 0), (900, 99))]),
    "There is no file": lambda path, good: path.mkdir(),
}


@pytest.mark.parametrize("cause", BAD_MAPS)
def test_a_bad_map_is_refused_and_the_stored_feed_stays(town, tmp_path, run, home, cause):
    town(BRIDGE)
    BAD_MAPS[cause](tmp_path / "bad.osm", tmp_path / "town.osm")
    status, _, error = run("import", tmp_path / "town", "--streets", tmp_path / "bad.osm")
    assert status == 2 and cause in error and "bad.osm" in error and "staging" not in error
    assert walk(planner.load()).metres == 1000


def test_only_the_import_needs_osmium(town, monkeypatch):
    town(BRIDGE)
    monkeypatch.setitem(sys.modules, "osmium", None)
    assert walk(planner.load()).metres == 1000


def test_a_map_as_an_editor_saves_it(town, tmp_path):
    town(BRIDGE, (ROAD, (0, 0), (100, 0), (200, 0)))
    text = (tmp_path / "town.osm").read_text()

    def edited(old, new):
        (tmp_path / "edited.osm").write_text(re.sub(old, new, text))
        return walk(planner.import_feed("town", streets=tmp_path / "edited.osm")).metres

    assert edited(r'(id|ref)="10"', r'\1="-10"') == edited(r'(id|ref)="', r'\1="-') == 200
    for mark in ("action='delete'", 'visible="false"'):
        assert edited('<way id="4"', f'<way id="4" {mark}') == 1000
