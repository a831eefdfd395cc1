"""Matrices, access, isochrones and comparisons by bike and car agree with journeys."""

import math
from datetime import datetime
from itertools import product

import pytest
import shapely

from tests.journeys.roads.valley import AT, HOME, WORK
from tests.street_maps import at

pytestmark = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")

PLACES = [HOME, WORK, at(0, 50), at(4000, 30), at(19_000, 0), "A", "B", "Central", "D"]
WAYS = [
    {"by": "walk"},
    {"by": "bike", "bike_speed": 20},
    {"by": "car", "park_time": "4m"},
    {"access": "bike"},
    {"access": "bike", "bikes": True},
    {"access": "car", "egress": "bike"},
    {"egress": "car"},
    {"access": "car", "egress": "car", "drop_off": True},
]
TIMES = {False: AT, True: "2026-03-04 09:05"}


def by_journey(valley, origin, destination, arrive_by, **options):
    if origin == destination:
        return 0
    time = TIMES[arrive_by]
    found = valley.journeys(
        origin, destination, time, 1, horizon="2h", arrive_by=arrive_by, **options
    )
    if not found:
        return math.inf
    end = found[0].departure if arrive_by else found[0].arrival
    return abs(end.replace(tzinfo=None) - datetime.fromisoformat(time)).total_seconds()


@pytest.mark.parametrize("arrive_by", [False, True])
@pytest.mark.parametrize("options", WAYS, ids=str)
def test_each_cell_of_a_matrix_is_the_first_journey(valley, options, arrive_by):
    options = options | {"arrive_by": arrive_by, "max_walk": 5000}
    matrix = valley.travel_times(PLACES, PLACES, TIMES[arrive_by], **options)
    expected = [by_journey(valley, *pair, **options) for pair in product(PLACES, PLACES)]
    assert matrix["travel_time"].fillna(math.inf).tolist() == expected
    assert sum(0 < seconds < math.inf for seconds in expected) >= 15


@pytest.mark.parametrize("arrive_by", [False, True])
@pytest.mark.parametrize("options", WAYS, ids=str)
def test_an_isochrone_holds_the_points_that_a_matrix_reaches(valley, options, arrive_by):
    spots = [(x, 0) for x in range(380, 30_000, 700)] + [(0, 1500), (30_000, 900)]
    points, cutoffs, place = (
        [at(*spot) for spot in spots],
        [1500, 3300],
        at(*(29_700, 0) if arrive_by else (0, 300)),
    )
    options = options | {"at": TIMES[arrive_by], "arrive_by": arrive_by}
    areas = valley.isochrones(place, cutoffs=cutoffs, cell=20, **options)["geometry"]
    ends = ([place], points)[:: -1 if arrive_by else 1]
    times = valley.travel_times(*ends, **options)["travel_time"].fillna(math.inf)
    for area, cutoff in zip(areas, cutoffs, strict=True):
        for (lat, lon), seconds in zip(points, times, strict=True):
            if abs(seconds - cutoff) > 30:
                assert shapely.contains_xy(area, lon, lat) == (seconds < cutoff), (lon, seconds)
    assert (times < cutoffs[-1]).any()


def test_a_breakdown_counts_the_ride_to_the_stop_as_access(valley):
    row = valley.travel_times([HOME], ["D"], AT, access="bike", breakdown=True).iloc[0]
    assert (row["access_time"], row["wait_time"], row["ride_time"]) == (540, 60, 1500)


def test_transit_is_set_beside_the_car(valley):
    ends = {"origins": [HOME], "destinations": ["D"], "at": AT, "by_pair": True}
    row = valley.compare(access="bike", after_by="car", **ends).iloc[0]
    assert (row["before"], row["after"]) == (2100, 4609)
    row = valley.compare(by="car", after_access="car", **ends).iloc[0]
    assert (row["before"], row["after"]) == (4609, 3300)


def test_access_by_car_and_a_point_off_the_map(valley, tmp_path, run):
    points = {"home": HOME, "near": at(3000, 0), "work": WORK, "lost": at(0, -2000)}
    rows = (f"{name},{lat},{lon},10" for name, (lat, lon) in points.items())
    (file := tmp_path / "jobs.csv").write_text("\n".join(["id,lat,lon,jobs", *rows]))
    line = "access", "--opportunities", file, "--origins", file, "--by", "car", "--cutoffs", "30m"
    status, out, err = run(*line, "--format", "csv")
    assert status == 0 and "too far from any way on the map" in err and "lost" in err
    assert [float(row.split(",")[3]) for row in out.splitlines()[1:]] == [20, 20, 10, 10]


def test_a_scenario_keeps_the_roads(valley):
    ends = {"origins": [HOME], "destinations": ["D"], "at": AT, "by_pair": True}
    assert valley.compare(by="car", scenario={"remove_route": ["2"]}, **ends).empty
