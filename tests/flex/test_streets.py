"""On-demand rides and hail-and-ride in a town with a street map."""

import json

import pytest

import planner
from tests.flex.feeds import zone
from tests.notation import as_csv, write
from tests.street_maps import at, write_map
from tests.streets.river_town import AT, BANKS, BRIDGE, town_files

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")

COLUMNS = (
    "trip_id stop_sequence stop_id location_id arrival_time departure_time "
    "start_pickup_drop_off_window end_pickup_drop_off_window"
)
WINDOW = "", "", "7:00:00", "18:00:00"


@pytest.fixture
def town(tmp_path):
    """A bus that can be hailed runs up the east bank. A taxi joins the west bank's south to W."""
    times = [
        ("bus", 1, "E", "", "8:30:00", "8:30:00", "", ""),
        ("bus", 2, "N", "", "8:40:00", "8:40:00", "", ""),
        ("taxi", 1, "", "south", *WINDOW),
        ("taxi", 2, "W", "", *WINDOW),
        ("taxi", 3, "E", "", *WINDOW),
    ]
    files = town_files(
        routes="route_id,route_type,continuous_pickup\nbus,3,0\ntaxi,3,\n",
        trips="route_id,service_id,trip_id,shape_id\nbus,daily,bus,s\ntaxi,daily,taxi,\n",
        stop_times=as_csv(COLUMNS, times),
        shapes=as_csv(
            "shape_id shape_pt_sequence shape_pt_lat shape_pt_lon",
            [("s", 1, *at(200, 0)), ("s", 2, *at(200, 2500))],
        ),
    )
    corners = (-99, -3000), (99, -3000), (99, -2000), (-99, -2000), (-99, -3000)
    south = zone("south", [at(*corner)[::-1] for corner in corners])
    folder = write(tmp_path / "town", files)
    (folder / "locations.geojson").write_text(json.dumps({"features": [south]}))
    return planner.import_feed(folder, streets=write_map(tmp_path / "town.osm", [*BANKS, BRIDGE]))


def test_the_walk_to_a_hailed_bus_goes_by_the_bridge(town):
    walk, ride = town.journeys(at(0, 700), "N", AT, max_direct=0)[0].legs
    assert (walk.metres, walk.approximate) == (pytest.approx(500, abs=30), False)
    assert (ride.from_stop.lat, ride.from_stop.lon) == pytest.approx(at(200, 400), abs=3e-4)
    assert walk.coordinates[-1] == ride.coordinates[0]


def test_the_walk_from_a_booked_ride_follows_the_streets(town):
    ends = at(0, -2800), at(0, 600)
    journey = town.journeys(*ends, AT)[0]
    ride, walk = journey.legs
    assert (ride.to_stop.id, walk.metres, walk.approximate) == ("W", 600, False)
    matrix = town.travel_times([ends[0]], [ends[1]], AT, on_demand=True)
    assert matrix["travel_time"][0] == journey.duration.total_seconds()


def test_a_booked_ride_drives_by_the_bridge(town):
    to_west, to_east = (
        town.journeys(at(0, -2800), stop, AT, max_walk=0, max_transfers=0)[0].legs[0]
        for stop in "WE"
    )
    assert at(100, 400)[::-1] in to_east.coordinates
    # The estimate would differ by a second. On the roads, the bridge adds 1,000 m.
    assert 90 < (to_east.duration - to_west.duration).total_seconds() < 200
    matrix = town.travel_times(
        [at(0, -2800), at(0, -2799), at(0, -2798)], ["E"], AT, on_demand=True, max_walk=0
    )
    assert matrix["travel_time"][0] == to_east.duration.total_seconds()
