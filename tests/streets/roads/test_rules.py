"""What tags mean for bikes and cars."""

from itertools import accumulate, pairwise

import pytest

from planner.streets import tags
from planner.streets.directions import Directions
from planner.streets.roads import contractor
from planner.streets.roads.tags import road_rule
from tests.street_maps import at, write_map
from tests.streets.roads.maps import roads_of, router_of

ROAD = "highway=residential"
# A block of 400 by 300 m, with a stub at either end of its south side, which tests add.
BLOCK = [
    (ROAD, (-100, 0), (0, 0)),
    (ROAD, (0, 0), (0, 300), (400, 300), (400, 0)),
    (ROAD, (400, 0), (500, 0)),
]
SOUTH = (0, 0), (200, 0), (400, 0)
WEST, EAST, SHORT, ROUND = (-100, 0), (500, 0), 600, 1200


@pytest.fixture
def go(tmp_path):
    def go(mode, ways, nodes=(), relations=(), start=WEST, end=EAST, stress=4):
        """The route, and its steps."""
        roads = roads_of(write_map(tmp_path / "map.osm", ways, nodes, relations))
        router = router_of(roads, mode, stress)
        route = router.route(
            router.anchor(*at(*start), True), router.anchor(*at(*end), False), 9999
        )
        labels = roads.labels, roads.labels.of_roads
        pieces = route.pieces if route else []
        return route, Directions(roads.streets, *labels, pieces, router.is_ridden).steps(0, 0)

    return go


def how(route, steps):
    return (
        "round" if route.metres == ROUND else "push" if any(s.is_pushing for s in steps) else "ride"
    )


def rule_of(text):
    own = dict(pair.split("=") for pair in text.split())
    return road_rule(own, tags.way_rule(own))


def uses(text):
    """Car along, car against, bike along, bike against; `p` where the bike is pushed."""
    access = rule_of(text).access
    car = ("c" if access & 64 << side else "-" for side in (0, 1))
    bike = ("b" if access & 16 << side else "p" if access & 1 << side else "-" for side in (0, 1))
    return "".join((*car, *bike))


ACCESS = {
    "ccbb": "residential | service access=destination | track motor_vehicle=yes | "
    "primary access=no vehicle=yes | primary junction=roundabout oneway=no | "
    "residential oneway=alternating | residential access=unknown",
    "c-bp": "residential oneway=yes | primary junction=roundabout | primary junction=circular | "
    "residential vehicle:backward=no | primary oneway=yes cycleway:right=lane",
    "-cpb": "residential oneway=-1",
    "c-bb": "residential oneway=yes oneway:bicycle=no | residential oneway=yes cycleway=opposite | "
    "road oneway=yes cycleway:left=opposite_lane | residential oneway=yes bicycle:backward=yes | "
    "primary oneway=yes cycleway:left=lane cycleway:left:oneway=-1 | "
    "residential motor_vehicle:backward=no | residential oneway:motor_vehicle=yes",
    "ccbp": "residential oneway:bicycle=yes",
    "c---": "motorway | motorway_link oneway=yes",
    "cc--": "trunk motorroad=yes | primary foot=no bicycle=no",
    "ccpp": "primary bicycle=use_sidepath | primary bicycle=no | residential bicycle=dismount | "
    "service vehicle=no motorcar=yes",
    "--bb": "cycleway | path | track | track access=yes | footway bicycle=yes | "
    "pedestrian bicycle=designated | residential motorcar=no | residential maxheight=1.5 | "
    "residential motor_vehicle=agricultural | service access=private bicycle=yes | "
    "busway bicycle=yes | service service=emergency_access",
    "--pp": "footway | footway access=yes | pedestrian | steps | steps bicycle=yes | "
    "path bicycle=no | residential vehicle=no | path sac_scale=mountain_hiking | "
    "primary oneway=reversible",
    "----": "service access=private | residential access=no bus=yes | busway | construction | "
    "residential impassable=yes | steps conveying=yes | platform | corridor",
}


def test_who_may_use_a_way_in_which_direction():
    cases = {way.strip(): own for own, ways in ACCESS.items() for way in ways.split("|")}
    assert {way: uses(f"highway={way}") for way in cases} == cases


def test_speeds_follow_the_road_its_limit_and_its_surface():
    cases = {
        "motorway": 100,
        "motorway maxspeed=none": 120,
        "motorway_link": 60,
        "primary": 55,
        "primary maxspeed=30": 26,
        "primary maxspeed=40mph": 55,
        "primary maxspeed=DE:zone30": 26,
        "primary maxspeed=DE:urban": 42,
        "primary maxspeed=signals": 55,
        "primary maxspeed=0": 55,
        "primary maxspeed=GB:zone20": 27,
        "primary zone:maxspeed=DE:30": 26,
        "primary maxspeed=signals maxspeed:type=DE:urban": 42,
        "primary maxspeed=50 maxspeed:forward=100": 85,
        "primary surface=gravel": 25,
        "residential maxspeed=100": 30,
    }
    assert {way: rule_of(f"highway={way}").forward_kmh for way in cases} == cases


def test_levels_of_traffic_stress_along_a_way_and_against_it():
    cases = {
        (1, 1): "cycleway | residential maxspeed=50 | service | road cycleway:both=track | "
        "trunk lts=1 | primary motor_vehicle=no",
        (2, 2): "tertiary lanes=2 | tertiary maxspeed=30 | tertiary lanes=3 maxspeed=25mph | "
        "tertiary_link maxspeed=50 cycleway=lane | primary maxspeed=40 cycleway:both=lane | "
        "cycleway lts=2.0",
        (3, 3): "tertiary | unclassified lanes=2 maxspeed=50 | tertiary lanes=4 maxspeed=30 | "
        "primary lanes=2 cycleway=lane | primary oneway=yes cycleway:left=lane",
        (4, 4): "primary | primary lanes=2 | secondary lanes=2 maxspeed=30 | road | path lts=4",
        (3, 4): "primary cycleway:right=lane",
        (4, 3): "primary cycleway:left=lane | primary oneway=yes cycleway=opposite_lane",
    }
    expected = {way.strip(): levels for levels, ways in cases.items() for way in ways.split("|")}
    rules = {way: rule_of(f"highway={way}") for way in expected}
    assert {way: (r.forward_stress, r.backward_stress) for way, r in rules.items()} == expected


def test_a_bike_lane_serves_its_own_direction(go):
    ways = [*BLOCK, ("highway=primary cycleway:right=lane", *SOUTH)]
    found = (go("bike", ways, (), (), *ends, stress=3) for ends in ((WEST, EAST), (EAST, WEST)))
    assert [how(*one) for one in found] == ["ride", "round"]


@pytest.mark.parametrize(
    "text", ["access=residents", "motor_vehicle=destination;delivery", "motorcar=psv", "access=bus"]
)
def test_a_way_for_some_drivers_is_no_through_route(go, text):
    assert go("car", [*BLOCK, (f"{ROAD} {text}", *SOUTH)])[0].metres == ROUND


def test_a_bike_goes_round_or_is_pushed_where_there_is_too_much_stress(go):
    ways = [*BLOCK, ("highway=primary", *SOUTH)]
    assert [how(*go("bike", ways, stress=level)) for level in (3, 4)] == ["round", "ride"]
    assert how(*go("bike", [ways[0], *ways[2:]], stress=3)) == "push"


@pytest.mark.parametrize(
    ("node", "by_car", "by_bike"),
    [
        ("barrier=bollard", ROUND, SHORT),
        ("barrier=bollard motor_vehicle=yes", SHORT, SHORT),
        ("barrier=gate", SHORT, SHORT),
        ("barrier=gate access=private", ROUND, ROUND),
        ("barrier=gate locked=yes", ROUND, ROUND),
        ("barrier=lift_gate motorcar=no", ROUND, SHORT),
        ("barrier=kissing_gate", ROUND, ROUND),
        ("barrier=kerb highway=crossing", SHORT, SHORT),
        ("barrier=toll_booth foot=no", SHORT, SHORT),
        ("barrier=bus_trap", ROUND, SHORT),
        ("highway=crossing bicycle=no", SHORT, SHORT),
    ],
)
def test_barriers(go, node, by_car, by_bike):
    found = (go(mode, [*BLOCK, (ROAD, *SOUTH)], [(node, (200, 0))]) for mode in ("car", "bike"))
    assert [route.metres for route, _ in found] == [by_car, by_bike]


def test_a_way_for_local_traffic_is_used_only_at_the_start_or_the_end(go):
    ways = [*BLOCK, (f"{ROAD} motor_vehicle=destination", *SOUTH), (ROAD, (200, 0), (200, -80))]
    assert [go(mode, ways)[0].metres for mode in ("car", "bike")] == [ROUND, SHORT]
    assert (
        go("car", ways, end=(300, 0))[0].metres == go("car", ways, start=(100, 0))[0].metres == 400
    )
    assert go("car", ways, end=(200, -80))[0].metres == 380


@pytest.mark.parametrize(
    ("text", "to", "metres"),
    [
        ("restriction=no_straight_on", 3, ROUND),
        ("restriction=only_left_turn", 1, ROUND),
        ("restriction=no_entry", 3, ROUND),
        ("restriction:motorcar=no_straight_on", 3, ROUND),
        ("restriction=no_straight_on except=motorcar", 3, SHORT),
        ("restriction=no_straight_on except=psv,motorcar", 3, SHORT),
        ("restriction:hgv=no_straight_on", 3, SHORT),
        ("restriction=no_straight_on type=restriction:hgv", 3, SHORT),
        ("restriction=no_right_turn_on_red", 3, SHORT),
        ("restriction=only_left_turn", 2, SHORT),  # its ways do not meet
    ],
)
def test_restrictions(go, text, to, metres):
    relation = text, ("from", 0), ("via", (0, 0)), ("to", to)
    assert go("car", [*BLOCK, (ROAD, *SOUTH)], relations=[relation])[0].metres == metres


def test_the_value_of_a_restriction_tells_the_turn_where_a_way_is_not_split(go):
    ways = [(ROAD, (0, -100), (0, 0)), (ROAD, (-100, 0), (0, 0), (300, 0))]
    relations = [("restriction=no_left_turn", ("from", 0), ("via", (0, 0)), ("to", 1))]
    found = (go("car", ways, (), relations, (0, -100), end) for end in ((300, 0), WEST))
    assert [route.metres for route, _ in found] == [400, 800]


def test_extracts_that_overlap_keep_their_restrictions(tmp_path):
    relation = "restriction=no_straight_on", ("from", 0), ("via", (0, 0)), ("to", 3)
    whole = write_map(tmp_path / "whole.osm", [*BLOCK, (ROAD, *SOUTH)], (), [relation])
    lines = whole.read_text().splitlines()
    (tmp_path / "cut.osm").write_text("\n".join(one for one in lines if '<node id="5"' not in one))
    router = router_of(roads_of(whole, tmp_path / "cut.osm"), "car")
    ends = router.anchor(*at(*WEST), True), router.anchor(*at(*EAST), False)
    assert router.route(*ends, 9999).metres == ROUND


def test_a_place_is_linked_to_a_road_that_leads_somewhere(go):
    trap = f"{ROAD} oneway=yes", (400, 300), (400, 400), (300, 400)
    cut_off = ROAD, (90, 320), (110, 320)
    ways = [*BLOCK, (ROAD, *SOUTH), trap, cut_off]
    assert go("car", ways, end=(300, 400))[0].metres == 1000
    assert go("car", ways, start=(300, 390), end=(400, 0))[0].metres == 90 + 400
    assert go("car", ways, start=(100, 320), end=(0, 0))[0].metres == 20 + 400
    assert go("car", ways, start=(100, 900))[0] is None


def test_a_map_without_roads_has_no_route(go):
    assert go("car", [("highway=footway", WEST, EAST)])[0] is None
    assert go("bike", [("highway=corridor", WEST, EAST)])[0] is None


def test_directions_name_each_street_and_turn(go):
    ring = (400, 280), (420, 300), (400, 320), (380, 300), (400, 280)
    ways = [
        (f"{ROAD} name=Ash", (0, 0), (100, 0)),
        (f"{ROAD} name=Ash maxspeed=30", (100, 0), (200, 0)),
        (f"{ROAD} name=Birch", (200, 0), (400, 0), (600, 0)),
        (f"{ROAD} ref=B3", (400, 0), (400, 280)),
        (f"{ROAD} junction=roundabout", *ring),
        (f"{ROAD} name=East", (420, 300), (600, 300)),
        (f"{ROAD} name=Entry oneway=yes", (400, 500), (400, 320)),
        (f"{ROAD} name=West", (380, 300), (200, 300)),
        ("highway=service", (200, 300), (100, 380)),
    ]
    route, steps = go("car", ways, start=(0, 0), end=(100, 380))
    assert [(step.text, step.metres) for step in steps] == [
        ("Head east on Ash", 200),
        ("Continue onto Birch", 200),
        ("Turn left onto B3", 280),
        ("At the roundabout, take exit 2 onto West", 265),
        ("Bear right onto the service road", 128),
    ]
    assert (steps[2].lat, steps[2].lon) == at(400, 0)
    assert sum(step.metres for step in steps) == route.metres


def test_directions_give_the_side_at_each_fork_of_a_motorway(go):
    ramp = "highway=motorway_link oneway=yes"
    ways = [
        ("highway=motorway ref=A5", (0, 0), (500, 0), (2000, 0)),
        (ramp, (500, 0), (800, -40), (1100, -140)),
        (ramp, (800, -40), (1100, -70), (1400, -100)),
    ]
    texts = {
        end: [step.text for step in go("car", ways, start=(0, 0), end=end)[1]]
        for end in ((2000, 0), (1100, -140), (1400, -100))
    }
    leaving = ["Head east on A5", "Bear right onto the ramp"]
    assert [*texts.values()] == [
        leaving[:1],
        [*leaving, "Bear right onto the ramp"],
        [*leaving, "Bear left onto the ramp"],
    ]


def test_directions_leave_out_brief_changes_of_name_straight_ahead(go):
    lengths = {"": 30, "name=Ash": 300, "name=Bridge": 60, "ref=Ash": 300, "name=Elm": 50}
    ends = [0, *accumulate(lengths.values())]
    ways = [
        (f"{ROAD} {tag}", (a, 0), (b, 0))
        for tag, (a, b) in zip(lengths, pairwise(ends), strict=True)
    ]
    assert [(one.text, one.metres) for one in go("car", ways, (), (), (0, 0), (740, 0))[1]] == [
        ("Head east on Ash", 690),
        ("Continue onto Elm", 50),
    ]


def test_a_cycle_track_takes_the_name_of_its_road(go):
    ways = [
        ("highway=primary name=Main bicycle=use_sidepath", (0, 0), (500, 0)),
        ("highway=cycleway", (0, 0), (0, 8), (250, 8), (500, 8), (500, 200)),
    ]
    _, steps = go("bike", ways, start=(0, 8), end=(500, 200))
    assert [step.text for step in steps] == ["Head east on Main", "Turn left onto the cycleway"]


def test_park_and_rides_are_nodes_areas_and_relations(tmp_path):
    ring = (0, 20), (40, 20), (40, 60), (0, 60), (0, 20)
    ways = [
        ("amenity=parking park_ride=train name=Area", *ring),
        ("", *((x + 100, y) for x, y in ring)),
    ]
    nodes = [
        ("amenity=parking park_ride=yes", (9, 9)),
        ("amenity=bicycle_parking park_ride=yes", (8, 8)),
    ]
    relations = [("type=multipolygon amenity=parking park_ride=bus name=Relation", 1)]
    path = write_map(tmp_path / "map.osm", [*ways, *BLOCK], nodes, relations)
    found = roads_of(path, path).park_and_rides
    assert list(found.name) == ["Area", "Park and ride", "Relation"]
    assert list(found.lon) == pytest.approx([at(x, 0)[1] for x in (20, 9, 120)], abs=2e-7)


def test_a_hierarchy_is_built_after_a_few_searches_or_for_a_batch(tmp_path, monkeypatch):
    monkeypatch.setattr(contractor, "MIN_TURNS", 0)
    monkeypatch.setattr(contractor, "FIRST_CREDIT_SECONDS", 1e9)
    monkeypatch.setattr(contractor, "SLICE_SECONDS", 1e6)
    monkeypatch.setattr(contractor, "SECONDS_PER_TURN", 1e3)
    roads = roads_of(write_map(tmp_path / "map.osm", BLOCK))
    router, batch = router_of(roads, "car"), router_of(roads, "car")
    ends, built = (router.anchor(*at(*WEST), True), router.anchor(*at(*EAST), False)), []
    for _ in range(10):
        assert router.route(*ends, 9999).metres == ROUND
        built.append(bool(router.contractor.hierarchy))
    assert built == [False] * 8 + [True] * 2
    batch.expect(1000)
    assert batch.contractor.hierarchy


def test_a_hierarchy_that_never_ends_at_most_doubles_a_batch(tmp_path, monkeypatch):
    monkeypatch.setattr(contractor, "MIN_TURNS", 0)
    monkeypatch.setattr(contractor, "SECONDS_PER_TURN", 1 / 1024)
    router = router_of(roads_of(write_map(tmp_path / "map.osm", BLOCK)), "car")
    slices = []

    def work(seconds):
        slices.append(seconds)
        router.contractor._seconds_spent += seconds

    monkeypatch.setattr(router.contractor, "work", work)
    router.expect(1024)
    router.searches(1024, False)
    assert sum(slices) == pytest.approx(len(router.graph.turns.head))
    assert max(slices) == contractor.SLICE_SECONDS
    monkeypatch.setattr(contractor, "MAX_TURNS", 1)
    slices.clear()
    router.expect(1 << 20)
    assert not slices
