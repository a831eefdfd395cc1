"""Each shortcut gives what the plain way gives."""

import os
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from benchmarks.invented_country import DATE, write_country
from planner.bundled_data import data_folder
from planner.engine.arrays import ints, owners_of
from planner.engine.loading import load_kernels
from planner.engine.transit import kernels, landmarks
from planner.engine.transit.matrix import many_to_many
from planner.journeys.request import RoutingOptions
from planner.options.declarations import declarations
from planner.store import array_file as arrayfile
from tests.notation import from_files, gtfs, timetable, write
from tests.random_feeds import RandomTown

towns = st.randoms(use_true_random=True).map(RandomTown)
quietly = pytest.mark.filterwarnings("ignore::planner.PlannerWarning")


def swept_and_one_by_one(network, *arguments, **options):
    frames = []
    for fewest in (1, 10**9):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(many_to_many, "FEWEST_LANES", fewest)
            frames.append(network.travel_times(*arguments, threads=1, **options))
    pd.testing.assert_frame_equal(*frames)
    return frames[0]


@pytest.fixture(scope="module")
def demo():
    files = {file.stem: file.read_text("utf-8") for file in (data_folder() / "demo").glob("*.txt")}
    return from_files(files)


@quietly
@given(towns, st.sampled_from([None, "2m", "25m", "70m", "257m", "9h"]))
def test_a_sweep_agrees_with_the_search_from_each_origin(town, window):
    network = from_files(town.files)
    for _ in range(4):
        _, _, at, options = town.query(arrive_by=False)
        places = list(dict.fromkeys(town.place() for _ in range(20)))
        rules = {
            name: value for name, value in options.items() if name in declarations(RoutingOptions)
        }
        times = {"window": window, "percentiles": [0, 30, 100], "max_time": options["horizon"]}
        try:
            swept_and_one_by_one(
                network, places, places, datetime.fromtimestamp(at, UTC), **times, **rules
            )
        except planner.QueryError as error:
            assert "Nothing runs" in str(error) or "outside the feed" in str(error)


@quietly
@pytest.mark.parametrize("window", [None, "3m"])
def test_both_run_as_plain_python_too(demo, monkeypatch, window):
    """Where an index past the end of an array raises."""
    places = ["A", "B", (52.93, 0.76)]
    question = {"at": "2026-03-04 08:00", "window": window, "max_time": "40m"}
    compiled = demo.travel_times(places, **question)
    monkeypatch.setattr(many_to_many, "load_kernels", lambda package: kernels)
    pd.testing.assert_frame_equal(swept_and_one_by_one(demo, places, **question), compiled)


@pytest.mark.parametrize("origins", [["A", "B"], ["B", "A"]])
def test_a_sweep_catches_a_vehicle_of_a_block_in_the_second_that_it_leaves(origins):
    trips = """
        1/hop             | A 08:10 | B 08:10
        2/first block=b   | B 08:10 | C 08:20
        2/second block=c  | B 08:40 | C 08:50
        3/onward block=b  | C 08:21 | D 08:30
    """
    town = timetable(trips, metres={"A": 2500})
    frame = swept_and_one_by_one(town, origins, ["C"], "2026-03-04 08:00", min_transfer=0)
    assert frame["travel_time"].tolist() == [1200, 1200]


def test_a_sweep_ends_though_links_go_round_in_no_time():
    links = "from_trip_id,to_trip_id,transfer_type\nout,back,4\nback,out,4\n"
    files = gtfs("1/out | A 08:05 | B 08:05\n2/back | B 08:05 | A 08:05") | {"transfers": links}
    frame = swept_and_one_by_one(from_files(files), ["A"], ["B"], "2026-03-04 08:00")
    assert frame["travel_time"].tolist() == [300]


@quietly
@pytest.mark.parametrize("window", [None, "30m"])
def test_more_origins_than_lanes(demo, monkeypatch, window):
    monkeypatch.setattr(many_to_many, "usual_lanes", lambda minutes: 16)
    frame = swept_and_one_by_one(demo, at="2026-03-04 08:00", window=window)
    assert frame["from_id"].nunique() > 16


def assert_potentials_hold(feed):
    arcs, potentials = feed.transfers.outgoing, feed.transfers.potentials.astype(np.int64)
    network, hops = feed.network, [(owners_of(arcs.first), arcs.other, arcs.seconds)]
    for trip, pattern in enumerate(owners_of(network.first_trip)):
        calls = np.arange(network.first_call[pattern], network.first_call[pattern + 1] - 1)
        at = network.trip_row[trip] + calls
        seconds = network.arrival[at + 1] - network.departure[at]
        hops.append((network.call_stop[calls], network.call_stop[calls + 1], seconds))
    tail, head, seconds = map(np.concatenate, zip(*hops, strict=True))
    assert (potentials[head] - potentials[tail] <= seconds[:, None]).all()


@quietly
@given(towns, st.sampled_from([2, 400]))
def test_no_potential_rises_by_more_than_the_time_of_a_hop(town, smallest_town):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(landmarks, "SMALLEST_TOWN", smallest_town)
        assert_potentials_hold(from_files(town.files)._service.planned.feed)


def test_bounds_change_no_answer_in_a_country(tmp_path):
    write_country(tmp_path / "country.zip", 2)
    guided = planner.load(tmp_path / "country.zip")
    feed = guided._service.planned.feed
    blind = replace(feed.transfers, potentials=feed.transfers.potentials[:0], town=ints([]))
    plain = planner.Timetable("plain", replace(feed, transfers=blind))
    for town, row, column in np.random.default_rng(1).integers([2, 40, 40], size=(30, 3)).tolist():
        question = f"T0-{row}-{column}", f"T{town}-{column}-{39 - row}", f"{DATE} 12:00"
        one, other = (
            [(j.departure, j.arrival, j.transfers, j.walk_metres) for j in found]
            for found in (t.journeys(*question, arrive_by=row % 2) for t in (guided, plain))
        )
        assert one and one == other


def test_journeys_far_apart_in_time_are_all_found():
    """The search looks at the next hours first."""
    hours = ("08:10", "11:40", "19:00", "30:00")
    network = timetable("\n".join(f"1/t{i} | A {at} | B {at[:-1]}5" for i, at in enumerate(hours)))
    for listing in ("distinct", "all"):
        found = network.journeys("A", "B", "2026-03-04 08:00", k=4, list=listing)
        assert [journey.legs[0].trip_id for journey in found] == ["t0", "t1", "t2", "t3"]


@given(st.lists(st.lists(st.sampled_from([-(1 << 31), -1, 0, 1, (1 << 31) - 1]), max_size=3)))
def test_equal_rows_get_the_number_of_the_first(rows):
    first = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    values = np.array([value for row in rows for value in row], dtype=np.int32)
    numbers = np.zeros(len(rows), dtype=np.int32)
    load_kernels("planner.engine.transit").RowNumbers(first.data, values.data).fill(numbers.data)
    assert numbers.tolist() == [rows.index(row) for row in rows]


def test_a_big_feed_is_checked_again_only_once_it_is_touched(tmp_path, home, monkeypatch):
    monkeypatch.setattr(arrayfile, "ALWAYS_CHECKED_BYTES", 0)
    planner.import_feed(write(tmp_path / "town", gtfs("1/t | A 08:05 | B 08:15")))
    with monkeypatch.context() as patch:
        patch.delattr(arrayfile, "zlib")
        assert planner.load("town").info.trips == 1
    (file,) = home.glob("feeds/town/*/feed.bin")
    with file.open("rb+") as stored:
        stored.seek(-100, os.SEEK_END)
        stored.write(b"damage")
    os.utime(file, (1, 1))
    with pytest.warns(planner.PlannerWarning, match="damaged"):
        assert planner.load("town").info.trips == 1


@quietly
@pytest.mark.parametrize("listing", ["distinct", "best", "all"])
def test_k_does_not_sway_the_choice_among_equal_journeys(shared, listing):
    city = planner.load(shared / "feeds/zug.zip")
    stops, rng = city.stops(), np.random.default_rng(1)
    for one, other in rng.integers(len(stops), size=(60, 2)).tolist():
        question = stops[one], stops[other], "2021-01-12 08:00"
        longest = city.journeys(*question, k=12, list=listing)
        for k in (1, 2, 5):
            assert city.journeys(*question, k=k, list=listing) == longest[:k]
