"""Walks and transfers for other options, kept for the next process."""

import pytest

import planner
from planner.journeys import network_cache
from planner.store import derived
from planner.transfers import walk_router
from tests.notation import ask, gtfs, write

TRIPS = "1/in | P 09:00 | Q 09:10\n2/soon | R 09:15 | Z 09:30\n2/late | R 09:25 | Z 09:40"
SOON, LATE = ["09:00 in soon 09:30"], ["09:00 in late 09:40"]


@pytest.fixture(autouse=True)
def town(tmp_path, monkeypatch):
    monkeypatch.setattr(derived, "MIN_SECONDS", 0)
    planner.import_feed(write(tmp_path / "town", gtfs(TRIPS, metres={"Q": 9000, "R": 9350})))


def plan(**options):
    return ask(planner.load("town"), "P", "Z", "09:00", **options)


def kept(home):
    return sorted(home.glob("feeds/town/*/derived/*"))


def test_a_second_process_computes_nothing_and_each_option_counts(monkeypatch, home):
    assert plan() == LATE and not kept(home)
    queries = [{"walk_speed": 5}, {"walk_speed": 5, "min_transfer": 400}, {"walk_speed": 4.1}]
    queries.append({"walk_speed": 5, "max_walk": 300})
    assert [plan(**options) for options in queries] == [SOON, LATE, LATE, []]
    monkeypatch.setattr(walk_router, "build_walks", lambda *given: pytest.fail("computed again"))
    monkeypatch.setattr(
        network_cache, "build_transfers", lambda *given: pytest.fail("computed again")
    )
    assert [plan(**options) for options in queries] == [SOON, LATE, LATE, []]


def test_a_new_import_does_not_use_them(tmp_path):
    assert plan(walk_speed=5) == SOON
    planner.import_feed(write(tmp_path / "town", gtfs(TRIPS, metres={"Q": 9000, "R": 9900})))
    assert plan(walk_speed=5) == []


def test_damaged_files_and_a_folder_that_cannot_be_written_do_no_harm(home):
    assert plan(walk_speed=5) == SOON
    files = kept(home)
    for path in files:
        path.write_bytes(path.read_bytes()[:-1] + b"x")
    assert plan(walk_speed=5) == SOON
    for path in files:
        path.unlink()
    files[0].parent.rmdir()
    files[0].parent.write_text("not a folder")
    assert plan(walk_speed=5) == SOON


def test_only_so_many_are_kept(monkeypatch, home):
    monkeypatch.setattr(derived, "MAX_FILES", 3)
    assert [plan(walk_speed=speed) for speed in (5, 6, 7)] == [SOON] * 3
    assert len(kept(home)) == 3
