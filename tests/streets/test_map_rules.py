"""What the tags of ways and nodes allow, and which street a position is linked to."""

import pytest

import planner
from planner.engine.streets.network import BACKWARD, FORWARD
from planner.streets.tags import CLOSED, ON_FOOT, OPEN, node_rule, way_rule
from tests.street_maps import at, line_metres
from tests.streets.river_town import AT, BRIDGE, ROAD, STOPS, town_files, walk

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")

WAYS = {
    OPEN: """
        highway=footway
        highway=primary oneway=yes
        highway=cycleway oneway=yes
        highway=footway bicycle=yes oneway=yes
        highway=footway oneway=yes oneway:foot=no
        highway=footway conveying=reversible
        railway=platform
        highway=bus_stop public_transport=platform
        highway=steps ramp:wheelchair=yes
        highway=service access=private foot=yes
        highway=service access=destination
        highway=track access=forestry foot=yes
        highway=track motor_vehicle=agricultural
        highway=trunk motorroad=yes foot=designated
        highway=trunk maxspeed=100
        highway=trunk tunnel=yes sidewalk:right=yes
        highway=secondary maxspeed=100 sidewalk=no
        highway=residential tunnel=yes sidewalk=no
        highway=busway sidewalk=both
        highway=busway access=no sidewalk=left
        highway=path sac_scale=hiking
        highway=footway incline=-5%
        highway=footway incline=up
        highway=residential incline=12%
        highway=footway footway=sidewalk kerb=raised
        highway=footway smoothness=horrible wheelchair=limited
        highway=footway width=3'6"
    """,
    ON_FOOT: """
        highway=steps
        highway=steps wheelchair=limited
        highway=path wheelchair=no
        highway=footway smoothness=impassable
        highway=path surface=sand
        highway=path sac_scale=mountain_hiking
        highway=footway incline=-15%
        highway=footway incline=10°
        highway=residential incline=25%
        highway=footway width=0,5
        highway=footway width=60cm
        highway=footway step_count=2
        highway=footway footway=crossing kerb=raised
    """,
    CLOSED: """
        highway=service access=private
        highway=service access=private sidewalk=both
        highway=service access=agricultural;private
        highway=track access=agricultural
        highway=track access=forestry
        highway=path access=yes foot=no
        highway=primary foot=use_sidepath
        highway=motorway
        highway=motorway_link access=yes
        highway=busway
        highway=busway sidewalk=separate
        highway=trunk motorroad=yes
        highway=trunk tunnel=yes sidewalk=no maxspeed=100
        highway=trunk_link tunnel=yes
        highway=primary tunnel=yes sidewalk:both=no
        highway=secondary tunnel=yes maxspeed=55mph
        highway=trunk sidewalk=none maxspeed=none
        highway=path sac_scale=difficult_alpine_hiking
        highway=path sac_scale=demanding_mountain_hiking foot=yes
        highway=path impassable=yes
        highway=construction foot=yes
        railway=platform disused=yes
        railway=rail
    """,
    OPEN & FORWARD: """
        highway=residential oneway:foot=yes
        highway=footway oneway=yes
        highway=footway conveying=forward
        highway=path foot:backward=no
    """,
    OPEN & BACKWARD: "highway=footway oneway:foot=-1 \n highway=path foot:forward=no",
    ON_FOOT & FORWARD: "highway=steps conveying=yes oneway=yes",
    ON_FOOT & BACKWARD: "highway=steps conveying=backward",
}
NODES = {
    OPEN: """
        barrier=gate
        barrier=lift_gate access=no foot=yes
        barrier=kerb
        barrier=kerb kerb=lowered
        kerb=raised kerb:height=0.02
        barrier=turnstile wheelchair=yes
        highway=elevator
        door=sliding entrance=main
        highway=bus_stop wheelchair=no kerb=raised
        amenity=toilets access=private
    """,
    ON_FOOT: """
        barrier=stile
        barrier=kerb kerb=raised
        barrier=kerb height=12cm
        kerb=rolled
        railway=level_crossing kerb=raised
        railway=tram_crossing kerb=raised
        highway=elevator wheelchair=no
        door=revolving
        door=hinged width=0.6
        entrance=yes step_count=3
        railway=subway_entrance wheelchair=no
        barrier=bollard maxwidth:physical=0.6
        wheelchair=no
    """,
    CLOSED: """
        barrier=gate access=private
        barrier=gate locked=yes
        barrier=fence
        highway=elevator access=no
        highway=elevator disused=yes
        door=hinged access=private
        entrance=emergency
        foot=no
    """,
}


def cases(table):
    for access, lines in table.items():
        for line in lines.strip().splitlines():
            yield dict(pair.split("=") for pair in line.split()), access


def test_the_tags_of_ways():
    for tags, access in cases(WAYS):
        rule = way_rule(tags)
        assert (rule.access if rule else CLOSED) == access, tags


def test_the_tags_of_nodes():
    for tags, access in cases(NODES):
        assert node_rule(tags).access == access, tags


def both_modes(timetable, *ends):
    return [walk(timetable, *ends, wheelchair=wheelchair).metres for wheelchair in (False, True)]


@pytest.mark.parametrize(
    ("way", "node", "lengths"),
    [
        ("highway=busway sidewalk=both", "", [200, 200]),
        ("highway=footway smoothness=impassable", "", [200, 1000]),
        ("highway=trunk tunnel=yes sidewalk=no maxspeed=100", "", [1000, 1000]),
        ("highway=footway", "barrier=kerb kerb=raised", [200, 1000]),
        ("highway=footway", "highway=elevator access=no wheelchair=no", [1000, 1000]),
        ("highway=footway", "highway=crossing kerb=raised", [200, 1000]),
        (ROAD, "highway=crossing kerb=raised foot=no", [200, 200]),
    ],
)
def test_a_walk_goes_round_what_bars_it(town, way, node, lengths):
    crossed = town(BRIDGE, (way, (0, 0), (100, 0), (200, 0)), barriers=[(node, (100, 0))])
    assert both_modes(crossed) == lengths


@pytest.mark.parametrize(
    ("way", "node"),
    [(ROAD, "barrier=wall"), (ROAD, "barrier=gate access=private"), (f"{ROAD} access=private", "")],
)
def test_no_straight_line_stands_in_for_a_short_way_that_is_barred(town, way, node):
    yard = (ROAD, (0, 400), (-24, 400), (-24, 0))
    barred = town(yard, (way, (-24, 0), (-12, 0), (0, 0)), barriers=[(node, (-12, 0))])
    assert both_modes(barred, at(-24, 0), "W") == [824, 824]


def test_a_kerb_bars_only_its_own_spot(town):
    path = ("highway=footway", (0, 0), (100, 0), (200, 0))
    assert both_modes(town(BRIDGE, path, barriers=[("kerb=raised", (100, 0))]), "W", at(90, 0)) == [
        90,
        90,
    ]


def test_a_one_way_way_holds_for_every_kind_of_walk(town):
    eastwards = town(BRIDGE, ("highway=footway oneway:foot=yes", (0, 0), (200, 0)))
    for west, east in (("W", "E"), (at(0, 0), "E"), ("W", at(200, 0)), (at(0, 0), at(200, 0))):
        legs = walk(eastwards, west, east), walk(eastwards, east, west)
        assert [leg.metres for leg in legs] == [200, 1000]
        assert [round(line_metres(leg.coordinates)) for leg in legs] == [200, 1000]
    assert walk(eastwards, at(150, 0), at(50, 0)).metres == 1100
    assert walk(eastwards, at(110, 0), at(90, 0)).metres == 1180
    (change,) = eastwards.journeys("S", "N", AT, k=1)
    assert [leg.trip_id for leg in change.legs] == ["west", None, "soon"]
    (last_walk,) = eastwards.journeys("S", at(200, 50), AT, k=1, modes="bus", max_walk=0)
    assert last_walk.walk_metres == 250


def test_a_rule_allows_a_change_whose_way_back_is_past_max_walk(town):
    rule = "from_stop_id,to_stop_id,transfer_type\nW,E,0"
    westwards = ("highway=footway oneway:foot=-1", (0, 0), (200, 0))
    (journey,) = town(BRIDGE, westwards, files=town_files(transfers=rule)).journeys(
        "S", "N", AT, k=1
    )
    assert (journey.walk_metres, journey.legs[-1].trip_id) == (1000, "late")


@pytest.mark.parametrize(
    ("tags", "gap", "is_linked"),
    [
        ("tunnel=yes layer=-1", 12, False),
        ("tunnel=yes layer=-1", 150, False),
        ("level=-1", 12, False),
        ("bridge=viaduct layer=1", 12, False),
        ("bridge=yes layer=1", 40, True),
        ("tunnel=building_passage", 12, True),
    ],
)
def test_a_position_is_on_the_ground_unless_no_way_there_is_near(town, tags, gap, is_linked):
    other_level = (f"highway=primary {tags}", (0, 400), (-gap, 400), (-gap, -400))
    metres = walk(town(BRIDGE, other_level), at(-gap, 0), at(0, -300)).metres
    assert metres == gap + (1100 if is_linked else 300)


ISLAND = (ROAD, (-120, 1000), (-120, 1600))


def test_an_island_with_a_served_stop_keeps_its_streets(town):
    ferry = town_files(STOPS | {"X": (-120, 1300)})
    island = town(BRIDGE, ISLAND, files=ferry)
    assert both_modes(island, at(-120, 1500), "X") == [200, 200]
    assert walk(island, at(0, 1300), "X") is None
    assert walk(town(BRIDGE, ISLAND), at(-120, 1500), at(0, 1300)).metres == 320


@pytest.mark.parametrize(
    "ways",
    [
        [("railway=platform", *ISLAND[1:])],
        [(*ISLAND, (-10, 1600))],
        [ISLAND, ("highway=service access=private", (-120, 1000), (0, 400))],
    ],
)
def test_a_stop_is_not_cut_off_on_a_fragment_that_the_map_fails_to_join(town, ways):
    timetable = town(BRIDGE, *ways, files=town_files(STOPS | {"X": (-120, 1300)}))
    assert walk(timetable, at(0, 1000), "X").metres == 420


def test_a_street_that_only_the_border_of_an_extract_cuts_off_is_no_island(town, tmp_path):
    beyond = (-60, 4000)
    town((*ISLAND, beyond, (0, 3000)), files=town_files(STOPS | {"X": (-120, 1300)}))
    lines = (tmp_path / "town.osm").read_text().splitlines()
    (tmp_path / "cut.osm").write_text("\n".join(x for x in lines if str(at(*beyond)[0]) not in x))
    assert (
        walk(planner.import_feed("town", streets=tmp_path / "cut.osm"), at(0, 1000), "X").metres
        == 420
    )
