"""Entrances and pathways, from the street and between stations."""

import pickle

import pytest
import shapely

import planner
from planner import limits
from tests.notation import as_csv, ask, from_files, gtfs, timetable, transfers, write
from tests.street_maps import at, line_metres, write_map

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")

AT = "2026-03-04 08:00"
TRIPS = """
    1/in    | A 08:00 | P 08:05
    2/soon  | Q 08:10 | Z 08:30
    2/late  | Q 08:20 | Z 08:40
    3/first | P 08:03 | A 08:13
    3/next  | P 08:20 | A 08:30
"""
# Each is its id, metres east and north, location_type and parent_station, and any further columns.
LOCATIONS = """
    A -5000 0 0 - | Z 5000 0 0 -
    S 0 0 1 - | P 0 0 0 S | West -50 0 2 S | Lift 0 100 2 S
    T 200 0 1 - | Q 200 0 0 T | Door 200 100 2 T
"""
# Each is its two ends and its pathway_mode, and any further columns.
STAIRS, LIFT = "West P 2 traversal_time=240 length=60", "Lift P 5 traversal_time=400 length=100"
HALL = "Door Q 1 length=100"
HOME = at(-150, 0)


def rows_as_csv(rows):
    columns = list(dict.fromkeys(name for row in rows for name in row))
    return as_csv(" ".join(columns), ([row.get(name, "") for name in columns] for row in rows))


def station_files(*pathways, locations=LOCATIONS, trips=TRIPS, **stop_columns):
    stops, rows = [], []
    for line in locations.strip().replace("\n", "|").split("|"):
        name, east, north, kind, parent = line.split()
        lat, lon = at(float(east), float(north))
        row = {"stop_id": name, "stop_name": name, "stop_lat": lat, "stop_lon": lon}
        row |= {"location_type": kind, "parent_station": parent.strip("-")}
        stops.append(row | {column: own.get(name, "") for column, own in stop_columns.items()})
    for start, end, mode, *more in map(str.split, pathways):
        row = {
            "from_stop_id": start,
            "to_stop_id": end,
            "pathway_mode": mode,
            "is_bidirectional": 1,
        }
        rows.append(row | dict(pair.split("=") for pair in more))
    files = gtfs(trips) | {"stops": rows_as_csv(stops)}
    return files | {"pathways": rows_as_csv(rows)} if rows else files


def stations(*pathways, **details):
    return from_files(station_files(*pathways, **details))


def walk(town, origin, destination, **options):
    """Its seconds, to the nearest five, and its metres, exit and entrance."""
    for journey in town.journeys(origin, destination, AT, k=1, modes="ferry", **options):
        (leg,) = journey.legs
        gates = (gate and gate.id for gate in (leg.exit, leg.entrance))
        return 5 * round(leg.duration.total_seconds() / 5), leg.metres, *gates
    return None


def test_from_the_street_one_comes_by_the_quickest_entrance():
    town = stations(STAIRS, LIFT)
    assert walk(town, HOME, "P") == (340, 160, None, "West")
    assert walk(town, "S", HOME) == (340, 160, "West", None)
    assert walk(town, at(0, 500), "P") == (745, 562, None, "West")
    assert walk(town, at(0, 500), "P", walk_speed=1) == (1840, 500, None, "Lift")
    assert walk(town, HOME, "P", wheelchair=True) == (580, 280, None, "Lift")
    assert [trip.split()[1] for trip in ask(town, HOME, "A", "08:00", k=1)] == ["next"]


def test_a_wheelchair_cannot_enter_by_stairs_or_by_an_entrance_that_bars_it():
    for town in (stations(STAIRS), stations(LIFT, wheelchair_boarding={"Lift": 2})):
        assert ask(town, HOME, "A", "08:00", max_walk=0)
        found = town.journeys(HOME, "A", AT, wheelchair=True, max_access=300)
        assert not found and "step-free" in found.reason


def test_a_journey_from_or_to_an_entrance_walks_its_pathways():
    town = stations(STAIRS, LIFT)
    assert ask(town, "West", "A", "08:00", k=1) == ["08:16 next 08:30"]
    assert ask(town, "A", "West", "08:00", k=1) == ["08:00 in 08:09"]
    assert ask(town, "West", "A", "08:00", k=1, wheelchair=True) == ["08:11:28 next 08:30"]
    assert ask(stations(STAIRS), "West", "A", "08:00", wheelchair=True) == []
    assert town.travel_times(["A"], ["West"], AT)["travel_time"].tolist() == [540]
    assert [one.trip_id for one in town.departures("West", AT, k=1)] == ["first"]


def test_a_one_way_pathway_is_only_an_exit():
    town = stations("P West 7 traversal_time=10 length=20 is_bidirectional=0", LIFT)
    assert walk(town, "P", HOME) == (110, 120, "West", None)
    assert walk(town, HOME, "P") == (580, 280, None, "Lift")


def test_platforms_that_are_reached_straight_from_the_street():
    straight = (150, 150, None, None)
    assert walk(stations(STAIRS, stop_access={"P": 1}), HOME, "P", wheelchair=True) == straight
    assert walk(stations(), HOME, "P") == straight
    assert walk(stations("West Lift 1 length=90"), HOME, "P") == straight


def test_stop_access_0_needs_an_entrance_or_else_the_station_even_without_pathways():
    assert walk(stations(stop_access={"Q": 0}), at(200, -100), "Q") == (300, 300, None, "Door")
    apart = "A -5000 0 0 - | Z 5000 0 0 - | P 0 0 0 - | T 200 100 1 - | Q 200 0 0 T"
    town = stations(locations=apart, stop_access={"Q": 0})
    assert walk(town, at(200, -100), "Q") == (300, 300, None, "T")


def test_a_boarding_area_stands_for_its_platform():
    town = stations("West Front 1 length=30", locations=f"{LOCATIONS} Front -20 0 4 P")
    assert walk(town, HOME, "P") == (130, 130, None, "West")


def test_a_change_between_stations_takes_the_pathways_and_the_street():
    town = stations(STAIRS, LIFT, HALL)
    assert ask(stations(), "A", "Z", "08:00") == ["08:00 in soon 08:30"]
    assert ask(town, "A", "Z", "08:00") == ["08:00 in late 08:40"]
    assert walk(town, "P", "Q") == (610, 429, "West", "Door")
    assert walk(town, "P", "Q", wheelchair=True) == (700, 400, "Lift", "Door")
    assert walk(town, "P", "Q", max_walk=199) is None
    change = town.journeys("A", "Z", AT)[0].legs[1]
    corners = [(0, 0), (-50, 0), (200, 100), (200, 0)]
    assert change.coordinates == [at(*point)[::-1] for point in corners] and change.approximate
    assert pickle.loads(pickle.dumps(change)) == change
    assert (change.to_dict()["exit"]["id"], change.to_dict()["entrance"]["id"]) == ("West", "Door")


def test_a_pathway_joins_two_stations_at_any_distance():
    town = stations("P Q 2 traversal_time=500 length=450")
    assert walk(town, "P", "Q") == walk(town, "P", "Q", max_walk=100) == (500, 450, None, None)
    assert walk(town, "P", "Q", max_walk=0) is walk(town, "P", "Q", wheelchair=True) is None
    assert not town.journeys("A", "Z", AT)[0].legs[1].approximate
    with_lifts = stations("P Q 2 traversal_time=500 length=450", LIFT, HALL)
    assert walk(with_lifts, "P", "Q", wheelchair=True) == (700, 400, "Lift", "Door")


def test_platforms_with_separate_entrances_are_joined_by_the_street():
    one_station = LOCATIONS.replace("0 T", "0 S").replace("2 T", "2 S")
    assert walk(stations(LIFT, HALL, locations=one_station), "P", "Q", max_walk=0) == (
        700,
        400,
        "Lift",
        "Door",
    )


@pytest.mark.parametrize(
    ("columns", "is_passable"),
    [
        ("stair_count=-6", False),
        ("max_slope=-0.3", False),
        ("max_slope=30", False),
        ("min_width=0.5", False),
        ("stair_count=0 max_slope=0.083 min_width=0.9", True),
    ],
)
def test_a_walkway_with_steps_or_a_steep_or_narrow_one_bars_a_wheelchair(columns, is_passable):
    town = stations(f"P Q 1 length=30 {columns}")
    assert walk(town, "P", "Q") and bool(walk(town, "P", "Q", wheelchair=True)) is is_passable


def test_a_length_that_contradicts_its_time_is_replaced():
    feet = "West P 1 traversal_time=40 length=164", "Lift P 1 traversal_time=80 length=328"
    town = stations(*feet, "Door Q 2 traversal_time=200 length=328")
    assert walk(town, HOME, "P") == (140, 150, None, "West")
    assert walk(town, at(200, 200), "Q") == (300, 200, None, "Door")
    assert any("not in metres" in str(finding) for finding in town.info.findings)


def test_on_a_map_the_street_part_follows_the_streets(tmp_path):
    road = ("highway=residential", (-150, 0), (-50, 0), (-50, 100), (0, 100), (200, 100))
    town = planner.import_feed(
        write(tmp_path / "town", station_files(STAIRS, LIFT, HALL)),
        streets=write_map(tmp_path / "town.osm", [road]),
    )
    assert walk(town, "P", "Q") == (580, 510, "West", "Door")
    assert walk(town, "P", "Q", max_walk=300) == (625, 400, "Lift", "Door")
    assert walk(town, HOME, "P", wheelchair=True) == (590, 350, None, "Lift")
    change = town.journeys("A", "Z", AT, max_walk=300)[0].legs[1]
    assert not change.approximate and round(line_metres(change.coordinates)) == 400


@pytest.mark.parametrize("window", [None, "2m"])
def test_an_isochrone_spreads_from_the_exits(window):
    (area,) = stations(STAIRS).isochrones("P", AT, "6m", cell=20, window=window)["geometry"]
    inside = [area.contains(shapely.Point(at(east, 0)[::-1])) for east in (-200, -150, 50, 100)]
    assert inside == [False, True, True, False]


def test_the_table_names_the_entrance_and_marks_an_estimate(tmp_path, run):
    feed = write(tmp_path / "town", station_files(STAIRS, HALL))
    query = ("--from", "A", "--to", "Z", "--date", "2026-03-04", "--time", "08:00")
    _, table, _ = run("journeys", "--feed", feed, *query)
    assert "~walk 429 m" in table and "estimated in a straight line" in table
    assert "leave by West" in table and "enter by Door" in table


def test_a_walk_without_a_map_is_an_estimate():
    (leg,) = stations().journeys("P", "Q", AT, k=1)[0].legs
    assert leg.approximate and leg.to_dict()["approximate"] and leg.exit is None


def test_a_platform_has_the_time_zone_of_its_station_and_not_its_own():
    town = timetable(
        "1/t | P 08:00 | Q 08:30",
        stations={"S": "P"},
        stops={"P": {"stop_timezone": "Asia/Tokyo"}, "Q": {"stop_timezone": "Europe/London"}},
    )
    assert ask(town, "P", "Q", "07:00") == ["08:00 t 07:30"]


def chain_files(count):
    locations = " | ".join(f"p{n} {n} 0 0 S" for n in range(count))
    trips = "\n".join(f"1/t{n} | p{n} 08:00 | Z 09:00" for n in range(count))
    pathways = (f"p{n} p{n + 1} 1 length=10" for n in range(count - 1))
    return station_files(
        *pathways, locations=f"Z 9000 0 0 - | S 0 0 1 - | {locations}", trips=trips
    )


def test_a_long_chain_of_pathways():
    assert walk(from_files(chain_files(301)), "p0", "p300", walk_speed=4) == (
        2700,
        3000,
        None,
        None,
    )


def test_too_many_pairs_of_platforms_are_refused_before_any_walk_is_made(monkeypatch):
    monkeypatch.setattr(limits, "WALKS", 50)
    with pytest.raises(planner.FeedError, match=r"make 90 walks.*parent_station"):
        from_files(chain_files(10))
    monkeypatch.setattr(limits, "TRANSFER_RULES", 50)
    with pytest.raises(planner.FeedError, match="covers 100 pairs of platforms"):
        from_files(chain_files(10) | {"transfers": transfers("S S 2 60")})


def test_the_refusal_of_too_many_walks_advises_only_what_can_be_done(monkeypatch):
    monkeypatch.setattr(limits, "WALKS", 3)
    trip = "1/t | A 08:00 | B 08:10 | C 08:20"
    with pytest.raises(planner.FeedError, match=r"limit. Check the positions in stops.txt.$"):
        timetable(trip, metres={"A": 0, "B": 100, "C": 200})
    with pytest.raises(planner.FeedError, match=r"Lower .*max.walk"):
        ask(timetable(trip, metres={"A": 0, "B": 500, "C": 1000}), "A", "C", "08:00", max_walk=600)


def test_farragut_north_to_farragut_west(shared):
    metro = planner.import_feed(shared / "feeds/wmata-rail.zip")
    (journey,) = metro.journeys("STN_A02", "STN_C03", "2026-05-19 08:00", k=1, modes="ferry")
    (leg,) = journey.legs
    assert 420 < leg.duration.total_seconds() < 540 and 300 < leg.metres < 500
    assert (leg.exit.id, leg.entrance.id) == ("ENT_A02_S", "ENT_C03_E")
