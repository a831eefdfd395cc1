"""Walks on streets: the journeys, the planning calls and the store."""

import json
import math
import pickle
import random
import shutil
from itertools import pairwise

import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.streets import components, network_builder
from tests.analysis.test_travel_times import assert_cells_are_journeys
from tests.notation import gtfs, write
from tests.street_maps import PlainStreets, at, line_metres, write_map
from tests.streets.river_town import AT, BANKS, BRIDGE, ROAD, STOPS, town_files, walk


def test_a_walk_goes_by_the_bridge_at_street_speed(town):
    leg = walk(town(BRIDGE))
    assert (leg.metres, leg.approximate, leg.calls) == (1000, False, ())
    assert leg.duration.total_seconds() == pytest.approx(750, abs=1)
    corners = [(0, 0), (0, 400), (100, 400), (200, 400), (200, 0)]
    assert leg.coordinates == [pytest.approx(at(*point)[::-1], abs=2e-7) for point in corners]
    assert pickle.loads(pickle.dumps(leg)).coordinates == leg.coordinates
    assert walk(town(BRIDGE), walk_speed=3.6).duration.total_seconds() == pytest.approx(1000, abs=1)


def test_limits_are_metres_of_street(town):
    bridged = town(BRIDGE)

    def trips(origin, **options):
        found = bridged.journeys(origin, "N", AT, k=1, horizon="1h", **options)
        return [leg.trip_id for journey in found for leg in journey.legs if leg.trip_id]

    assert [trips("S", max_walk=metres) for metres in (999, 1001)] == [[], ["west", "late"]]
    assert [trips(at(-20, 0), max_access=metres) for metres in (1019, 1021)] == [[], ["late"]]


def test_positions_attach_to_a_usable_street_and_not_to_an_island(town):
    island, private = (
        (ROAD, (-60, 90), (-60, 110)),
        ("highway=service access=no", (0, 0), (-70, 120)),
    )
    assert walk(town(BRIDGE, island, private), at(-70, 100), "W").metres == 170


def test_a_wheelchair_passes_by_steps_but_does_not_jump_them(town):
    terrace = town(BRIDGE, ("highway=steps", (0, 0), (-30, 90)), (ROAD, (-30, 90), (-130, 90)))
    assert walk(terrace, at(-30, 100), "W", wheelchair=True).metres == 130
    assert walk(terrace, at(-130, 100), "W").metres == 205
    assert walk(terrace, at(-130, 100), "W", wheelchair=True) is None
    assert not terrace.departures(at(-130, 100), AT, wheelchair=True, max_access=2000)


def test_positions_beside_each_other_are_joined_though_the_map_lacks_a_crossing(town):
    other_side = (ROAD, (0, 400), (-20, 400), (-20, 0), (-20, -300))
    for wheelchair in (False, True):
        across = walk(town(BRIDGE, other_side), at(-20, 0), "W", wheelchair=wheelchair)
        assert (across.metres, across.approximate, len(across.coordinates)) == (20, True, 2)
    in_a_field = walk(town(BRIDGE), at(-250, 0), at(-250, 80))
    assert (in_a_field.metres, in_a_field.approximate) == (80, True)
    stairs = town(BRIDGE, other_side, ("highway=steps", (0, 0), (-20, 0)))
    assert walk(stairs, at(-20, 0), "W", wheelchair=True).metres == 820


def test_a_walk_that_is_too_long_names_its_limit(town):
    reason = town(BRIDGE).journeys(at(0, -100), "E", AT, modes="walk", max_direct=1099).reason
    assert reason == "No walk within `max_direct` leads there. Try a longer `max_direct`."


def test_big_parts_that_no_street_joins_are_both_kept(town):
    unbridged = town()
    assert walk(unbridged) is None
    assert walk(unbridged, at(200, 300), "E").metres == 300


def test_stops_outside_the_map_keep_straight_lines(town):
    bridged = town(BRIDGE)
    assert (bridged.info.stops_outside_map, bridged.info.street_metres // 100) == (2, 122)
    (journey,) = bridged.journeys("N", "S", AT, k=1)
    change = journey.legs[1]
    assert (change.mode, change.metres, change.approximate) == ("walk", 200, True)
    assert change.duration.total_seconds() == pytest.approx(200, abs=1)
    assert walk(bridged, at(-400, 0), "W").approximate


def test_a_transfer_rule_wins(town):
    rule = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nW,E,2,120"
    (journey,) = town(BRIDGE, files=town_files(transfers=rule)).journeys("S", "N", AT, k=1)
    assert [leg.trip_id for leg in journey.legs] == ["west", None, "soon"]


def test_between_platforms_pathways_come_first_then_streets_then_a_straight_line(town):
    station = {
        "stops": STOPS | {"P": (100, 0)},
        "columns": ",location_type,parent_station",
        "extra": {"W": ",0,P", "E": ",0,P", "P": ",1,"},
    }

    def change(*ways, wheelchair=False, **files):
        timetable = town(*ways, files=town_files(**station, **files))
        found = timetable.journeys("S", "N", AT, k=1, horizon="1h", wheelchair=wheelchair)
        return [
            (j.legs[1].metres, j.legs[1].approximate, len(j.legs[1].coordinates)) for j in found
        ]

    tunnel = "from_stop_id,to_stop_id,pathway_mode,is_bidirectional,length\nW,E,1,1,230"
    assert change(BRIDGE) == [(1000, False, 5)]
    assert change() == change(wheelchair=True) == [(200, True, 2)]
    assert change(("highway=steps", (0, 0), (200, 0)), wheelchair=True) == []
    assert change(BRIDGE, pathways=tunnel) == [(230, False, 2)]


ONE_WAY = "highway=footway oneway:foot=yes"


def random_ways(rng):
    """Winding ways between the points of a rough grid, some of them loops."""
    corners = [
        (150 * x + rng.randint(-40, 40), 150 * y + rng.randint(-40, 40))
        for x in range(5)
        for y in range(5)
    ]

    def bend(near):
        return near[0] + rng.uniform(-60, 60), near[1] + rng.uniform(-60, 60)

    for _ in range(rng.randint(8, 30)):
        start = rng.choice(corners)
        near = [point for point in corners if math.dist(point, start) < 260]
        points = [
            point
            for own in (start, *rng.choices(near, k=rng.randint(1, 3)))
            for point in (own, bend(own), bend(own))
        ]
        yield (
            rng.choice([ROAD, ROAD, ROAD, "highway=steps", ONE_WAY]),
            *points[: -rng.choice([1, 2])],
        )


@settings(max_examples=20)
@given(st.randoms(use_true_random=True))
def test_lengths_and_lines_agree_with_a_plain_dijkstra(tmp_path_factory, rng):
    folder, ways = tmp_path_factory.mktemp("map"), [*random_ways(rng)]
    stops = dict.fromkeys(STOPS, ways[0][1])
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PLANNER_HOME", str(folder / "home"))
        patch.setattr(components, "LARGE_CENTIMETRES", 0)
        patch.setattr(network_builder, "MAX_SEGMENTS_PER_EDGE", rng.choice([2, 256]))
        feed = write(folder / "town", town_files(stops))
        timetable = planner.import_feed(feed, streets=write_map(folder / "map.osm", ways))
    for wheelchair in (False, True):
        usable = [own for tags, *own in ways if "steps" not in tags or not wheelchair]
        two_ways, one_ways = (
            [
                ((a, at(*a)), (b, at(*b)))
                for tags, *own in ways
                for a, b in pairwise(own)
                if own in usable and (tags == ONE_WAY) == is_one_way
            ]
            for is_one_way in (False, True)
        )
        plain = PlainStreets(two_ways, one_ways)
        for _ in range(8):
            ends = [
                at(*(c + rng.uniform(-25, 25) for c in rng.choice(rng.choice(usable))))
                for _ in "ab"
            ]
            expected = plain.metres(*ends)
            leg = walk(timetable, *ends, max_access=600, max_direct=0, wheelchair=wheelchair)
            if leg and leg.approximate:
                assert leg.metres <= 45 and expected > leg.metres + 149
            elif expected < 599:
                assert leg.metres == pytest.approx(expected, abs=0.7)
                assert line_metres(leg.coordinates) == pytest.approx(expected, abs=0.5)
            assert leg is None or leg.approximate or expected < 601


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
@pytest.mark.parametrize(
    "options", [{}, {"max_walk": 1100}, {"wheelchair": True, "max_access": 1500}]
)
def test_a_matrix_has_the_walks_of_journeys(town, options):
    files = town_files(STOPS | {"idle": (0, 150), "shut": (200, 300)})
    exit_only = (ONE_WAY, (0, 0), (100, 250), (200, 400))
    bridged, rng = (
        town(BRIDGE, ("highway=steps", (0, 0), (200, 0)), exit_only, files=files),
        random.Random(1),
    )
    points = [
        at(rng.uniform(-400, 600), rng.choice([0, 0, 2500]) + rng.uniform(-500, 500))
        for _ in range(12)
    ]
    assert assert_cells_are_journeys(bridged, points, points, AT, "2h", **options) > 30
    places = [*STOPS, "idle", "shut", at(5100, 300), *points[:6]]
    assert assert_cells_are_journeys(bridged, places, places[::-1], AT, "2h", **options) > 30


@pytest.mark.parametrize("window", [None, "5m"])
def test_an_isochrone_stops_at_the_bank(town, window):
    (area,) = town(BRIDGE).isochrones("W", AT, "5m", cell=20, window=window)["geometry"]
    inside = [
        area.contains(shapely.Point(at(*p)[::-1])) for p in ((0, 350), (-40, 0), (100, 0), (200, 0))
    ]
    assert inside == [True, True, False, False]


def test_access_and_a_scenario_walk_on_the_streets(town):
    bridged = town(BRIDGE)
    jobs = pd.DataFrame([("shop", *at(200, 10), 7)], columns=["id", "lat", "lon", "jobs"])
    assert bridged.access(jobs, ["W"], AT, ["10m", "13m"]).iloc[0, -2:].tolist() == [0, 7]
    scenario = {"remove_route": [{"route": "4"}]}
    changed = bridged.compare(
        at=AT, scenario=scenario, origins=["W"], destinations=jobs, by_pair=True
    )
    assert changed.empty


def test_the_map_stays_with_the_feed(town, tmp_path, home):
    town(BRIDGE)
    (tmp_path / "town.osm").unlink()
    assert walk(planner.import_feed("town")).metres == 1000
    write(tmp_path / "town", town_files(STOPS | {"E": (200, 100)}))
    assert walk(planner.load(tmp_path / "town")).metres == 900
    next(home.glob("feeds/town/*/feed.bin")).write_bytes(b"damaged")
    with pytest.warns(planner.PlannerWarning, match="rebuilt"):
        assert walk(planner.load("town")).metres == 900
    other = planner.import_feed(write(tmp_path / "other", gtfs("9/t | A 08:00 | B 08:10")))
    assert walk(planner.load(["town", other.info.name])).metres == 900
    for lost in ("feed.bin", "map-0"):
        next(home.glob(f"feeds/town/*/{lost}")).unlink()
    with pytest.raises(planner.FeedError, match="stored map of town cannot be read"):
        planner.load("town")


def test_streets_are_added_to_a_stored_feed_and_left_out_again(tmp_path):
    feed = write(tmp_path / "town", town_files())
    before = planner.import_feed(feed).journeys("S", "N", AT).to_dict()
    maps = [write_map(tmp_path / "banks.osm", [*BANKS, BRIDGE])]
    assert walk(planner.import_feed("town", streets=maps)).metres == 1000
    with pytest.warns(planner.PlannerWarning, match="had streets"):
        assert planner.import_feed(feed).journeys("S", "N", AT).to_dict() == before


def test_the_commands(town, tmp_path, run):
    town(BRIDGE)
    shutil.rmtree(tmp_path / "home")
    _, summary, _ = run("import", tmp_path / "town", "--streets", tmp_path / "town.osm")
    assert "12 km; 2 stops outside the map" in summary
    question = ("--from", "W", "--to", "E", "--date", "2026-03-04", "--time", "08:00", "-k", 1)
    _, text, _ = run("journeys", *question, "--max-walk", 1500, "--format", "geojson")
    assert len(json.loads(text)["features"][0]["geometry"]["coordinates"]) == 5
