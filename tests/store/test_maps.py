import pickle

import pytest

import planner
from planner.atlas import sketch
from planner.atlas.map_view import Box, map_view
from planner.store import maps
from planner.store.folders import Store


def feed_of(timetable):
    return timetable._service.planned.feed


def test_the_demo_gets_its_map_on_first_use_and_keeps_it(monkeypatch):
    demo = planner.load("demo")
    journeys = demo.journeys("A", "52.9435,0.803", at="2026-03-04 08:00")
    assert journeys[0].legs[-1].approximate
    assert not (Store().current("demo").folder / "derived").exists()

    basemap = maps.atlas_of(feed_of(demo)).basemap
    kinds = {one.kind for one in map_view(basemap, Box(*basemap.box), 15)}
    assert {"sea", "water", "park", "cycleway", "primary", "rail", "district"} <= kinds
    served = feed_of(demo).stop_index.is_served
    assert (maps.street_map_of(feed_of(demo)).anchors[served, 2] < 1000).all()  # centimetres

    monkeypatch.setattr(maps, "_build", None)
    assert maps.atlas_of(feed_of(planner.load("demo"))).basemap.box == basemap.box
    assert maps.has_map(feed_of(pickle.loads(pickle.dumps(demo))))


def test_demo_streets_walks_on_the_map_also_after_a_rebuild():
    assert planner.load("demo-streets").info.stops_outside_map == 0
    (Store().current("demo-streets").folder / "feed.bin").write_bytes(b"")
    with pytest.warns(planner.PlannerWarning, match="rebuilt"):
        town = planner.load("demo-streets")
    assert not town.journeys("A", "52.9435,0.803", at="2026-03-04 08:00")[0].legs[-1].approximate
    assert maps.atlas_of(feed_of(town)).credit == ""
    assert planner.load().info.name == "demo"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has no street"),
        ("a = [{", "is not valid TOML"),
        ('a = [{ line = "0,0 nowhere" }]', "nowhere.*ids of stops"),
        ('a = [{ name = "X" }]', "needs one of line, area and at"),
    ],
)
def test_a_mistake_in_the_demo_map_is_named(tmp_path, text, message):
    (path := tmp_path / "town.toml").write_text(text)
    with pytest.raises(planner.FeedError, match=f"town.toml.*{message}"):
        sketch.write_osm(path, {"market": (52.0, 1.0)}, "market", tmp_path / "town.osm")
