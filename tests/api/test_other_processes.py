"""A timetable passed to another process."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from operator import methodcaller

import partridge

import planner
from tests.notation import from_files, gtfs, write
from tests.updates import message, update

TRIPS = "1/t1 | A 08:00 | B 08:20"
ASK = methodcaller("journeys", "A", "B", "2026-03-04 07:55")


def test_a_spawned_process_gives_the_same_answers():
    timetables = [planner.load("demo"), from_files(gtfs(TRIPS))]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert list(pool.map(ASK, timetables)) == [ASK(one) for one in timetables]


def test_live_times_go_along_but_not_where_they_came_from(tmp_path):
    (folder := tmp_path / "secret-key").mkdir()
    (folder / "live.pb").write_bytes(message(update("t1", delay=300)))
    content = pickle.dumps(from_files(gtfs(TRIPS)).with_realtime(folder / "live.pb"))
    assert b"secret-key" not in content
    assert ASK(pickle.loads(content))[0].departure.minute == 5


def test_a_feed_that_is_not_stored_takes_its_files_along(tmp_path):
    unstored = planner.load(partridge.load_raw_feed(str(write(tmp_path / "town", gtfs(TRIPS)))))
    files = pickle.loads(pickle.dumps(unstored)).extract(tmp_path / "out.zip", routes="1")
    assert files.set_index("file")["rows"]["trips.txt"] == 1
