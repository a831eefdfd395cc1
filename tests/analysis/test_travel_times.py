"""Matrices, isochrones and access, each checked against journeys."""

import math
import random
import warnings
from datetime import UTC, datetime, timedelta
from itertools import product

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import planner
from planner.journeys.request import RoutingOptions
from planner.options.declarations import declarations
from tests.notation import METRES_PER_DEGREE, from_files, timetable
from tests.random_feeds import RandomTown

towns = st.randoms(use_true_random=True).map(RandomTown)
quietly = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
TRAVEL_OPTIONS = declarations(RoutingOptions)
AT = "2026-03-04 08:00"
LINE = "1/t1 | A 08:05 | B 08:15 | C 08:35\n1/t2 | A 08:25 | B 08:35 | C 08:55"


def by_journey(network, origin, destination, at, horizon, **options):
    found = network.journeys(origin, destination, at, k=1, list="best", horizon=horizon, **options)
    if not found and "same place" in found.reason:
        return 0
    return (found[0].arrival - found.at).total_seconds() if found else math.nan


def assert_cells_are_journeys(network, origins, destinations, at, horizon, **options):
    """Gives the number of cells that have a journey."""
    frame = network.travel_times(origins, destinations, at, max_time=horizon, **options)
    cells = iter(frame["travel_time"])
    for origin in origins:
        for destination in destinations:
            cell = next(cells)
            expected = by_journey(network, origin, destination, at, horizon, **options)
            assert cell == pytest.approx(expected, nan_ok=True), (origin, destination, at, options)
    return frame["travel_time"].count()


def random_query(town, network):
    """None on a date without service, which a matrix refuses."""
    _, _, at, options = town.query(arrive_by=False)
    at, horizon = datetime.fromtimestamp(at, UTC), options["horizon"]
    places = list(dict.fromkeys(town.place() for _ in range(5)))
    try:
        network.travel_times(places[:1], places[:1], at)
    except planner.QueryError:
        return None
    return places, at, horizon, {n: v for n, v in options.items() if n in TRAVEL_OPTIONS}


@quietly
@given(towns)
def test_each_cell_is_the_first_journeys_arrival(town):
    network = from_files(town.files)
    for places, at, horizon, options in filter(None, (random_query(town, network) for _ in "abc")):
        assert_cells_are_journeys(network, places, places, at, horizon, **options)


def assert_window_is_single_runs(network, places, at, **options):
    window = network.travel_times(places, places, at, window="10m", percentiles=[25, 90], **options)
    runs = [
        network.travel_times(places, places, at + timedelta(minutes=minute), **options)
        for minute in range(10)
    ]
    ranked = np.sort([run["travel_time"] for run in runs], axis=0)  # NaN sorts last
    for column, rank in (("travel_time_p25", 3), ("travel_time", 5), ("travel_time_p90", 9)):
        np.testing.assert_array_equal(window[column], ranked[rank - 1])


@quietly
@given(towns)
def test_percentiles_of_a_window_are_those_of_single_runs(town):
    network = from_files(town.files)
    if query := random_query(town, network):
        places, at, horizon, options = query
        assert_window_is_single_runs(network, places, at, max_time=horizon, **options)


@quietly
@pytest.mark.parametrize(
    "name, day",
    [("nyc-subway", "2018-09-12"), ("cairns", "2014-06-11"), ("metro-north", "2026-09-01")],
)
def test_cells_and_windows_on_real_feeds(shared, name, day):
    network, rng = planner.load(shared / f"feeds/{name}.zip"), random.Random(1)
    stops = rng.sample([stop for stop in network.stops() if stop.lat is not None], 14)
    places = [stop.id for stop in stops[:10]] + [(s.lat + 0.002, s.lon) for s in stops[10:]]
    at = datetime.fromisoformat(f"{day} 08:00")
    assert assert_cells_are_journeys(network, places, places, at, "3h") > 80
    assert_window_is_single_runs(network, places, at)


def test_batches_and_threads_change_nothing():
    demo = planner.load("demo")
    origins = [(52.9 + i / 5000, 0.73) for i in range(150)]
    with warnings.catch_warnings(action="ignore"):
        batches = list(demo.travel_time_batches(origins, None, AT, threads=3))
        whole = demo.travel_times(origins, None, AT, threads=1)
    assert len(batches) > 1
    pd.testing.assert_frame_equal(pd.concat(batches, ignore_index=True), whole)


@quietly
@pytest.mark.parametrize("width", [3, 1000])
def test_every_pair_has_its_ids_and_its_times(width):
    demo, names = planner.load("demo"), ["a", "Zürich", "東京", "bb", "c"]
    origins = pd.DataFrame({"id": names, "lat": np.linspace(52.9, 52.93, 5), "lon": 0.73})
    ends = pd.DataFrame({"id": [f"é{i}" for i in range(width)], "lon": 0.75})
    ends["lat"] = np.linspace(52.9, 52.95, width)
    asked = {"at": AT, "window": "30m", "percentiles": [5, 95]}
    whole = demo.travel_times(origins, ends, threads=2, **asked)
    assert list(zip(whole["from_id"], whole["to_id"], strict=True)) == [*product(names, ends["id"])]
    each = [next(demo.travel_time_batches(origins[i : i + 1], ends, **asked)) for i in range(5)]
    pd.testing.assert_frame_equal(pd.concat(each, ignore_index=True), whole)
    assert (whole["travel_time_p05"] < whole["travel_time_p95"]).any()
    whole.loc[0, ["to_id", "travel_time"]] = "changed", -1
    assert whole.loc[width, "to_id"] == "é0"


def test_points_that_are_swapped_or_out_of_reach_are_named(tmp_path):
    file = tmp_path / "homes.csv"
    file.write_text("ID;Latitude;Longitude\nnear;50,001;8\nturned;8;50\nfar;55;8\n", "utf-16")
    with pytest.warns(planner.PlannerWarning) as caught:
        frame = timetable(LINE).travel_times(file, ["B"], AT)
    assert frame["travel_time"].tolist() == pytest.approx([900, math.nan, math.nan], nan_ok=True)
    swapped, lost = (str(warning.message) for warning in caught)
    assert swapped.endswith("swapped: turned.")
    assert "out of reach" in lost and lost.endswith(": far.")


@pytest.mark.parametrize(
    "text, message",
    [
        ("id,lat,lon\na,50,8\na,50,8\n", "row 3: the id .* is also in row 2"),
        ("id,lat,lon\na,north,8\n", "row 2"),
        ("id,lat\na,50\n", "both lat and lon"),
        ("id\nA\nNowhere\n", "row 3"),
    ],
)
def test_a_bad_point_file_is_refused_with_its_row(tmp_path, text, message):
    (file := tmp_path / "points.csv").write_text(text)
    with pytest.raises(planner.PlannerError, match=rf"points\.csv.*{message}"):
        timetable(LINE).travel_times(file, None, AT)


def north_of_a(metres):
    return shapely.Point(8, 50 + metres / METRES_PER_DEGREE)


def test_an_isochrone_is_the_walk_that_the_spare_time_allows():
    frame = timetable(LINE).isochrones("A", AT, ["10m", "20m"])
    short, long = frame["geometry"]
    assert frame["area_km2"].tolist() == pytest.approx(
        [math.pi * 0.6**2, math.pi * (1.2**2 + 0.3**2)], rel=0.01
    )
    assert long.contains(north_of_a(5290)) and not long.contains(north_of_a(5310))
    assert long.contains(short)


@pytest.mark.parametrize("window, margin", [(None, 10), ("30m", 120)])
@quietly
def test_isochrones_are_valid_and_agree_with_the_matrix(window, margin):
    demo, rng = planner.load("demo"), random.Random(2)
    frame = demo.isochrones("A", AT, ["20m", "40m"], window=window)
    points = [(rng.uniform(52.89, 52.95), rng.uniform(0.70, 0.81)) for _ in range(400)]
    seconds = demo.travel_times("A", points, AT, window=window)["travel_time"]
    spots = shapely.points([(lon, lat) for lat, lon in points])
    for cutoff, shape in zip(frame["cutoff"], frame["geometry"], strict=True):
        assert shape.is_valid
        is_clear = shapely.distance(shape.boundary, spots) > 1.7 * margin / METRES_PER_DEGREE
        inside = shape.contains(spots)
        assert inside[is_clear].sum() > 5
        assert (inside == (seconds <= cutoff))[is_clear].all()


@pytest.mark.parametrize(
    "decay, expected",
    [("step", 10), ("linear", 10 * 0.5), ("exponential", 10 * 0.5**0.5 + 100 * 0.5 ** (35 / 30))],
)
def test_access_weighs_each_opportunity_by_its_travel_time(decay, expected):
    places = pd.DataFrame({"id": ["B", "C"], "jobs": [10, 100], "owner": ["x", "y"]})
    frame = timetable(LINE).access(places, ["A"], AT, "30m", decay=decay)
    assert frame.filter(like="jobs").to_numpy().tolist() == [[pytest.approx(expected)]]


def test_access_makes_a_grid_when_there_are_no_origins():
    frame = timetable(LINE).access(["C"], None, AT, "40m", cell=250)
    assert len(frame) == pytest.approx(3 * math.pi * 4**2, rel=0.1)
    assert set(frame.iloc[:, -1]) == {0, 1}


def test_the_time_is_local_to_each_origin():
    network = timetable(
        "1/t | A 08:10 | B 08:30\n2/u | C 09:20 | B 09:40",
        stops={"C": {"stop_timezone": "Europe/London"}},
    )
    assert network.travel_times(["A", "C"], "B", AT)["travel_time"].tolist() == [1800, 2400]
    assert network.travel_times(["C", "A"], "B", AT)["travel_time"].tolist() == [2400, 1800]
    fixed = network.travel_times(["A", "C"], "B", f"{AT}+01:00")
    assert fixed["travel_time"].tolist() == [1800, 6000]


def test_a_point_file_takes_the_encoding_and_is_not_overwritten(run, tmp_path):
    (file := tmp_path / "points.csv").write_text("id,y,x\nдом,52.93,0.75\n", "cp1251")
    command = ("matrix", "--origins", file, "--encoding", "cp1251")
    assert "дом" in run(*command, "--format", "csv")[1]
    assert run(*command, "--output", file)[0] == 2
    assert "дом" in file.read_text("cp1251")


def test_an_isochrone_from_a_swapped_position_warns():
    with pytest.warns(planner.PlannerWarning, match="swapped"):
        timetable(LINE).isochrones((8.0, 50.0), AT)


def test_the_size_of_a_tile_does_not_change_an_isochrone(monkeypatch):
    network = timetable(LINE)
    whole = network.isochrones("A", AT, ["20m", "50m"], window="10m")
    monkeypatch.setattr("planner.analysis.isochrones.TIMES_PER_TILE", 500)
    monkeypatch.setattr("planner.analysis.grid.PAIRS_AT_ONCE", 1)
    tiled = network.isochrones("A", AT, ["20m", "50m"], window="10m")
    assert (
        whole["area_km2"].min() > 1 and shapely.equals(whole["geometry"], tiled["geometry"]).all()
    )


def test_the_time_is_local_to_a_point_as_to_its_nearest_stop():
    network = timetable(
        "1/t | A 08:10 | B 08:30\n2/u | C 09:20 | B 09:40",
        stops={"C": {"stop_timezone": "Europe/London"}},
    )
    points = pd.DataFrame({"id": ["a", "c"], "lat": [50, north_of_a(10_000).y], "lon": 8})
    assert network.travel_times(points, "B", AT)["travel_time"].tolist() == [1800, 2400]


def test_logistic_decay_is_a_half_at_the_cutoff_and_follows_its_spread():
    frame = timetable(LINE).access(["B"], ["A"], AT, ["15m", "20m"], decay="logistic", spread="5m")
    one_deviation_sooner = 1 / (1 + math.exp(-math.pi / math.sqrt(3)))
    assert frame.iloc[0, -2:].tolist() == pytest.approx([0.5, one_deviation_sooner])


def test_access_at_several_percentiles_is_that_at_each():
    demo, question = planner.load("demo"), (None, None, AT, "20m")
    frame = demo.access(*question, window="20m", percentiles=[10, 90])
    for percentile, suffix in ((50, ""), (10, "_p10"), (90, "_p90")):
        alone = demo.access(*question, window="20m", percentile=percentile)
        assert frame[f"points_20m{suffix}"].equals(alone["points_20m"])
    assert (frame["points_20m_p10"] > frame["points_20m_p90"]).any()


def test_isochrones_from_many_origins_are_those_from_each():
    network, origins = timetable(LINE), pd.DataFrame({"id": ["B", "A"], "kind": ["new", "old"]})
    frame = network.isochrones(None, AT, ["10m", "20m"], origins=origins, threads=2)
    each = pd.concat(
        [network.isochrones(one, AT, ["10m", "20m"]) for one in "BA"], ignore_index=True
    )
    assert frame[each.columns].equals(each)
    assert (frame["id"] + frame["kind"]).tolist() == ["Bnew", "Bnew", "Aold", "Aold"]
    with pytest.raises(planner.QueryError, match="either one place"):
        network.isochrones(at=AT)
